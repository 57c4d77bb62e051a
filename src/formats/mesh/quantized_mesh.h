#pragma once

#include "formats/mesh/mesh.h"

/* Cesium's quantized-mesh-1.0 on the WGS 84 ellipsoid, with the octvertexnormals extension. The
 * mesh must fill its extent exactly, and use every vertex. */
MeshEncoder quantized_mesh_encode;
