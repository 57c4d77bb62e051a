/* The ground as triangles. */
#pragma once

#include "formats/mesh/mesh.h"
#include "layers/row_loop.h"

enum { MAX_MESH_CELLS = MAX_TILE_SIZE * MAX_TILE_SIZE };

/* Refuses a scene of more than MAX_MESH_CELLS with ERROR_TOO_LARGE, at no cost. The cells of the
 * `tri` lattice count as square: the scene's columns alone decide its spacing. */
bool mesh_check_size(const Scene *scene, Error *error);

/* Samples a tile or a region. The source is in scratch memory, and borrows the scene; NULL on
 * failure. */
const MeshSource *mesh_open(const Scene *scene, const RowLoop *loop, Error *error);

/* A whole mesh in scratch memory, on the quad lattice and without a skirt. Its positions are
 * unscaled, and its normals are those of the ground on a globe. The scene may be geographic. */
bool mesh_build_for_globe(const Scene *scene, Mesh *mesh, Error *error);

/* Appends a whole file. The caller releases the scratch memory. */
bool mesh_render(const Scene *scene, const MeshFormat *format, Buffer *out, Error *error);
