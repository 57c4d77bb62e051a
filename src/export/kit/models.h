/* Simple models that stand in for items, and the means to build a mesh. */
#pragma once

#include "export/kit/glb_scene.h"

/* Start from {0}. A lack of memory sticks, and shows in mesh_finish. */
typedef struct {
    Buffer vertices, indices;
} MeshBuilder;

/* Returns its index. */
uint32_t mesh_add_vertex(MeshBuilder *builder, MeshVertex vertex);

/* The mesh borrows the builder's memory. */
bool mesh_finish(const MeshBuilder *builder, Mesh *mesh, Error *error);
void mesh_builder_free(MeshBuilder *builder);

/* Builds a kind's model, with its foot at the origin. The model is complete but for its `parts`,
 * which mesh_finish gives. */
GlbModel model_of_kind(const char *kind, MeshBuilder builders[MAX_MODEL_PARTS]);
