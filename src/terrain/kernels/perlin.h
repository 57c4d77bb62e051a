/* Sums of octaves of Perlin noise, on grids and at points, with the same bits. */
#pragma once

#include "base/hash.h"
#include "base/simd.h"
#include "terrain/noise.h"

typedef struct {
    uint32_t cells;  /* round the world */
    uint32_t offset; /* of the lattice, in 2^-32 of a cell */
    uint32_t key;
} PerlinAxis;

typedef struct {
    PerlinAxis x, y;
    float amplitude;
} PerlinOctave;

typedef enum {
    PERLIN_PLAIN,
    PERLIN_LIFTED, /* each lattice point is raised or lowered at random */
    PERLIN_FOLDED, /* the magnitude of lifted noise */
} PerlinForm;

/* gain * (the sum of the octaves) + bias */
typedef struct {
    PerlinOctave octaves[MAX_OCTAVES];
    int octave_count;
    PerlinForm form;
    float gain, bias;
} PerlinSum;

SIMD_DECLARE(void, perlin_grid, const PerlinSum *sum, const Grid *grid, float *out);
SIMD_DECLARE(void, perlin_points, const PerlinSum *sum, const Position *points, size_t count,
             float *out);

/* Each index gives an independent lattice. */
static inline PerlinOctave perlin_octave(uint64_t key, int index, uint32_t cells, float amplitude) {
    uint64_t east = hash_combine(key, 2 * (uint64_t)index);
    uint64_t south = hash_combine(key, 2 * (uint64_t)index + 1);
    return (PerlinOctave){{cells, (uint32_t)(east >> 32), (uint32_t)east},
                          {cells, (uint32_t)(south >> 32), (uint32_t)south},
                          amplitude};
}

static inline void perlin_sample(const PerlinSum *sum, const Samples *samples, float *out) {
    if (samples->points)
        SIMD_CALL(perlin_points)(sum, samples->points, samples->count, out);
    else
        SIMD_CALL(perlin_grid)(sum, &samples->grid, out);
}
