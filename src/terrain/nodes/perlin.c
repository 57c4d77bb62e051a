/* perlin is one field of fractal noise (terrain/noise.h). perlin_product multiplies one by the
 * square of another, which gives wide low valleys and isolated peaks. */
#include "base/scratch.h"
#include "terrain/kernels/combine.h"
#include "terrain/node.h"
#include "terrain/noise.h"
#include "terrain/sphere.h"
#include "terrain/sphere_noise.h"

typedef struct {
    double scale;
    Noise noise;
} ScaledNoise;

typedef struct {
    Node node;
    ScaledNoise alpha, beta; /* perlin has only the first */
} Perlin;

/* In metres. Finer lattices would have more than 2^32 cells round the world. */
#define LEAST_WAVELENGTH 0.01

/* An octave on a sphere blends two lattices. */
enum { SPHERE_OCTAVE_COST = 4 };

static const char *const SHAPES[] = {"plain", "billowed", "ridged", NULL};

/* clang-format off */
#define FIELD_KEYS(default_scale) {                                                                \
    {"scale", KEY_NUMBER, "Multiplies the noise, which lies in [0, 1].",                           \
     .fallback = (default_scale), .low = -MAX_MAGNITUDE, .high = MAX_MAGNITUDE},                   \
    {"tiling", KEY_NUMBER, "Metres; the first wavelength is tiling / frequency.",                  \
     .fallback = 100000, .low = LEAST_WAVELENGTH, .high = 1e9},                                    \
    {"frequency", KEY_NUMBER, "Divides the tiling.", .fallback = 1, .low = 1e-6, .high = 1e9},     \
    {"octaves", KEY_INTEGER, "Layers of finer noise.",                                             \
     .fallback = 8, .low = 1, .high = MAX_OCTAVES},                                                \
    {"lacunarity", KEY_NUMBER, "Each octave's frequency over the last's.",                         \
     .fallback = 2, .low = 1, .high = 16},                                                         \
    {"persistence", KEY_NUMBER, "Each octave's amplitude over the last's.",                        \
     .fallback = 0.5, .high = 4},                                                                  \
    {"shape", KEY_CHOICE, "Billowed has creased valleys, and ridged has sharp crests.",            \
     .choices = SHAPES},                                                                           \
    {0},                                                                                           \
}
/* clang-format on */

static const Key KEYS[] = FIELD_KEYS(1000), BETA_KEYS[] = FIELD_KEYS(1);

static const Key PRODUCT_KEYS[] = {
    {"alpha", KEY_OBJECT, "The relief.", .required = true, .keys = KEYS},
    {"beta", KEY_OBJECT, "The field that is squared.", .required = true, .keys = BETA_KEYS},
    {0},
};

static ScaledNoise parse_field(Node *node, Fields *fields) {
    ScaledNoise field = {.scale = key_number(fields, "scale")};
    double tiling = key_number(fields, "tiling"), frequency = key_number(fields, "frequency");
    int octaves = (int)key_number(fields, "octaves");
    double lacunarity = key_number(fields, "lacunarity");
    double persistence = key_number(fields, "persistence");
    NoiseShape shape = (NoiseShape)key_number(fields, "shape");
    field.noise = noise_make(shape, tiling / frequency, octaves, lacunarity, persistence);
    if (field.noise.octave_count == 0)
        fields_reject(fields, "frequency", "tiling / frequency is %g m; the least is %g m",
                      tiling / frequency, LEAST_WAVELENGTH);
    node->cost += field.noise.octave_count * (node->sphere ? SPHERE_OCTAVE_COST : 1);
    return field;
}

static ScaledNoise parse_named_field(Node *node, Fields *outer, const char *key) {
    Fields fields;
    keys_open(&fields, outer, key, NO_INDEX);
    ScaledNoise field = parse_field(node, &fields);
    fields_close(&fields);
    return field;
}

static void set_bounds(Node *node, double scale) {
    node->low = MIN(0, scale);
    node->high = MAX(0, scale);
}

static void parse_single(Node *node, Fields *fields, Recipe *recipe) {
    (void)recipe;
    Perlin *perlin = (Perlin *)node;
    perlin->alpha = parse_field(node, fields);
    set_bounds(node, perlin->alpha.scale);
}

static bool sample_noise(const Node *node, const Noise *noise, uint64_t key, double scale,
                         const Sampling *sampling, const Samples *samples, float *out) {
    if (node->sphere)
        return sphere_noise_sample(noise, key, sampling->spacing, scale, samples, out,
                                   sampling->error);
    noise_sample(noise, key, sampling->spacing, scale, samples, out);
    return true;
}

static bool sample_single(const Node *node, const Sampling *sampling, const Samples *samples,
                          float *out) {
    const ScaledNoise *field = &((const Perlin *)node)->alpha;
    return sample_noise(node, &field->noise, node_key(node, sampling), field->scale, sampling,
                        samples, out);
}

static void parse_product(Node *node, Fields *fields, Recipe *recipe) {
    (void)recipe;
    Perlin *perlin = (Perlin *)node;
    perlin->alpha = parse_named_field(node, fields, "alpha");
    perlin->beta = parse_named_field(node, fields, "beta");
    set_bounds(node, perlin->alpha.scale * perlin->beta.scale);
}

static bool sample_product(const Node *node, const Sampling *sampling, const Samples *samples,
                           float *out) {
    const ScaledNoise *alpha = &((const Perlin *)node)->alpha,
                      *beta = &((const Perlin *)node)->beta;
    float *roots = scratch_take(samples->count, sizeof *roots, sampling->error);
    uint64_t key = node_key(node, sampling);
    if (!roots ||
        !sample_noise(node, &alpha->noise, hash_combine(key, 0), alpha->scale * beta->scale,
                      sampling, samples, out) ||
        !sample_noise(node, &beta->noise, hash_combine(key, 1), 1, sampling, samples, roots))
        return false;
    /* The mean of a square includes the variance, so what has faded out is put back. On a sphere
     * that differs from row to row. */
    size_t length = node->sphere ? samples_row_length(samples) : samples->count;
    for (size_t i = 0; i < samples->count; i += length) {
        double scale = node->sphere ? sphere_ground_scale(samples_position(samples, i).y) : 1;
        float variance = (float)noise_faded_variance(&beta->noise, sampling->spacing * scale);
        SIMD_CALL(combine_times_square)(out + i, length, roots + i, variance);
    }
    return true;
}

const NodeType perlin_node = {
    .name = "perlin",
    .description = "Fractal Perlin noise.",
    .size = sizeof(Perlin),
    .keys = KEYS,
    .parse = parse_single,
    .sample = sample_single,
};

const NodeType perlin_product_node = {
    .name = "perlin_product",
    .description = "Alpha times the square of beta, scales apart.",
    .size = sizeof(Perlin),
    .keys = PRODUCT_KEYS,
    .parse = parse_product,
    .sample = sample_product,
};
