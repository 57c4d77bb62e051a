/* The filter is separable. For a block of columns, the pixels that each reads and their weights are
 * worked out once. Then, for each row of samples, the level's rows are blended into one line, and
 * each column takes its weighted sum from that line. */
#include "terrain/kernels/resample.h"

#include "base/vector.h"

enum { BLOCK_COLUMNS = 256, LINE_LENGTH = BLOCK_COLUMNS * RESAMPLE_WIDEST_STEP + 4 * LANES + 8 };

/* The taps of a block of columns, padded to whole vectors. */
typedef struct {
    int32_t firsts[BLOCK_COLUMNS]; /* counted from the block's `first` */
    float weights[FILTER_SPLINE][BLOCK_COLUMNS];
    int count, first, pixel_count;
} Columns;

VECTOR_INLINE void plan_columns(const PyramidView *view, PyramidFilter filter, const Grid *offsets,
                                int start, Columns *columns) {
    columns->count = MIN(BLOCK_COLUMNS, offsets->columns - start);
    Taps taps = taps_at(&view->x, filter, grid_position(offsets, start, 0).x);
    columns->first = taps.first;
    for (int i = 0; i < columns->count || i % LANES; i++) {
        if (i < columns->count)
            taps = taps_at(&view->x, filter, grid_position(offsets, start + i, 0).x);
        columns->firsts[i] = taps.first - columns->first;
        UNROLLED for (int tap = 0; tap < (int)filter; tap++) {
            columns->weights[tap][i] = taps.weights[tap];
        }
    }
    columns->pixel_count = taps.first - columns->first + (int)filter;
}

/* values[index], where every index is under 2 * LANES: far quicker than a gather. */
VECTOR_INLINE Floats pick_near(const float *values, Ints index) {
#if LANES == 16
    return _mm512_permutex2var_ps(_mm512_loadu_ps(values), (__m512i)index,
                                  _mm512_loadu_ps(values + LANES));
#elif LANES == 8
    return _mm256_blendv_ps(floats_lookup8(values, (Uints)index),
                            floats_lookup8(values + LANES, (Uints)index),
                            (__m256)((Uints)index << 28));
#else
    return floats_gather(values, index);
#endif
}

VECTOR_INLINE void filter_down(const PyramidView *view, PyramidFilter filter,
                               const Columns *columns, int64_t y, float *line) {
    Taps taps = taps_at(&view->y, filter, y);
    ptrdiff_t stride = view->level->stride;
    const float *source = view->level->values + taps.first * stride + columns->first;
    for (int i = 0; i < columns->pixel_count; i += LANES) {
        Floats sum = floats_load(source + i, LANES) * taps.weights[0];
        UNROLLED for (int tap = 1; tap < (int)filter; tap++) {
            sum += floats_load(source + tap * stride + i, LANES) * taps.weights[tap];
        }
        floats_store(line + i, LANES, sum);
    }
}

VECTOR_INLINE void filter_across(PyramidFilter filter, const Columns *columns, const float *line,
                                 bool adds, float *out) {
    for (int i = 0; i < columns->count; i += LANES) {
        const int32_t *firsts = columns->firsts + i;
        const float *start = line + firsts[0];
        bool near = firsts[LANES - 1] - firsts[0] + (int)filter <= 2 * LANES;
        Ints index;
        memcpy(&index, firsts, sizeof index);
        index -= firsts[0];
        Floats sum = {0};
        UNROLLED for (int tap = 0; tap < (int)filter; tap++) {
            Floats term = near ? pick_near(start, index + tap) : floats_gather(start, index + tap);
            term *= floats_load(columns->weights[tap] + i, LANES);
            sum = tap ? sum + term : term;
        }
        size_t left = (size_t)(columns->count - i);
        floats_store(out + i, left, adds ? floats_load(out + i, left) + sum : sum);
    }
}

/* A line is made a row ahead of its use: reading it at once, unaligned, would stall. */
VECTOR_INLINE void resample(const PyramidView *view, PyramidFilter filter, const Grid *offsets,
                            bool adds, size_t stride, float *out) {
    Columns columns;
    _Alignas(64) float lines[2][LINE_LENGTH];
    for (int start = 0; start < offsets->columns; start += BLOCK_COLUMNS) {
        plan_columns(view, filter, offsets, start, &columns);
        filter_down(view, filter, &columns, offsets->origin.y, lines[0]);
        for (int row = 0; row < offsets->rows; row++) {
            if (row + 1 < offsets->rows)
                filter_down(view, filter, &columns, grid_position(offsets, 0, row + 1).y,
                            lines[(row + 1) % 2]);
            filter_across(filter, &columns, lines[row % 2], adds,
                          out + (size_t)row * stride + start);
        }
    }
}

void KERNEL(resample_grid)(const PyramidView *view, const Grid *offsets, bool adds, size_t stride,
                           float *out) {
    if (view->filter == FILTER_SPLINE)
        resample(view, FILTER_SPLINE, offsets, adds, stride, out);
    else
        resample(view, FILTER_BILINEAR, offsets, adds, stride, out);
}
