/* What one reach does to the rasters, out to at most VALLEY_RADIUS. */
#pragma once

#include "base/simd.h"
#include "terrain/erosion/patch.h"

/* Raises `cut` to what a valley takes off the lifted ground: a level floor of this half-width, then
 * sides that climb by `rise` a pixel. Where two valleys meet, that leaves a sharp ridge. */
SIMD_DECLARE(void, erosion_cut_valley, const Patch *patch, const Reach *reach, float half_width,
             const float *rise, float *cut);

/* Fills the ground under a stream up to its bed. */
SIMD_DECLARE(void, erosion_underpin, const Patch *patch, const Reach *reach);

/* Fills shallow hollows beside a river to a little above it. `pixel` is in metres. */
SIMD_DECLARE(void, erosion_bank, const Patch *patch, const Reach *reach, float pixel);

/* Raises `cut` to what keeps a stream's bed clear, and leaves the slopes beside it alone. */
SIMD_DECLARE(void, erosion_cut_bed, const Patch *patch, const Reach *reach, float half_width,
             float *cut);

/* Lowers the relief over a flood plain of this half-width. */
SIMD_DECLARE(void, erosion_calm, const Patch *patch, const Reach *reach, float half_width);

/* Lowers `shore` to the distance from water of this half-width. If that is one of the patch's own
 * rasters, the water's height goes into the patch too. */
SIMD_DECLARE(void, erosion_flood, const Patch *patch, const Reach *reach, float half_width,
             float *shore);
