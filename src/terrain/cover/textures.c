/* Each texture is a fractal with nearly the same strength at every scale. Such a pattern looks the
 * same when it shrinks, so it can be laid on the Mercator plane even where the world is a sphere.
 */
#include "terrain/cover/textures.h"

#include "terrain/cover/kernels/spline_noise.h"
#include "terrain/kernels/combine.h"
#include "terrain/noise.h"

#include <assert.h>

typedef struct {
    const char *name;  /* seeds it */
    double wavelength; /* the cells of the first octave, in metres */
    int octaves;
    double lacunarity, persistence;
    double finest; /* the sample spacings below which an octave is left out, lest it alias */
} TextureDesign;

/* No lacunarity is a whole number, so that the octaves' lattices never line up. */
static const TextureDesign WITH_CLIMATE[TEXTURE_COUNT] = {
    [TEXTURE_REGIONS] = {"soil", 1.1e6, 8, 2.3, 0.7, 8},
    [TEXTURE_PATCHES] = {"woods", 1.1e5, 11, 2.53, 1.03, 0.9},
    [TEXTURE_GRAIN] = {"grain", 800, 9, 2.57, 1.06, 0.9},
    [TEXTURE_BEDROCK] = {"bedrock", 4e5, 11, 2.59, 0.78, 1.2},
};
/* These are Perlin noise, and the others spline noise. */
static const TextureDesign WITHOUT_CLIMATE[TEXTURE_COUNT] = {
    [TEXTURE_REGIONS] = {"dryness", 3.5e6, 7, 2.6, 0.55, 8},
    [TEXTURE_PATCHES] = {"cover", 5000, 9, 2.9, 0.92, 2},
};

static const TextureDesign *design_of(const World *world, Texture texture) {
    return &(world_has_climate(world) ? WITH_CLIMATE : WITHOUT_CLIMATE)[texture];
}

static Noise noise_of(const TextureDesign *design) {
    return noise_make(NOISE_PLAIN, design->wavelength, design->octaves, design->lacunarity,
                      design->persistence);
}

static double whole_variance(const Noise *noise) {
    return noise_faded_variance(noise, WORLD_METRES);
}

/* It has the octaves of the Perlin noise, which fade in the same way. */
static SplineNoise spline_noise_like(const Noise *noise, uint64_t key, double spacing) {
    assert(noise->octave_count <= MAX_SPLINE_OCTAVES);
    double variance = 0;
    for (int i = 0; i < noise->octave_count; i++)
        variance += noise->shares[i] * noise->shares[i] * SPLINE_NOISE_VARIANCE;
    SplineNoise spline = {0};
    for (int i = 0; i < noise->octave_count; i++) {
        uint64_t keys = hash_combine(key, (uint64_t)i);
        double share = noise->shares[i] * detail_weight(WORLD_METRES / noise->cells[i], spacing);
        if (share > 0)
            spline.octaves[spline.octave_count++] =
                (SplineOctave){noise->cells[i], (uint32_t)keys, (uint32_t)(keys >> 32),
                               (float)(share / sqrt(variance))};
    }
    return spline;
}

void texture_sample(const World *world, Texture texture, uint64_t seed, double spacing,
                    const Samples *samples, float *out) {
    const TextureDesign *design = design_of(world, texture);
    Noise noise = noise_of(design);
    uint64_t key = hash_combine(seed, hash_text(design->name));
    if (world_has_climate(world)) {
        SplineNoise spline = spline_noise_like(&noise, key, spacing * design->finest);
        SIMD_CALL(spline_noise)(&spline, samples, out);
        return;
    }
    double scale = 1 / sqrt(whole_variance(&noise));
    noise_sample(&noise, key, spacing * design->finest, scale, samples, out);
    SIMD_CALL(combine_constant)(out, samples->count, COMBINE_ADD, (float)(-scale / 2));
}

double texture_hidden_deviation(const World *world, Texture texture, double spacing) {
    const TextureDesign *design = design_of(world, texture);
    Noise noise = noise_of(design);
    return sqrt(noise_faded_variance(&noise, spacing * design->finest) / whole_variance(&noise));
}
