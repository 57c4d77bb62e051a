/* A symmetric filter, along rows and then down columns. */
#pragma once

#include "base/simd.h"
#include "terrain/levels/rect.h"

enum { FILTER_REACH = 8 };

typedef struct {
    int reach;
    float weights[FILTER_REACH + 1]; /* from the middle out */
} Filter;

/* In place. Both rasters come from rasters_take, and values within the filter's reach of an edge
 * come out wrong. */
SIMD_DECLARE(void, filter_raster, const Filter *filter, float *raster, Rect rect, float *spare);

SIMD_DECLARE(void, filter_subtract, const float *from, const float *taken, size_t count,
             float *out);
