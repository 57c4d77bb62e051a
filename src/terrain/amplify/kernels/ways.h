/* The steepest way down from each pixel. */
#pragma once

#include "base/simd.h"
#include "terrain/levels/rect.h"

/* Pits, the sea and the outermost pixels have it. It steps nowhere. */
enum { NO_WAY = 8 };

/* Ways are indices of STEP_X and STEP_Y. `heights` comes from rasters_take, and `ways` is scratch
 * memory. */
SIMD_DECLARE(void, ways_find, const float *heights, Rect rect, uint8_t *ways);
