/* Terrain for globes such as Cesium's: quantized meshes, in Mercator or geographic tiles. */
#pragma once

#include "layers/scene.h"

/* Of a whole tile only, always on the quad lattice and without a skirt. A geographic tile also has
 * a water mask. */
Renderer render_mesh_quantized;
