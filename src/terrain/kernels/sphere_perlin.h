/* The work on each sample of noise on a sphere. terrain/sphere_noise.c has the method. */
#pragma once

#include "base/simd.h"

/* Rows of a grid, or one row of points, that lie between the same two rungs. */
typedef struct {
    size_t rows, columns;
    bool is_points;
    /* One value for each row, or for each point: of its latitude, and of the two rungs. */
    const float *sines, *cosines, *lower_weights, *upper_weights;
    /* One value for each column. */
    const float *longitude_cosines, *longitude_sines;
} Zone;

typedef struct {
    uint64_t key;
    float across, along; /* lattice cells in the sphere's radius, across its axis and along it */
    bool lifted;         /* as PERLIN_LIFTED */
} SolidOctave;

/* Writes noise that is as high as a flat octave of amplitude 1. */
SIMD_DECLARE(void, sphere_perlin_solid, const SolidOctave *octave, const Zone *zone, float *out);

typedef struct {
    float share;
    float samples_per_wave; /* at the equator */
    bool folded;
} ZoneOctave;

/* Blends an octave's values on the two rungs, folds and fades them, and adds their difference from
 * their mean to `out`. `upper` is NULL where the lower rung is the last. */
SIMD_DECLARE(void, sphere_perlin_add, const ZoneOctave *octave, const Zone *zone,
             const float *lower, const float *upper, float *out);
