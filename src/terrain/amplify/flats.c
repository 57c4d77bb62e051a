/* An elevation file shows water as a patch of equal samples. So does the tread of a terrace, where
 * heights are coarse, and the two are told apart by their rims. A tread has the next step up on one
 * side and the next step down on the other. A lake has steep shores, or nothing lower beside it but
 * its outlet. */
#include "terrain/amplify/flats.h"

#include "terrain/levels/rect.h"

#include <stdlib.h>
#include <string.h>

enum { MARK_SEEN = 8 };

/* A lake with gentle shores has at least this many samples, and its outlet is at most one part in
 * so many of its rim. */
enum { SMALLEST_GENTLE_LAKE = 25, OUTLET_PARTS = 32 };

static bool is_level_around(const float *at, ptrdiff_t stride) {
    for (int way = 0; way < 8; way++)
        if (at[STEP_Y[way] * stride + STEP_X[way]] != *at)
            return false;
    return true;
}

/* Floods the patch of equal samples round `start`. `patch` has room for every sample. */
static void judge_patch(const GridSurface *surface, float step, int32_t start, int32_t *patch) {
    const PyramidLevel *level = surface->measured;
    const int stride = (int)level->stride;
    const float height = level->values[start];
    size_t count = 0, rim = 0, steep = 0, lower = 0;
    patch[count++] = start;
    surface->marks[start] |= MARK_SEEN;
    for (size_t i = 0; i < count; i++) {
        int row = patch[i] / stride, column = patch[i] % stride;
        for (int way = 0; way < 4; way++) {
            int x = column + STEP_X[way], y = row + STEP_Y[way];
            if (surface->drape->wraps)
                x = (x + level->columns) % level->columns;
            if (x < 0 || y < 0 || x >= level->columns || y >= level->rows)
                continue;
            int32_t next = y * stride + x;
            float rise = level->values[next] - height;
            rim += rise != 0;
            lower += rise < 0;
            steep += fabsf(rise) > 1.5f * step;
            if (rise == 0 && !(surface->marks[next] & MARK_SEEN)) {
                surface->marks[next] |= MARK_SEEN;
                patch[count++] = next;
            }
        }
    }
    if (2 * steep >= rim || (count >= SMALLEST_GENTLE_LAKE && lower * OUTLET_PARTS <= rim))
        for (size_t i = 0; i < count; i++)
            surface->marks[patch[i]] = MARK_SEEN | MARK_FLAT;
}

static bool mark_water(const GridSurface *surface, float step, Error *error) {
    const PyramidLevel *level = surface->measured;
    int32_t *patch = allocate((size_t)level->columns * (size_t)level->rows, sizeof *patch, error);
    if (!patch)
        return false;
    for (int row = 0; row < level->rows; row++)
        for (ptrdiff_t at = row * level->stride, end = at + level->columns; at < end; at++) {
            float height = level->values[at];
            if (height <= 0 && !(surface->marks[at] & MARK_FLAT))
                surface->marks[at] |= height == 0 ? MARK_FLAT : MARK_SEA_BED;
            if (height != 0 && !(surface->marks[at] & MARK_SEEN) &&
                is_level_around(level->values + at, level->stride))
                judge_patch(surface, step, (int32_t)at, patch);
        }
    free(patch);
    return true;
}

/* As pyramid_fill_border does for heights. */
static void fill_border(const GridSurface *surface) {
    const PyramidLevel *level = surface->measured;
    const bool wraps = surface->drape->wraps;
    for (int row = 0; row < level->rows; row++) {
        uint8_t *marks = surface->marks + row * level->stride;
        for (int i = 0; i < PYRAMID_BORDER; i++) {
            marks[-1 - i] = marks[wraps ? level->columns - 1 - i : 0];
            marks[level->columns + i] = marks[wraps ? i : level->columns - 1];
        }
    }
    uint8_t *first = surface->marks - PYRAMID_BORDER;
    uint8_t *last = first + (level->rows - 1) * level->stride;
    for (int i = 1; i <= PYRAMID_BORDER; i++) {
        memcpy(first - i * level->stride, first, (size_t)level->stride);
        memcpy(last + i * level->stride, last, (size_t)level->stride);
    }
}

static inline bool differ(const GridSurface *surface, ptrdiff_t at, ptrdiff_t other) {
    const float *heights = surface->measured->values;
    return (surface->marks[at] ^ surface->marks[other]) & MARK_WET ||
           (surface->marks[at] & MARK_FLAT && heights[at] != heights[other]);
}

static void mark_shore_around(const GridSurface *surface, int column, int row) {
    const PyramidLevel *level = surface->measured;
    for (int y = MAX(row - SHORE_REACH, 0); y <= MIN(row + SHORE_REACH, level->rows - 1); y++)
        for (int x = column - SHORE_REACH; x <= column + SHORE_REACH; x++)
            if (x >= 0 && x < level->columns)
                surface->marks[y * level->stride + x] |= MARK_SHORE;
            else if (surface->drape->wraps)
                surface->marks[y * level->stride +
                               (x + SHORE_REACH * level->columns) % level->columns] |= MARK_SHORE;
}

bool flats_mark(const GridSurface *surface, float step, Error *error) {
    const PyramidLevel *level = surface->measured;
    if (!mark_water(surface, step, error))
        return false;
    fill_border(surface);
    for (int row = 0; row < level->rows; row++)
        for (int column = 0; column < level->columns; column++) {
            ptrdiff_t at = row * level->stride + column;
            if (differ(surface, at, at + 1) || differ(surface, at, at + level->stride))
                mark_shore_around(surface, column, row);
        }
    fill_border(surface);
    return true;
}
