/* Shorthand for the kernels of this folder. */
#pragma once

#include "terrain/kernels/positions.h"
#include "terrain/landscape/rough_math.h"
#include "terrain/levels/kernels/lanes.h"

/* Over a plot's pixels. A row's last vector may run on into the next row. */
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments name variables
#define FOR_EACH_VECTOR(plot, x, y, at)                                                            \
    for (int y = 0; y < (plot)->rect.height; y++)                                                  \
        for (int x = 0, at = y * (plot)->rect.width; x < (plot)->rect.width;                       \
             x += LANES, at += LANES)
// NOLINTEND(bugprone-macro-parentheses)

/* A kernel that reads many rasters outruns the processor's own guesses, so it asks ahead. */
VECTOR_INLINE void fetch_ahead(const float *at) {
    enum { AHEAD = 192 };
    __builtin_prefetch(at + AHEAD);
}

VECTOR_INLINE Floats at_most(Floats values, float high) {
    return floats_min(values, floats_all(high));
}

VECTOR_INLINE Floats saturate(Floats values) {
    return floats_clamp(values, 0, 1);
}

/* From 0 at 0 to 1 at 1, and level at both. */
VECTOR_INLINE Floats ease(Floats values) {
    Floats t = saturate(values);
    return t * t * (3.0f - 2.0f * t);
}

VECTOR_INLINE Floats mix(Floats from, Floats to, Floats share) {
    return from + (to - from) * share;
}

VECTOR_INLINE Floats length_of(Floats x, Floats y) {
    return floats_sqrt(x * x + y * y);
}

typedef struct {
    Floats east, south; /* the way up, of length 1; or 0 on level ground */
    Floats rise;        /* over one pixel */
} Slope;

VECTOR_INLINE Slope slope_at(const float *at, int stride) {
    const Floats east = load(at + 1) - load(at - 1), south = load(at + stride) - load(at - stride);
    const Floats length = length_of(east, south), scale = 1.0f / (length + 1e-12f);
    return (Slope){east * scale, south * scale, 0.5f * length};
}

VECTOR_INLINE Floats fraction_of(Floats values) {
    return values - floats_floor(values);
}

/* Of an angle in cycles, to within 0.001. */
VECTOR_INLINE Floats cosine(Floats cycles) {
    Floats t = 4.0f * floats_abs(fraction_of(cycles) - 0.5f) - 1.0f, square = t * t;
    return t * (1.5703f + square * (-0.6422f + square * 0.0719f));
}

/* As rough_exp2. */
VECTOR_INLINE Floats rough_exp2s(Floats powers) {
    powers = floats_clamp(powers, -100, 100);
    Floats whole = floats_floor(powers), t = powers - whole;
    return (Floats)((ints_from_floats(whole) + 127) << 23) *
           (1.0f + t * (0.6951f + t * (0.2276f + t * 0.0773f)));
}

/* The larger of two, with a fillet where they are within `radius` of each other. */
VECTOR_INLINE Floats filleted_max(Floats a, Floats b, Floats radius) {
    Floats overlap = at_least(radius - floats_abs(a - b), 0);
    return floats_max(a, b) + overlap * overlap / (4.0f * radius + 1e-6f);
}

VECTOR_INLINE Floats blurred_along(const float *at) {
    return (load(at - 1) + load(at + 1)) * 0.25f + load(at) * 0.5f;
}

/* Weighs a value and its eight neighbours by 1, 2, 1 each way. */
VECTOR_INLINE Floats blurred_at(const float *at, int stride) {
    return (blurred_along(at - stride) + blurred_along(at + stride)) * 0.25f +
           blurred_along(at) * 0.5f;
}

/* first, first + 1, and so on. */
VECTOR_INLINE Floats counting_from(int first) {
    return floats_from_ints(ints_sequence() + first);
}

/* source[0], source[2], and so on. */
VECTOR_INLINE Floats every_other(const float *source) {
    return VECTOR_SHUFFLE(load(source), load(source + LANES), EVEN_LANES);
}

VECTOR_INLINE Floats every_fourth(const float *source) {
    return VECTOR_SHUFFLE(every_other(source), every_other(source + 2 * LANES), EVEN_LANES);
}

VECTOR_INLINE Uints scrambled(Uints keys) {
    keys = (keys ^ keys >> 16) * 0x7feb352du;
    keys = (keys ^ keys >> 15) * 0x846ca68bu;
    return keys ^ keys >> 16;
}

/* Random keys for the cells of a row, from column `x` on, the same in each copy of the world. */
VECTOR_INLINE Uints cell_keys(uint32_t key, int cell_level, int x, int y) {
    Uints columns = (Uints)(ints_sequence() + x) & ((1u << cell_level) - 1);
    return scrambled(scrambled(uints_all((uint32_t)y + key)) + columns * 0x9e3779b1u);
}

/* One of the keys' four bytes, from 0 to 255/256. */
VECTOR_INLINE Floats key_shares(Uints keys, int byte) {
    return floats_from_ints((Ints)(keys >> 8 * byte & 255)) * (1 / 256.0f);
}

/* For VECTOR_SHUFFLE: the cell whose centre is west of each pixel, and the next, counting from the
 * cell before the first pixel's. */
#if LANES == 16
#define CELLS_WEST 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4
#define CELLS_EAST 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 5, 5
#elif LANES == 8
#define CELLS_WEST 0, 0, 1, 1, 1, 1, 2, 2
#define CELLS_EAST 1, 1, 2, 2, 2, 2, 3, 3
#elif LANES == 4
#define CELLS_WEST 0, 0, 1, 1
#define CELLS_EAST 1, 1, 2, 2
#endif

/* Reads a raster of cells between their centres, at the pixels from (x, y) on. x is a multiple of
 * LANES. */
VECTOR_INLINE Floats spread(const float *cells, int width, int x, int y) {
    const float *north = cells + ((y - 2) >> 2) * width + ((x - 2) >> 2);
    const Floats down = floats_all((float)((y - 2) & 3) * 0.25f + 0.125f);
    const Floats row = mix(load(north), load(north + width), down);
#if LANES == 1
    return mix(row, mix(load(north + 1), load(north + width + 1), down),
               floats_all((float)((x - 2) & 3) * 0.25f + 0.125f));
#else
    return mix(VECTOR_SHUFFLE(row, row, CELLS_WEST), VECTOR_SHUFFLE(row, row, CELLS_EAST),
               floats_from_ints((ints_sequence() + 2) & 3) * 0.25f + 0.125f);
#endif
}

/* Above 0 where rock is bare, and below where scree gathers. */
VECTOR_INLINE Floats bareness(Floats crags, Floats hardness) {
    return crags + 0.4f * hardness;
}

/* The rock under a plateau's cap keeps this share of its relief, so that the top still drains. */
VECTOR_INLINE Floats under_cap(Floats rock, Floats cap) {
    const float kept = 0.2f;
    return cap + kept * (rock - cap);
}

VECTOR_INLINE Floats capped(Floats rock, Floats cap) {
    return floats_min(rock, under_cap(rock, cap));
}
