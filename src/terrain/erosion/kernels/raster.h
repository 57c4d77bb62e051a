/* The raster work of one level. Vectors may run past the end of a raster. */
#pragma once

#include "base/simd.h"
#include "terrain/erosion/streams.h"

/* Fills the coarse rasters from the patch round them and two rasters of noise in [0, 1]. */
SIMD_DECLARE(void, erosion_roughen, const Patch *parent, const LevelStyle *style,
             const float *bumps, const float *patches, CoarseRasters *coarse);

/* Doubles a coarse raster into a patch's. `line` has room for a coarse row. */
SIMD_DECLARE(void, erosion_double, const float *source, Rect from, bool cubic, float *line,
             float *target, Rect to);

/* Turns distances from a shore into the pixels of the next level. */
SIMD_DECLARE(void, erosion_widen, float *shore, size_t count);

/* Adds gullies that run down the slope whose rise a pixel is (east, south). */
SIMD_DECLARE(void, erosion_gully, const Patch *patch, const LevelStyle *style, uint32_t key,
             const float *east, const float *south);

/* Lifts the land, so that valleys can be cut into it. */
SIMD_DECLARE(void, erosion_lift, const Patch *patch, const float *rise);

/* Applies the cuts, and levels the water. */
SIMD_DECLARE(void, erosion_settle, const Patch *patch, const float *cut);
