#pragma once

#include "formats/mesh/mesh.h"

enum { WATER_MASK_SIDE = 256 };

/* Appends Cesium's quantized-mesh-1.0 on the WGS 84 ellipsoid, with the octvertexnormals extension.
 * The mesh must fill its extent exactly at a scale of 1, and use every vertex. `water_mask` is
 * NULL, or a square of bytes from the north-west, from 0 for land to 255 for water. */
bool quantized_mesh_encode(const Mesh *mesh, const uint8_t *water_mask, Buffer *out, Error *error);
