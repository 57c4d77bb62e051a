/* What happens between the valleys, once they are cut. */
#pragma once

#include "terrain/landscape/geology.h"
#include "terrain/landscape/kernels/cutting.h"

/* One value a cell. */
typedef struct {
    float *due;  /* the mean of the level above, and then the metres that are owed to reach it */
    float *lift; /* metres by which fully open ground rises */
    float *sink; /* the share of its height that ground loses */
    float *blur; /* see mantle_plan */

    float most_forgiven; /* metres of what is owed that need not be paid */
} Uplift;

/* Sets RASTER_GROUND. */
SIMD_DECLARE(void, uplift_find_ground, const Plot *plot);

/* Sets the lift and the sinking from `due`, and the plot's debt. It may raise the cap. */
SIMD_DECLARE(void, uplift_plan, const Plot *plot, const Cutting *cutting, const Uplift *uplift);

SIMD_DECLARE(void, uplift_raise, const Plot *plot, const Cutting *cutting, const Uplift *uplift,
             const Geology *geology, float *rock);

/* Sets RASTER_ROCK from `raised`, with its crests rounded or sharpened, and then RASTER_GROUND. */
SIMD_DECLARE(void, uplift_settle, const Plot *plot, const Cutting *cutting, const Uplift *uplift,
             const float *raised);

/* Sets the plot's steepness. `line` is a spare (lines.h). */
SIMD_DECLARE(void, uplift_measure, const Plot *plot, float *line);

/* Lowers TRAIT_EXPOSURE where the ground round a cell is mostly land. */
SIMD_DECLARE(void, uplift_find_shelter, const Plot *plot, const float *surroundings, int stride);
