#pragma once

#include "base/simd.h"
#include "terrain/landscape/plot.h"

/* Moves the borders between the landforms at random and narrows them, and varies the rock and the
 * relief. Then sets the looks. `heights` are the means of the cells. */
SIMD_DECLARE(void, mix_landforms, const Plot *plot, const Landforms *landforms,
             const float *heights, uint32_t key);
