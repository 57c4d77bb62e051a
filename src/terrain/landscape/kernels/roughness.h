#pragma once

#include "base/simd.h"
#include "terrain/landscape/geology.h"

/* Sets the sizes of the geology's two noises. `uncut` is the rock. */
SIMD_DECLARE(void, roughness_find, const Plot *plot, const float *uncut, const Geology *geology);

/* Sets `flutes`, once their size is known. */
SIMD_DECLARE(void, roughness_flute, const Plot *plot, const float *uncut, const Geology *geology);

/* Adds the level's noise to RASTER_GRIT. */
SIMD_DECLARE(void, roughness_add_grit, const Plot *plot, const Geology *geology);
