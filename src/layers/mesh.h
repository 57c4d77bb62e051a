/* The ground as triangles. */
#pragma once

#include "formats/mesh/mesh.h"
#include "layers/scene.h"

enum { MAX_MESH_CELLS = MAX_TILE_SIZE * MAX_TILE_SIZE };

/* Refuses a scene of more than MAX_MESH_CELLS with ERROR_TOO_LARGE, at no cost. The cells of the
 * `tri` lattice count as square: the scene's columns alone decide its spacing. */
bool mesh_check_size(const Scene *scene, Error *error);

/* Of a tile or a region, in scratch memory. */
bool mesh_build(const Scene *scene, Mesh *mesh, Error *error);

/* Likewise, on the quad lattice and without a skirt. Its positions are unscaled, and its normals
 * are those of the ground on a globe. The scene may be geographic. */
bool mesh_build_for_globe(const Scene *scene, Mesh *mesh, Error *error);

Renderer render_mesh_glb, render_mesh_obj;
