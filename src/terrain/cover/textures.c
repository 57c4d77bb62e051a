/* Each texture is a fractal with nearly the same strength at every scale. Such a pattern looks the
 * same when it shrinks, so it can be laid on the Mercator plane even where the world is a sphere.
 */
#include "terrain/cover/textures.h"

#include "terrain/kernels/combine.h"
#include "terrain/noise.h"

typedef struct {
    const char *name;  /* seeds it */
    double wavelength; /* of the first octave, in metres */
    int octaves;
    double lacunarity, persistence;
    double finest; /* the sample spacings below which an octave is left out, lest it alias */
} TextureDesign;

/* No lacunarity is a whole number, so that the octaves' lattices never line up. */
static const TextureDesign WITH_CLIMATE[TEXTURE_COUNT] = {
    [TEXTURE_REGIONS] = {"soil", 2.4e6, 9, 2.3, 0.68, 8},
    [TEXTURE_PATCHES] = {"woods", 3e5, 12, 2.37, 0.97, 1.6},
    [TEXTURE_GRAIN] = {"grain", 1500, 10, 2.41, 1, 1.4},
    [TEXTURE_BEDROCK] = {"bedrock", 9e5, 13, 2.29, 0.78, 1.6},
};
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

void texture_sample(const World *world, Texture texture, uint64_t seed, double spacing,
                    const Samples *samples, float *out) {
    const TextureDesign *design = design_of(world, texture);
    Noise noise = noise_of(design);
    double scale = 1 / sqrt(whole_variance(&noise));
    noise_sample(&noise, hash_combine(seed, hash_text(design->name)), spacing * design->finest,
                 scale, samples, out);
    SIMD_CALL(combine_constant)(out, samples->count, COMBINE_ADD, (float)(-scale / 2));
}

double texture_hidden_deviation(const World *world, Texture texture, double spacing) {
    const TextureDesign *design = design_of(world, texture);
    Noise noise = noise_of(design);
    return sqrt(noise_faded_variance(&noise, spacing * design->finest) / whole_variance(&noise));
}
