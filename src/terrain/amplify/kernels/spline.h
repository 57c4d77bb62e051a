/* A cubic spline along one row of samples. */
#pragma once

#include "base/simd.h"

#include <stddef.h>

/* The four columns of the grid that each sample reads. */
typedef struct {
    int count;
    int32_t least, end; /* of all the columns that are read */
    int32_t *firsts;    /* may be read a vector past its end */
    float *weights;     /* `count` for each of the four */
} SplineColumns;

/* `top` is column 0 of the first of four rows. `line` has room for a row with its border. */
SIMD_DECLARE(void, spline_row, const float *top, ptrdiff_t stride, const float down[4],
             const SplineColumns *columns, float *line, float *out);
