/* A sample's place is a whole pixel and a fraction of 24 bits, both cut from its fixed-point
 * position, so it is the same in every rectangle. */
#include "terrain/levels/batch.h"

#include "base/scratch.h"

#include <string.h>

/* The pixel whose centre is at or before a coordinate. */
static int pixel_before(int64_t units, int level) {
    return pixel_of(units - (WORLD_UNITS >> level) / 2, level);
}

Rect rect_between(Position first, Position last, int level) {
    int x = pixel_before(first.x, level), y = pixel_before(first.y, level);
    return (Rect){x - 1, y - 1, pixel_before(last.x, level) - x + 4,
                  pixel_before(last.y, level) - y + 4};
}

static bool take_axis(Axis *axis, int count, Error *error) {
    *axis = (Axis){.count = count, .aligned = true};
    return (axis->pixel = scratch_take(count, sizeof *axis->pixel, error)) &&
           (axis->fraction = scratch_take(count, sizeof *axis->fraction, error));
}

static void place(Axis *axis, int index, int64_t units, int level, int origin) {
    uint64_t within = (uint64_t)(units - (WORLD_UNITS >> level) / 2) << (64 - WORLD_BITS + level);
    axis->pixel[index] = pixel_before(units, level) - origin;
    axis->fraction[index] = (float)(int)(within >> 40) * 0x1p-24f;
    axis->aligned &= within == 0 && axis->pixel[index] == axis->pixel[0] + index;
}

bool batch_place(Batch *batch, int level, Rect rect, Error *error) {
    const Samples *samples = &batch->samples;
    const Grid *grid = &samples->grid;
    const Position *points = samples->points;
    if (!take_axis(&batch->columns, points ? (int)samples->count : grid->columns, error) ||
        !take_axis(&batch->rows, points ? (int)samples->count : grid->rows, error))
        return false;
    batch->width = rect.width;
    for (int i = 0; i < batch->columns.count; i++)
        place(&batch->columns, i, points ? points[i].x : grid_position(grid, i, 0).x, level,
              rect.x);
    for (int i = 0; i < batch->rows.count; i++)
        place(&batch->rows, i, points ? points[i].y : grid_position(grid, 0, i).y, level, rect.y);
    return true;
}

float *batch_read(const Batch *batch, const float *raster, Interpolation how, Error *error) {
    const Axis *columns = &batch->columns, *rows = &batch->rows;
    int width = batch->width;
    float *values = scratch_take(batch->samples.count + width, sizeof *values, error);
    if (!values)
        return NULL;
    float *line = values + batch->samples.count;
    if (batch->samples.points)
        SIMD_CALL(interpolate_points)(raster, width, how, columns, rows, values);
    else
        SIMD_CALL(interpolate_grid)(raster, width, how, columns, rows, line, values);
    return values;
}

void batch_deliver(const Batch *batch, const float *values, float *out) {
    if (batch->samples.points) {
        for (size_t i = 0; i < batch->samples.count; i++)
            out[batch->indices[i]] = values[i];
        return;
    }
    size_t columns = (size_t)batch->samples.grid.columns;
    for (int row = 0; row < batch->samples.grid.rows; row++)
        memcpy(out + batch->first + row * batch->stride, values + row * columns,
               columns * sizeof *out);
}
