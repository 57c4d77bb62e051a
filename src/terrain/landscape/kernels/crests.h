#pragma once

#include "terrain/landscape/kernels/cutting.h"

/* A plane wave round one point of a square lattice. */
typedef struct {
    float east, south; /* cycles a pixel */
    float phase;       /* in cycles, at the point */
} Wave;

/* The waves of the lattice points round a plot, row by row. A square is 2^shift pixels across. */
typedef struct {
    int shift;
    Rect points;
    const Wave *waves;
} WaveLattice;

/* Blends the waves. `phase` gets the result's, from 0 to 1, and `strength` its size, which falls
 * from 1 to 0 where the waves cancel and a crest ends. */
SIMD_DECLARE(void, crests_blend, const Plot *plot, const WaveLattice *lattice, float *phase,
             float *strength);

/* In metres: a broad ridge, and the narrow crest of hard rock along it. */
typedef struct {
    float ridge, hogback;
} FoldRise;

/* Adds what each row of cells gains, times the share of LANDFORM_FOLDS. `bundles`
 * is the phase of a longer wave, which crowds the ridges and raises them in turn. */
SIMD_DECLARE(void, crests_fold, const Plot *plot, const float *phase, const float *strength,
             const float *bundles, const Cutting *cutting, const FoldRise *rises, float *rock);

/* Dunes that are fewer pixels apart do not show. */
#define LEAST_DUNE_PIXELS 3.0f

/* Raises `dunes` by dunes of a wavelength in metres. Each rises gently with the phase and ends in a
 * slip face. They keep off the slip faces in `slipping`, and add their own. */
SIMD_DECLARE(void, crests_dune, const Plot *plot, const float *phase, const float *strength,
             float wavelength, float *slipping, float *dunes);
