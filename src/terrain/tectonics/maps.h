/* Reads pyramids that cover the sphere evenly in longitude and latitude, with a cubic B-spline. */
#pragma once

#include "terrain/pyramid.h"

/* Prepares a finished pyramid of heights, so that reading keeps its coasts and its crests. Such a
 * map's values are codes, which map_height turns back into metres. */
bool map_encode_heights(Pyramid *map, Error *error);

/* Within about this many metres squared of sea level, codes are in proportion to heights. */
#define MAP_LINEAR_CODES 10.0f

static inline float map_height(float code) {
    return code * (fabsf(code) + MAP_LINEAR_CODES);
}

/* Writes one value a sample. */
bool map_read(const Pyramid *map, double spacing, const Samples *samples, float *out, Error *error);
