/* The generators against docs/terrain.md's formulas, in double precision and a corner at a time. */
#include "support/worlds.h"

typedef struct {
    double scale, tiling, frequency;
    int octaves;
    double lacunarity, persistence;
    const char *shape;
} Field;

static const char *field_json(Field field) {
    return test_format("'scale': %.17g, 'tiling': %.17g, 'frequency': %.17g, 'octaves': %d, "
                       "'lacunarity': %.17g, 'persistence': %.17g, 'shape': '%s'",
                       field.scale, field.tiling, field.frequency, field.octaves, field.lacunarity,
                       field.persistence, field.shape);
}

typedef struct {
    uint64_t cell, cells;
    double fraction;
    uint32_t key;
} Axis;

static Axis locate(int64_t position, uint64_t cells, uint64_t key) {
    unsigned __int128 scaled =
        (unsigned __int128)((uint64_t)position << 4) * cells + (key >> 32 << 32);
    return (Axis){(uint64_t)(scaled >> 64), cells, (double)(uint64_t)scaled * 0x1p-64,
                  (uint32_t)key};
}

static uint32_t line_hash(Axis axis, int step) {
    uint32_t hash =
        ((uint32_t)((axis.cell + (uint64_t)step) % axis.cells) + axis.key) * 0x9e3779b1u;
    hash = (hash ^ hash >> 16) * 0x7feb352du;
    return hash ^ hash >> 15;
}

static double fade(double t) {
    return 6 * pow(t, 5) - 15 * pow(t, 4) + 10 * pow(t, 3);
}

static double octave(Axis x, Axis y, bool folded) {
    double sum = 0;
    for (int corner = 0; corner < 4; corner++) {
        int i = corner % 2, j = corner / 2;
        uint32_t hash = (line_hash(x, i) ^ line_hash(y, j)) * 0x846ca68bu;
        hash = (hash ^ hash >> 16) * 0x85ebca6bu;
        double angle = ((hash >> 27 & 7) + 0.5) * M_PI / 16, dx = x.fraction - i,
               dy = y.fraction - j;
        double plane =
            (hash >> 31 ? -1 : 1) * cos(angle) * dx + (hash >> 30 & 1 ? -1 : 1) * sin(angle) * dy;
        plane += folded ? (int32_t)(hash << 5) * 0x1p-31 * 9 / 32 : 0;
        sum += plane * (1 - fade(fabs(dx))) * (1 - fade(fabs(dy)));
    }
    return sum;
}

static double reference(Field field, uint64_t key, Position at) {
    double sum = 0, total = 0;
    for (int i = 0; i < field.octaves; i++) {
        double cells = WORLD_METRES / field.tiling * field.frequency * pow(field.lacunarity, i);
        uint64_t whole = (uint64_t)fmax(1, round(cells));
        bool folded = strcmp(field.shape, "plain") != 0;
        double noise = octave(locate(at.x, whole, hash_combine(key, 2 * (uint64_t)i)),
                              locate(at.y, whole, hash_combine(key, 2 * (uint64_t)i + 1)), folded);
        double unit = !folded                 ? 0.5 + noise / M_SQRT2
                      : field.shape[0] == 'b' ? fabs(noise)
                                              : 1 - fabs(noise);
        sum += pow(field.persistence, i) * unit;
        total += pow(field.persistence, i);
    }
    return sum / total;
}

static Field random_field(uint64_t *random, int index) {
    static const char *const SHAPES[] = {"plain", "billowed", "ridged"};
    return (Field){random_between(random, -9000, 9000),
                   pow(10, random_between(random, 4, 8)),
                   random_between(random, 0.5, 4),
                   1 + (int)(random_next(random) % 12),
                   random_between(random, 1.5, 2.5),
                   random_between(random, 0.3, 0.8),
                   SHAPES[index % 3]};
}

static Scene random_scene(const World *world, uint64_t *random, int zoom) {
    Position position = {(int64_t)(random_next(random) >> 4), (int64_t)(random_next(random) >> 4)};
    LayerOptions options = {
        .seed = random_next(random), .size = 32, .buffer = 2, .detail = DETAIL_FULL};
    return test_scene(world, options, test_tile_at(position, zoom));
}

TEST(perlin_follows_its_formula) {
    uint64_t random = 2;
    for (int zoom = 0; zoom <= MAX_ZOOM; zoom++) {
        Field field = random_field(&random, zoom);
        const World *world =
            test_world(test_format("{'type': 'perlin', 'salt': 7, %s}", field_json(field)));
        Scene scene = random_scene(world, &random, zoom);
        Samples samples = samples_on_grid(scene.grid);
        const float *heights = test_scene_heights(&scene);
        for (size_t i = 0; i < samples.count; i += 3) {
            double expected = field.scale * reference(field, hash_combine(scene.options.seed, 7),
                                                      samples_position(&samples, i));
            EXPECT(fabs(heights[i] - expected) < 2e-6 * fabs(field.scale),
                   "%.9g is not %.9g for %s", heights[i], expected, field_json(field));
        }
    }
}

TEST(the_product_is_alpha_times_beta_squared) {
    uint64_t random = 3;
    for (int zoom = 0; zoom <= MAX_ZOOM; zoom++) {
        Field alpha = random_field(&random, zoom), beta = random_field(&random, zoom / 3);
        beta.scale /= 3000;
        const World *world = test_world(
            test_format("{'type': 'perlin_product', 'salt': 7, 'alpha': {%s}, 'beta': {%s}}",
                        field_json(alpha), field_json(beta)));
        Scene scene = random_scene(world, &random, zoom);
        Samples samples = samples_on_grid(scene.grid);
        const float *heights = test_scene_heights(&scene);
        uint64_t key = hash_combine(scene.options.seed, 7);
        for (size_t i = 0; i < samples.count; i += 5) {
            Position at = samples_position(&samples, i);
            double expected = alpha.scale * reference(alpha, hash_combine(key, 0), at) *
                              beta.scale * pow(reference(beta, hash_combine(key, 1), at), 2);
            EXPECT(fabs(heights[i] - expected) < 4e-6 * fabs(alpha.scale * beta.scale),
                   "%.9g is not %.9g", heights[i], expected);
        }
    }
}

/* Samples lie 9 mm apart on a surface that bends over kilometres. Positions kept in float32 would
 * make steps of metres here. */
TEST(the_last_tile_of_the_deepest_zoom_is_smooth) {
    enum { SIZE = 256, LAST = (1 << MAX_ZOOM) - 1 };
    const World *world =
        test_world("{'type': 'perlin', 'scale': 8000, 'tiling': 20000, 'octaves': 6}");
    Scene scene = test_scene(world, (LayerOptions){.seed = 1, .size = SIZE},
                             (TileAddress){MAX_ZOOM, LAST, LAST});
    const float *h = test_scene_heights(&scene);
    double ulp = 0x1p-11, largest_rise = 0; /* float32's step between 4,096 and 8,192 */
    for (int i = SIZE + 1; i < SIZE * (SIZE - 1) - 1; i++) {
        double across = (double)h[i - 1] - 2.0 * h[i] + h[i + 1],
               down = (double)h[i - SIZE] - 2.0 * h[i] + h[i + SIZE];
        bool at_side = (i + 1) % SIZE < 2;
        EXPECT((at_side || fabs(across) <= 4 * ulp) && fabs(down) <= 4 * ulp,
               "a step of %g or %g at %d", across, down, i);
        largest_rise = fmax(largest_rise, fabs((double)h[i] - h[0]));
    }
    ck_assert_double_gt(largest_rise, 100 * ulp);
}

static void describe(const World *world, double spacing, double *mean, double *variance) {
    Grid grid = {{0, 0}, WORLD_UNITS / 307, WORLD_UNITS / 311, 307, 311};
    const float *heights = test_heights(world, 5, spacing, samples_on_grid(grid));
    double sum = 0, squares = 0, count = (double)grid_count(&grid);
    for (size_t i = 0; i < grid_count(&grid); i++) {
        sum += heights[i];
        squares += (double)heights[i] * heights[i];
    }
    *mean = sum / count;
    *variance = squares / count - *mean * *mean;
}

TEST(fading_flattens_and_keeps_the_mean) {
    static const char *const NODES[] = {
        "{'type': 'perlin', 'tiling': 9001}",
        "{'type': 'perlin', 'tiling': 9001, 'shape': 'ridged'}",
        "{'type': 'perlin', 'tiling': 9001, 'shape': 'billowed'}",
        "{'type': 'perlin_product', 'alpha': {'tiling': 9001}, 'beta': {'tiling': 7001, 'octaves': "
        "1}}",
        "{'type': 'perlin_product', 'alpha': {'tiling': 9001}, 'beta': {'tiling': 7001, 'octaves': "
        "1, 'shape': 'billowed'}}",
    };
    for (size_t i = 0; i < COUNT_OF(NODES); i++) {
        const World *world = test_world(NODES[i]);
        double full_mean, full_variance, mean, variance;
        describe(world, 0, &full_mean, &full_variance);
        ck_assert_double_gt(full_variance, 100);
        for (int spacing = 100; spacing < 20000; spacing *= 4) {
            describe(world, spacing, &mean, &variance);
            ck_assert_double_eq_tol(mean, full_mean, 1.5);
        }
        describe(world, 10000, &mean, &variance);
        ck_assert_double_eq_tol(mean, full_mean, 1.5);
        ck_assert_double_lt(variance, 1e-3);
    }
}

TEST(siblings_differ_and_a_salt_survives_a_move) {
    const World *difference = test_world(
        "{'type': 'add', 'inputs': [{'type': 'perlin'}, {'type': 'perlin', 'scale': -1000}]}");
    ck_assert_float_ne(test_height_at(difference, 1, 1234, 5678), 0);

    const World *alone = test_world("{'type': 'perlin', 'salt': 'a'}");
    const World *moved =
        test_world("{'type': 'add', 'inputs': [0, {'type': 'perlin', 'salt': 'a'}]}");
    ck_assert_float_eq(test_height_at(alone, 1, 1234, 5678), test_height_at(moved, 1, 1234, 5678));
    ck_assert_float_ne(test_height_at(alone, 1, 1234, 5678), test_height_at(alone, 2, 1234, 5678));
}
