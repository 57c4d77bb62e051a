#pragma once

#include "base/simd.h"
#include "terrain/landscape/geology.h"

/* Sets the sizes of the geology's two noises. `uncut` is the rock. */
SIMD_DECLARE(void, roughness_find, const Plot *plot, const float *uncut, const Geology *geology);
