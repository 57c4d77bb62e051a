#pragma once

#include "formats/mesh/mesh.h"

/* Wavefront OBJ. Comments at its top place the mesh in the world. */
extern const MeshFormat OBJ_FORMAT;
