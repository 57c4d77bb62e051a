/* Triangles on their way from a layer to a format. */
#pragma once

#include "base/buffer.h"
#include "base/feature.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "mesh formats are little-endian");

typedef struct {
    float position[3]; /* metres: east of the extent's west, above sea level, south of its north */
    float normal[3];
    float texture[2]; /* from the image's top left */
} MeshVertex;

typedef struct {
    Extent extent;
    bool geographic; /* the extent's north and south are metres along a meridian, not Mercator's */
    double scale;    /* the metres of a position in one metre of the extent */
    MeshVertex *vertices;
    uint32_t *indices; /* three a triangle, anticlockwise as seen from outside */
    size_t vertex_count, index_count;
} Mesh;

/* The least and the greatest position along each axis. */
static inline void mesh_bounds(const Mesh *mesh, float low[3], float high[3]) {
    for (int axis = 0; axis < 3; axis++)
        low[axis] = high[axis] = mesh->vertices[0].position[axis];
    for (size_t i = 1; i < mesh->vertex_count; i++)
        for (int axis = 0; axis < 3; axis++) {
            low[axis] = MIN(low[axis], mesh->vertices[i].position[axis]);
            high[axis] = MAX(high[axis], mesh->vertices[i].position[axis]);
        }
}

/* Appends indices of 2 or 4 bytes each. */
static inline void mesh_append_indices(Buffer *out, const uint32_t *indices, size_t count,
                                       size_t width) {
    uint8_t *room = buffer_reserve(out, count * width);
    if (!room)
        return;
    for (size_t i = 0; i < count; i++)
        for (size_t byte = 0; byte < width; byte++)
            *room++ = (uint8_t)(indices[i] >> 8 * byte);
    out->size += count * width;
}

typedef enum {
    MESH_POSITIONS = 1 << 0,
    MESH_TEXTURES = 1 << 1,
    MESH_NORMALS = 1 << 2,
    MESH_INDICES = 1 << 3,
    MESH_VERTICES = MESH_POSITIONS | MESH_TEXTURES | MESH_NORMALS,
} MeshContent;

/* A mesh that is made a few rows at a time. A row is some of the vertices, at least one, and some
 * of the triangles; in order, the rows hold all of both. The first member of a layer's struct. */
typedef struct MeshSource {
    Mesh whole; /* without its arrays */
    int rows;
    /* From any thread. Makes the MeshContent that is `wanted`, in scratch memory. The indices count
     * from the first vertex of the whole. */
    bool (*make)(const struct MeshSource *source, int first, int count, unsigned wanted, Mesh *part,
                 Error *error);
} MeshSource;

/* A file is a few sections, each of which runs through all the rows. */
typedef struct {
    int sections;
    /* From any thread. Appends what some rows give to a section, so the file does not depend on how
     * they are grouped. The caller releases the scratch memory. */
    bool (*append)(const MeshSource *source, int section, int first, int count, Buffer *out,
                   Error *error);
} MeshFormat;
