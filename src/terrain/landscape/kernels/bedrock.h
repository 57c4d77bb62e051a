/* How hard the rock is, and so how high it stands above the streams. */
#pragma once

#include "base/simd.h"
#include "terrain/landscape/plot.h"

/* One value for each of a plot's quarters. */
typedef struct {
    const float *noise; /* mostly within 1 of 0 */
    int noise_stride;
    const float *massifs; /* LOOK_MASSIFS */
    const float *scarps;  /* LOOK_SCARPS, in metres of relief */
    const float *domes;   /* metres by which the beds are bent up */

    float *rise, *yield; /* get Geology's `scarps` and `yield` */
} BedrockStep;

/* Brings the plot's doubled bedrock rasters to its own level. */
SIMD_DECLARE(void, bedrock_refine, const Plot *plot, uint32_t key, bool is_top,
             const BedrockStep *step);
