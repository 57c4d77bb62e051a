#pragma once

#include "formats/mesh/mesh.h"

/* Binary glTF 2.0. The node's `extras` place the mesh in the world. */
extern const MeshFormat GLB_FORMAT;
