/* From a plot's smooth rasters to the ground that is seen. */
#pragma once

#include "base/simd.h"
#include "terrain/landscape/plot.h"

/* One value a pixel. */
typedef struct {
    const Landforms *landforms;
    uint32_t key;
    const float *wobble; /* a noise from 0 to 1, over kilometres */
    const float *dunes;  /* their height at full strength, or NULL */

    float *ground; /* dry land, the sea's bed, and the surface of other water */

    float *water; /* the level of the nearest lake or river */
    float *shore; /* pixels from the nearest lake or river; negative within it */
    float *lakes; /* likewise from the nearest lake; may be NULL */

    /* Each of LAND_CHANNELS that is wanted, but for the water's. */
    float *channels[CHANNEL_COUNT];
} Finish;

SIMD_DECLARE(void, finish_ground, const Plot *plot, const Finish *finish);

/* Only the channels that a plot above the top level has: the landform and the sand. */
SIMD_DECLARE(void, finish_overview, const Plot *plot, const Finish *finish);

/* Levels the water: within the shore, `heights` become `surface`. */
SIMD_DECLARE(void, finish_water, float *heights, const float *surface, const float *shore,
             size_t count);
