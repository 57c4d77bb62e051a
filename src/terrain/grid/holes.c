/* Holes that reach the edge are the sea, or the land beyond a survey, and are flooded from there.
 * The others are gaps in the data. Each sample in a gap becomes a mean of the nearest ground to
 * its west, east, north and south, weighed by nearness. That is exact on a plane. */
#include "terrain/grid/holes.h"

#include "base/buffer.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    int16_t column, row;
} HoleCell;
_Static_assert(MAX_PYRAMID_SIDE <= INT16_MAX, "a HoleCell holds any column and row");

static float *value_at(const PyramidLevel *level, int column, int row) {
    return level->values + row * level->stride + column;
}

static void flood(const PyramidLevel *level, int column, int row, float outside, Buffer *front) {
    if (column < 0 || row < 0 || column >= level->columns || row >= level->rows ||
        !isnan(*value_at(level, column, row)))
        return;
    *value_at(level, column, row) = outside;
    buffer_append(front, &(HoleCell){(int16_t)column, (int16_t)row}, sizeof(HoleCell));
}

/* Only the advancing front is held, so memory follows the outline and not the area. */
static bool flood_from_edges(const PyramidLevel *level, float outside, Error *error) {
    Buffer front = {0}, next = {0};
    for (int i = 0; i < MAX(level->columns, level->rows); i++) {
        flood(level, i, 0, outside, &front);
        flood(level, i, level->rows - 1, outside, &front);
        flood(level, 0, i, outside, &front);
        flood(level, level->columns - 1, i, outside, &front);
    }
    while (front.size > 0 && !front.failed) {
        for (size_t at = 0; at < front.size; at += sizeof(HoleCell)) {
            HoleCell cell;
            memcpy(&cell, front.data + at, sizeof cell);
            for (int step = -1; step <= 1; step += 2) {
                flood(level, cell.column + step, cell.row, outside, &next);
                flood(level, cell.column, cell.row + step, outside, &next);
            }
        }
        Buffer spent = front;
        front = next;
        next = spent;
        next.size = 0;
    }
    bool ok = buffer_ok(&front, error);
    buffer_free(&front);
    buffer_free(&next);
    return ok;
}

/* The ground at both ends of a run of holes in a column or a row. */
typedef struct {
    int before, after;
} Gap;

/* `index` is the first hole of a run, which has ground after it. */
static Gap gap_from(const float *line, ptrdiff_t stride, int index) {
    Gap gap = {index - 1, index};
    while (isnan(line[gap.after * stride]))
        gap.after++;
    return gap;
}

static void add_ends(const float *line, ptrdiff_t stride, Gap gap, int index, double *sum,
                     double *weight) {
    double before = 1.0 / (index - gap.before), after = 1.0 / (gap.after - index);
    *sum += line[gap.before * stride] * before + line[gap.after * stride] * after;
    *weight += before + after;
}

/* No hole is left on an edge, so every gap has two ends. */
static bool fill_gaps(const PyramidLevel *level, Error *error) {
    Gap *down = allocate((size_t)level->columns, sizeof *down, error);
    for (int row = 0; down && row < level->rows; row++) {
        float *values = value_at(level, 0, row);
        Gap across = {0};
        for (int column = 0; column < level->columns; column++) {
            if (!isnan(values[column]))
                continue;
            const float *top = value_at(level, column, 0);
            if (across.after <= column)
                across = gap_from(values, 1, column);
            if (down[column].after <= row)
                down[column] = gap_from(top, level->stride, row);
            double sum = 0, weight = 0;
            add_ends(values, 1, across, column, &sum, &weight);
            add_ends(top, level->stride, down[column], row, &sum, &weight);
            values[column] = (float)(sum / weight);
        }
    }
    bool ok = down;
    free(down);
    return ok;
}

bool holes_close(const PyramidLevel *level, bool fill_enclosed, float outside, Error *error) {
    if (fill_enclosed)
        return flood_from_edges(level, outside, error) && fill_gaps(level, error);
    for (int row = 0; row < level->rows; row++) {
        float *values = value_at(level, 0, row);
        for (int i = 0; i < level->columns; i++)
            values[i] = isnan(values[i]) ? outside : values[i];
    }
    return true;
}
