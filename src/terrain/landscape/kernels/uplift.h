/* What happens between the valleys, once they are cut. */
#pragma once

#include "base/simd.h"
#include "terrain/landscape/plot.h"

typedef struct {
    float *open, *headroom; /* one value a pixel, from uplift_find_room */

    /* One value a cell. */
    float *owed;       /* metres from the ground's mean up to that of the level above */
    float *room;       /* the mean of the headroom */
    float *lift;       /* the share of the headroom that is taken */
    float *broad_size; /* the heights of the two noises */
    float *fine_size;

    /* One value a pixel, from 0 to 1. */
    float *broad, *fine;
} Uplift;

/* Mixes the cells' means with their evened ones. The rows of both are `stride` apart. */
SIMD_DECLARE(void, uplift_find_due, const Plot *plot, const float *means, const float *even,
             int stride, float *due);

/* Sets RASTER_GROUND. */
SIMD_DECLARE(void, uplift_find_ground, const Plot *plot);

/* The gradient of the ground at each pixel. */
SIMD_DECLARE(void, uplift_measure, const Plot *plot, float *gradient);

/* Turns the ceiling of valleys_cut into metres above the rock, less where the floor or the cap
 * covers it. `open` gets that as a share: 0 on a stream and on ground as steep as it can be, and 1
 * on gentle ground between the valleys. `shown` gets the part of the headroom that would raise the
 * ground. */
SIMD_DECLARE(void, uplift_find_room, const Plot *plot, float *open, float *headroom, float *shown);

/* Sets `lift`, the noises' sizes and the debt, from `owed` and `room`. */
SIMD_DECLARE(void, uplift_plan, const Plot *plot, const Uplift *uplift);

/* Raises and roughens the rock, into `raised`. */
SIMD_DECLARE(void, uplift_raise, const Plot *plot, const Uplift *uplift, float *raised);

/* Sets the rock from `raised`, with its crests rounded, and then RASTER_GROUND. */
SIMD_DECLARE(void, uplift_settle, const Plot *plot, const Uplift *uplift, const float *raised);
