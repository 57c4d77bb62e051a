/* Reads a raster between its pixel centres. */
#pragma once

#include "base/simd.h"

typedef enum {
    INTERPOLATE_CUBIC,  /* Catmull-Rom, from 4 by 4 pixels */
    INTERPOLATE_LINEAR, /* from the middle 2 by 2 of them; the others must exist */
} Interpolation;

/* Where samples fall among a patch's pixel centres along one axis: past `pixel` by `fraction`. The
 * arrays may be read a vector past their end. */
typedef struct {
    int32_t *pixel;
    float *fraction;
    int count;
    bool aligned; /* on consecutive pixel centres */
} Axis;

/* At every column of every row. `line` has room for a row of the raster and a vector more. */
SIMD_DECLARE(void, interpolate_grid, const float *raster, int width, Interpolation how,
             const Axis *columns, const Axis *rows, float *line, float *out);

/* At pairs of a column and a row, with the same bits. */
SIMD_DECLARE(void, interpolate_points, const float *raster, int width, Interpolation how,
             const Axis *columns, const Axis *rows, float *out);
