/* Whole rasters from one level to the next. Each may read a row and a vector past the ends of its
 * source, and write a vector past the end of its target. */
#pragma once

#include "base/simd.h"
#include "terrain/landscape/plot.h"

typedef enum {
    DOUBLE_LINEAR, /* never overshoots, and keeps a level stretch exactly level */
    DOUBLE_CUBIC,  /* Catmull-Rom, which keeps more of the shape */
} Doubling;

/* Fills `to`, whose corner and size are even, from a raster of the level above that covers it with
 * one pixel to spare, or two for the cubic. `line` has room for a row of the source. */
SIMD_DECLARE(void, raster_double, const float *source, Rect from, Doubling how, float *line,
             float *target, Rect to);

static inline void double_raster(const float *source, Rect from, Doubling how, float *line,
                                 float *target, Rect to) {
    SIMD_CALL(raster_double)(source, from, how, line, target, to);
}

/* The mean of each square of four. `to` gives the target's size. */
SIMD_DECLARE(void, raster_halve, const float *source, int source_width, float *target, Rect to);

/* Weighs each value and its eight neighbours by 1, 2, 1 each way. The edges come out wrong. */
SIMD_DECLARE(void, raster_blur, const float *source, Rect rect, float *target);

/* Noise on a rectangle of a level, with waves of 3 to 6 pixels and most values within 1 of 0. The
 * outermost two pixels come out wrong. */
SIMD_DECLARE(void, raster_noise, uint32_t key, int level, Rect rect, float *spare, float *noise);
