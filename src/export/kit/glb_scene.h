/* A GLB of several models, each of which may stand in many places. */
#pragma once

#include "formats/mesh/mesh.h"
#include "formats/sink.h"

enum { MAX_MODEL_PARTS = 2 };

typedef struct {
    const char *name;
    float colour[4]; /* linear red, green and blue, and opacity */
    float roughness;
    bool textured; /* with the scene's picture */
} GlbMaterial;

typedef struct {
    float position[3];
    float rotation; /* degrees clockwise, as seen from above */
    float scale;
} GlbInstance;

typedef struct {
    const char *name;
    size_t part_count;
    Mesh parts[MAX_MODEL_PARTS]; /* each with at least one triangle */
    const GlbMaterial *materials[MAX_MODEL_PARTS];
    /* With none, the model stands once, at the origin. */
    const GlbInstance *instances;
    size_t instance_count;
} GlbModel;

typedef struct {
    const GlbModel *models;
    size_t model_count;
    /* Appends the picture as a PNG. It is called twice, the first time to measure it. */
    bool (*write_picture)(void *context, Sink *sink, Error *error);
    void *context;
} GlbScene;

/* Only appends. Each instance is a node that refers to its model's mesh, which every importer
 * reads; not all of them know the extension for instancing. */
bool glb_scene_write(const GlbScene *scene, Sink *sink, Error *error);
