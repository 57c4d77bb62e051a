#include "terrain/noise.h"

#include "terrain/kernels/perlin.h"
#include "terrain/node.h"

/* Of one octave in [0, 1], over all positions and gradients. */
static const double PLAIN_VARIANCE = 0.02326, FOLDED_MEAN = 0.2042, FOLDED_VARIANCE = 0.0210;

/* Far below float32's precision, and small enough to make slow subnormal products. */
static const double NEGLIGIBLE_SHARE = 1e-12;

Noise noise_make(NoiseShape shape, double wavelength, int octaves, double lacunarity,
                 double persistence) {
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
    PerlinSum sum = {.folded = noise->shape != NOISE_PLAIN};
    double shown = 0;
    for (int i = 0; i < noise->octave_count; i++) {
        double share = noise->shares[i] * octave_weight(noise, i, spacing);
        if (share < NEGLIGIBLE_SHARE)
            continue;
        uint64_t east = hash_combine(key, 2 * (uint64_t)i);
        uint64_t south = hash_combine(key, 2 * (uint64_t)i + 1);
        sum.octaves[sum.octave_count++] = (PerlinOctave){
            .x = {noise->cells[i], (uint32_t)(east >> 32), (uint32_t)east},
            .y = {noise->cells[i], (uint32_t)(south >> 32), (uint32_t)south},
            /* Plain noise stays within 1 / sqrt(2). */
            .amplitude = (float)(sum.folded ? share : share * M_SQRT2),
        };
        shown += share;
    }

    /* What has faded out gives way to its mean, so the mean is the same at every spacing. */
    double faded_mean = (1 - shown) * FOLDED_MEAN;
    const double gains[] = {0.5, 1, -1}, biases[] = {0.5, faded_mean, 1 - faded_mean};
    sum.gain = (float)(scale * gains[noise->shape]);
    sum.bias = (float)(scale * biases[noise->shape]);

    if (samples->points)
        SIMD_CALL(perlin_points)(&sum, samples->points, samples->count, out);
    else
        SIMD_CALL(perlin_grid)(&sum, &samples->grid, out);
}

double noise_faded_variance(const Noise *noise, double spacing) {
    double lost = 0;
    for (int i = 0; i < noise->octave_count; i++) {
        double weight = octave_weight(noise, i, spacing);
        lost += noise->shares[i] * noise->shares[i] * (1 - weight * weight);
    }
    return lost * (noise->shape == NOISE_PLAIN ? PLAIN_VARIANCE : FOLDED_VARIANCE);
}
