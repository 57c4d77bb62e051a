/* Octaves of Perlin noise (kernels/perlin.c), each finer and lower than the last, are added up. An
 * octave that is too fine for the spacing fades into its mean. */
#include "terrain/noise.h"

#include "terrain/kernels/perlin.h"
#include "terrain/node.h"

#include <assert.h>

/* Of one octave in [0, 1], over all positions and gradients. */
static const double PLAIN_VARIANCE = 0.02326, FOLDED_VARIANCE = 0.0210;

Noise noise_make(NoiseShape shape, double wavelength, int octaves, double lacunarity,
                 double persistence) {
    assert(octaves <= MAX_OCTAVES);
    Noise noise = {.shape = shape};
    double cells = WORLD_METRES / wavelength, amplitude = 1, total = 0;
    for (int i = 0; i < octaves; i++) {
        if (rint(cells) <= UINT32_MAX) {
            noise.cells[i] = (uint32_t)MAX(1, rint(cells));
            noise.shares[i] = amplitude;
            noise.octave_count++;
        }
        total += amplitude;
        cells *= lacunarity;
        amplitude *= persistence;
    }
    for (int i = 0; i < noise.octave_count; i++)
        noise.shares[i] /= total;
    return noise;
}

static double octave_weight(const Noise *noise, int octave, double spacing) {
    return detail_weight(WORLD_METRES / noise->cells[octave], spacing);
}

void noise_sample(const Noise *noise, uint64_t key, double spacing, double scale,
                  const Samples *samples, float *out) {
    bool folded = noise->shape != NOISE_PLAIN;
    PerlinSum sum = {.form = folded ? PERLIN_FOLDED : PERLIN_PLAIN};
    double shown = 0;
    for (int i = 0; i < noise->octave_count; i++) {
        double share = noise->shares[i] * octave_weight(noise, i, spacing);
        if (share < NEGLIGIBLE_SHARE)
            continue;
        /* Plain noise stays within 1 / sqrt(2). */
        float amplitude = (float)(folded ? share : share * M_SQRT2);
        sum.octaves[sum.octave_count++] = perlin_octave(key, i, noise->cells[i], amplitude);
        shown += share;
    }

    /* What has faded out gives way to its mean, so the mean is the same at every spacing. */
    double faded_mean = (1 - shown) * FOLDED_MEAN;
    const double gains[] = {0.5, 1, -1}, biases[] = {0.5, faded_mean, 1 - faded_mean};
    sum.gain = (float)(scale * gains[noise->shape]);
    sum.bias = (float)(scale * biases[noise->shape]);
    perlin_sample(&sum, samples, out);
}

double noise_faded_variance(const Noise *noise, double spacing) {
    double lost = 0;
    for (int i = 0; i < noise->octave_count; i++) {
        double weight = octave_weight(noise, i, spacing);
        lost += noise->shares[i] * noise->shares[i] * (1 - weight * weight);
    }
    return lost * (noise->shape == NOISE_PLAIN ? PLAIN_VARIANCE : FOLDED_VARIANCE);
}
