/* Each level has half the columns and rows of the one before, rounded up, and covers the same
 * rectangle. A coarse pixel is the mean of the fine pixels under it, weighed by area: two of them
 * each way where the fine side is even, and parts of three where it is odd. */
#include "terrain/pyramid.h"

#include "terrain/kernels/resample.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* With more than this many pixels between samples, the next level is read. */
static const double MOST_PIXELS_A_SAMPLE = 1.5;

static int halved(int side) {
    return (side + 1) / 2;
}

static size_t level_size(int columns, int rows) {
    return (size_t)(columns + 2 * PYRAMID_BORDER) * (size_t)(rows + 2 * PYRAMID_BORDER);
}

size_t pyramid_bytes(int columns, int rows) {
    size_t count = level_size(1, 1) + RESAMPLE_OVERRUN;
    for (; columns > 1 || rows > 1; columns = halved(columns), rows = halved(rows))
        count += level_size(columns, rows);
    return count * sizeof(float);
}

bool pyramid_create(Pyramid *pyramid, int columns, int rows, Error *error) {
    assert(MIN(columns, rows) >= 1 && MAX(columns, rows) <= MAX_PYRAMID_SIDE);
    *pyramid = (Pyramid){.memory = allocate(1, pyramid_bytes(columns, rows), error)};
    for (float *next = pyramid->memory; next; columns = halved(columns), rows = halved(rows)) {
        ptrdiff_t stride = columns + 2 * PYRAMID_BORDER;
        pyramid->levels[pyramid->level_count++] =
            (PyramidLevel){next + PYRAMID_BORDER * (stride + 1), columns, rows, stride};
        next = columns > 1 || rows > 1 ? next + level_size(columns, rows) : NULL;
    }
    return pyramid->memory;
}

void pyramid_free(Pyramid *pyramid) {
    free(pyramid->memory);
}

void pyramid_fill_border(const PyramidLevel *level, bool wraps) {
    int columns = level->columns;
    for (int row = 0; row < level->rows; row++) {
        float *values = level->values + row * level->stride;
        for (int i = 0; i < PYRAMID_BORDER; i++) {
            values[-1 - i] = values[wraps ? columns - 1 - i : 0];
            values[columns + i] = values[wraps ? i : columns - 1];
        }
    }
    float *first = level->values - PYRAMID_BORDER;
    float *last = first + (level->rows - 1) * level->stride;
    for (int i = 1; i <= PYRAMID_BORDER; i++) {
        memcpy(first - i * level->stride, first, (size_t)level->stride * sizeof(float));
        memcpy(last + i * level->stride, last, (size_t)level->stride * sizeof(float));
    }
}

/* How much of a coarse pixel lies over the fine pixels 2 * index - 1, 2 * index and the next. */
typedef struct {
    float before, middle, after;
} Shares;

static Shares shares_of(int index, int fine_side) {
    if (fine_side % 2 == 0)
        return (Shares){0, 0.5f, 0.5f};
    float side = (float)fine_side;
    int coarse_side = halved(fine_side);
    return (Shares){(float)index / side, (float)coarse_side / side,
                    (float)(coarse_side - 1 - index) / side};
}

static float mean_around(const float *middle, ptrdiff_t stride, Shares shares) {
    return middle[-stride] * shares.before + *middle * shares.middle +
           middle[stride] * shares.after;
}

static void shrink(const PyramidLevel *fine, const PyramidLevel *coarse, float *line) {
    for (int row = 0; row < coarse->rows; row++) {
        Shares shares = shares_of(row, fine->rows);
        const float *source = fine->values + 2 * row * fine->stride;
        for (int column = -1; column <= fine->columns; column++)
            line[column + 1] = mean_around(source + column, fine->stride, shares);
        for (int column = 0; column < coarse->columns; column++)
            coarse->values[row * coarse->stride + column] =
                mean_around(line + 2 * column + 1, 1, shares_of(column, fine->columns));
    }
}

bool pyramid_finish(Pyramid *pyramid, bool wraps, Error *error) {
    float *line = allocate((size_t)pyramid->levels[0].stride, sizeof *line, error);
    if (!line)
        return false;
    for (int i = 0; i < pyramid->level_count; i++) {
        if (i > 0)
            shrink(&pyramid->levels[i - 1], &pyramid->levels[i], line);
        pyramid_fill_border(&pyramid->levels[i], wraps);
    }
    free(line);
    return true;
}

static PyramidAxis axis_of(int64_t length, int finest_side, int side, bool vertices) {
    double shrunk = (double)side / finest_side, inset = vertices ? 0.5 : 0;
    return (PyramidAxis){(finest_side - 2 * inset) / (double)length * shrunk, inset * shrunk - 0.5,
                         length};
}

PyramidView pyramid_view(const Pyramid *pyramid, const PyramidPlacement *placement,
                         double spacing) {
    /* Where pixels are oblong, their longer side decides. */
    const PyramidLevel *finest = pyramid->levels, *level = finest;
    double units = spacing / METRES_PER_UNIT / MOST_PIXELS_A_SAMPLE;
    while (level + 1 < finest + pyramid->level_count &&
           (level->columns == 1 || units * level->columns > (double)placement->width) &&
           (level->rows == 1 || units * level->rows > (double)placement->height))
        level++;
    return pyramid_level_view(pyramid, placement, (int)(level - finest));
}

PyramidView pyramid_level_view(const Pyramid *pyramid, const PyramidPlacement *placement,
                               int index) {
    assert(index >= 0 && index < pyramid->level_count);
    const PyramidLevel *finest = pyramid->levels, *level = finest + index;
    return (PyramidView){
        level, placement->filter,
        axis_of(placement->width, finest->columns, level->columns, placement->vertices),
        axis_of(placement->height, finest->rows, level->rows, placement->vertices)};
}

static inline float filter_at(const PyramidView *view, PyramidFilter filter, Position offset) {
    Taps x = taps_at(&view->x, filter, offset.x), y = taps_at(&view->y, filter, offset.y);
    ptrdiff_t stride = view->level->stride;
    const float *corner = view->level->values + y.first * stride + x.first;
    float sides[FILTER_SPLINE];
    for (int i = 0; i < (int)filter; i++)
        sides[i] = corner[i] * y.weights[0];
    for (int j = 1; j < (int)filter; j++)
        for (int i = 0; i < (int)filter; i++)
            sides[i] += corner[j * stride + i] * y.weights[j];
    float value = sides[0] * x.weights[0];
    for (int i = 1; i < (int)filter; i++)
        value += sides[i] * x.weights[i];
    return value;
}

float pyramid_at(const PyramidView *view, Position offset) {
    return view->filter == FILTER_SPLINE ? filter_at(view, FILTER_SPLINE, offset)
                                         : filter_at(view, FILTER_BILINEAR, offset);
}

void pyramid_on_grid(const PyramidView *view, const Grid *offsets, bool adds, size_t stride,
                     float *out) {
    if ((double)offsets->step_x * view->x.scale <= RESAMPLE_WIDEST_STEP) {
        SIMD_CALL(resample_grid)(view, offsets, adds, stride, out);
        return;
    }
    for (int row = 0; row < offsets->rows; row++, out += stride) {
        for (int column = 0; column < offsets->columns; column++) {
            float value = pyramid_at(view, grid_position(offsets, column, row));
            out[column] = adds ? out[column] + value : value;
        }
    }
}
