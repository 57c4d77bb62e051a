/* Sums of bells, for the quev node. Each function adds to `out`. A sample gets its bells in one
 * order whichever function sums them, and a bell that does not reach it adds exactly 0. */
#pragma once

#include "base/simd.h"
#include "terrain/space.h"

/* Lengths here are in steps of 2^32 units (15 cm), so that a coordinate fits 32 bits. */
enum { STEP_BITS = 32, WORLD_STEPS = 1 << (WORLD_BITS - STEP_BITS) };
#define METRES_PER_STEP (WORLD_METRES / WORLD_STEPS)

static inline int32_t whole_steps(int64_t coordinate) {
    return (int32_t)(coordinate >> STEP_BITS);
}

static inline float step_fraction(int64_t coordinate) {
    return (float)(int32_t)((uint32_t)coordinate >> 8) * 0x1p-24f;
}

/* At a squared distance q up to reach_squared, a bell is height * 2^-u, where
 * u = 2^offset * (q * scale)^half_exponent. */
typedef struct {
    Position center;
    float height, scale, half_exponent, offset, reach_squared;
} Bell;

/* No sample further than this from a bell, along either axis, passes its reach_squared. */
static inline int32_t bell_reach(const Bell *bell) {
    return (int32_t)(sqrtf(bell->reach_squared) * 1.00001f) + 2;
}

/* Negative halves make it empty. */
typedef struct {
    int32_t x, y, half_width, half_height;
} BellBox;

/* A binary tree in an array: box 1 is the root, box i holds boxes 2i and 2i + 1, and box
 * leaf_count + i holds all that bell i reaches. */
typedef struct {
    Bell *bells;
    BellBox *boxes;
    size_t leaf_count;   /* a power of two */
    int32_t least_reach; /* of any bell */
} BellTree;

typedef struct {
    float low, width;
} BellRange;

/* One bell somewhere in each cell of a square lattice. None reaches a quarter of the way round the
 * world, and there are at least four cells round it, so no sample meets a bell from both sides. */
typedef struct {
    uint32_t cells; /* round the world */
    int ring;       /* how many cells away a bell can be felt */
    BellRange height, base, exponent, radius;
    float last_u; /* where each bell ends */
    float reach_squared;
} BellScatter;

SIMD_DECLARE(void, bells_add_listed, const BellTree *tree, const Samples *samples, float *out);
SIMD_DECLARE(void, bells_add_scattered, const BellScatter *scatter, uint64_t key, float weight,
             const Samples *samples, float *out);

/* On a sphere: the haversine of the angle from the bell to sample i is base + factor * terms[i]. */
SIMD_DECLARE(void, bells_add_on_sphere, const Bell *bell, float base, float factor,
             const float *terms, size_t count, float *out);
