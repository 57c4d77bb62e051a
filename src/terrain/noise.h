/* Fractal Perlin gradient noise, normalised into [0, 1]. docs/terrain.md has the formula. */
#pragma once

#include "terrain/space.h"

enum { MAX_OCTAVES = 32 };

/* Of one billowed octave, over all positions and gradients. */
#define FOLDED_MEAN 0.2042

/* Far below float32's precision, and small enough to make slow subnormal products. */
#define NEGLIGIBLE_SHARE 1e-12

typedef enum { NOISE_PLAIN, NOISE_BILLOWED, NOISE_RIDGED } NoiseShape;

typedef struct {
    NoiseShape shape;
    int octave_count;
    uint32_t cells[MAX_OCTAVES]; /* lattice cells round the world */
    double shares[MAX_OCTAVES];  /* amplitudes, adding up to 1 */
} Noise;

/* The first octave's wavelength is in metres. Octaves finer than a centimetre are left out. */
Noise noise_make(NoiseShape shape, double wavelength, int octaves, double lacunarity,
                 double persistence);

/* Writes scale times the noise. Different keys give independent noise. */
void noise_sample(const Noise *noise, uint64_t key, double spacing, double scale,
                  const Samples *samples, float *out);

/* The variance that fading at this spacing takes out of the noise. */
double noise_faded_variance(const Noise *noise, double spacing);
