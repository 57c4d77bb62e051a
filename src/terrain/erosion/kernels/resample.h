#pragma once

#include "base/simd.h"
#include "terrain/erosion/patch.h"

/* Where samples fall among a patch's pixel centres along one axis: past `pixel` by `fraction`. The
 * arrays may be read a vector past their end. */
typedef struct {
    int32_t *pixel;
    float *fraction;
    int count;
    bool aligned; /* on consecutive pixel centres */
} Axis;

/* Catmull-Rom interpolation of a raster, at every column of every row. Rows of `out` are `stride`
 * apart, and `line` has room for a row of the raster. */
SIMD_DECLARE(void, erosion_read_grid, const float *raster, int width, const Axis *columns,
             const Axis *rows, float *line, float *out, size_t stride);

/* The same at pairs of a column and a row, with the same bits. */
SIMD_DECLARE(void, erosion_read_points, const float *raster, int width, const Axis *columns,
             const Axis *rows, float *out);

/* Raises `water` to the share of each sample that lies within the shore. `sharpness` is the number
 * of samples to a pixel. */
SIMD_DECLARE(void, erosion_cover, const float *shore, size_t count, float sharpness, float *water);
