/* Fractal noise that has no direction. */
#pragma once

#include "base/simd.h"
#include "terrain/space.h"

enum { MAX_SPLINE_OCTAVES = 16 };

/* Of one octave with an amplitude of 1. */
#define SPLINE_NOISE_VARIANCE 0.0766

typedef struct {
    uint32_t cells;        /* round the world */
    uint32_t key_x, key_y; /* they seed the lattice, and shift it */
    float amplitude;
} SplineOctave;

typedef struct {
    int octave_count;
    SplineOctave octaves[MAX_SPLINE_OCTAVES];
} SplineNoise;

/* Writes samples->count values round 0. */
SIMD_DECLARE(void, spline_noise, const SplineNoise *noise, const Samples *samples, float *out);
