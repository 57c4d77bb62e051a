/* What happens between the valleys, once they are cut. */
#pragma once

#include "base/simd.h"
#include "terrain/landscape/plot.h"

typedef struct {
    float *open; /* one value a pixel, from valleys_cut */

    /* One value a cell. */
    float *owed;       /* metres from the ground's mean up to that of the level above */
    float *room;       /* the mean of `open`, where the rock is free to rise */
    float *lift;       /* of fully open ground, in metres */
    float *broad_size; /* the heights of the two noises */
    float *fine_size;

    /* One value a pixel, from 0 to 1. */
    float *broad, *fine;
} Uplift;

/* Sets RASTER_GROUND. */
SIMD_DECLARE(void, uplift_find_ground, const Plot *plot);

/* Sets each cell's gradient, from the ground's mean over each quarter of it. */
SIMD_DECLARE(void, uplift_measure, const Plot *plot, const float *quarters, float *gradient);

/* Takes out of `open` the ground that the floor, the sea or the cap covers. */
SIMD_DECLARE(void, uplift_find_room, const Plot *plot, float *open);

/* Sets `lift`, the noises' sizes and the debt, from `owed` and `room`. */
SIMD_DECLARE(void, uplift_plan, const Plot *plot, const Uplift *uplift);

/* Raises and roughens the rock, into `raised`. */
SIMD_DECLARE(void, uplift_raise, const Plot *plot, const Uplift *uplift, float *raised);

/* Sets the rock from `raised`, with its crests rounded, and then RASTER_GROUND. */
SIMD_DECLARE(void, uplift_settle, const Plot *plot, const Uplift *uplift, const float *raised);
