/* Level L is a raster of 2^L pixels round the world, with values at pixel centres. */
#pragma once

#include "base/feature.h"
#include "terrain/space.h"

/* To a pixel's neighbours: east, south, west and north, then the diagonals from south-east on, and
 * last to the pixel itself. Opposite directions differ in the bit of value 2. */
static const int STEP_X[9] = {1, 0, -1, 0, 1, -1, -1, 1, 0};
static const int STEP_Y[9] = {0, 1, 0, -1, 1, 1, -1, -1, 0};

/* Pixels of one level. x may run past the world's edge. */
typedef struct {
    int x, y, width, height;
} Rect;

static inline double pixel_metres(int level) {
    return WORLD_METRES / (double)((int64_t)1 << level);
}

/* The pixel that holds a coordinate. */
static inline int pixel_of(int64_t units, int level) {
    return (int)(units >> (WORLD_BITS - level));
}

/* The level whose pixels are nearest to a spacing, up to `finest`. */
static inline int level_nearest(double spacing, int finest) {
    int level = 0;
    while (level < finest && pixel_metres(level) > spacing * M_SQRT2)
        level++;
    return level;
}

static inline size_t rect_count(Rect rect) {
    return (size_t)rect.width * (size_t)rect.height;
}

static inline Rect rect_grown(Rect rect, int margin) {
    return (Rect){rect.x - margin, rect.y - margin, rect.width + 2 * margin,
                  rect.height + 2 * margin};
}

/* The part within the bounds; its width or height is 0 or less if there is none. */
static inline Rect rect_within(Rect rect, Rect bounds) {
    int x = MAX(rect.x, bounds.x), y = MAX(rect.y, bounds.y);
    return (Rect){x, y, MIN(rect.x + rect.width, bounds.x + bounds.width) - x,
                  MIN(rect.y + rect.height, bounds.y + bounds.height) - y};
}

static inline bool rect_holds(Rect outer, Rect inner) {
    return inner.x >= outer.x && inner.y >= outer.y &&
           inner.x + inner.width <= outer.x + outer.width &&
           inner.y + inner.height <= outer.y + outer.height;
}

/* The pixels that cover a rectangle, `levels` further up. */
static inline Rect rect_coarser(Rect rect, int levels) {
    int x = rect.x >> levels, y = rect.y >> levels;
    return (Rect){x, y, ((rect.x + rect.width - 1) >> levels) - x + 1,
                  ((rect.y + rect.height - 1) >> levels) - y + 1};
}

/* The pixel centres at a level, to sample another node or noise on. */
static inline Samples rect_samples(Rect rect, int level) {
    int64_t step = WORLD_UNITS >> level;
    Position origin = {rect.x * step + step / 2, rect.y * step + step / 2};
    return samples_on_grid((Grid){origin, step, step, rect.width, rect.height});
}

/* From pixels past a rectangle's corner. The sum is exact, so rectangles agree on the result. */
static inline Vertex rect_vertex(Rect rect, int level, double x, double y, double z) {
    double pixel = pixel_metres(level);
    return (Vertex){(rect.x + x) * pixel - WORLD_METRES / 2,
                    WORLD_METRES / 2 - (rect.y + y) * pixel, z};
}
