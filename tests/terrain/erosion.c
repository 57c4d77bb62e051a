/* The erosion node's heights: drainage, the one rule, other inputs and parameters. */
#include "support/relief.h"
#include "support/worlds.h"
#include "terrain/prepared.h"

/* A small region, whose drainage is quick to solve. */
static const char *const ISLAND =
    "{'type': 'erosion', 'x': 100000, 'y': -200000, 'size': 300000, 'cells': 64, 'input':"
    " {'type': 'add', 'inputs': [-1900, {'type': 'perlin', 'scale': 5000, 'tiling': 120000}]}}";

static Scene scene_at(const World *world, uint64_t seed, int size, Position at, int zoom) {
    return test_scene(world, (LayerOptions){.seed = seed, .size = size}, test_tile_at(at, zoom));
}

/* A random tile of 512 whose preview is at least 90% above a height. */
static Scene tile_above(const World *world, uint64_t seed, int zoom, float height,
                        uint64_t *random) {
    for (;;) {
        Position at = {(int64_t)(random_next(random) >> 4), (int64_t)(random_next(random) >> 4)};
        if (*test_heights(world, seed, 40000, samples_at_points(&at, 1)) < height)
            continue;
        Scene preview = scene_at(world, seed, 32, at, zoom);
        const float *heights = test_scene_heights(&preview);
        int above = 0;
        for (int i = 0; i < 32 * 32; i++)
            above += heights[i] > height;
        if (above >= 0.9 * 32 * 32)
            return scene_at(world, seed, 512, at, zoom);
    }
}

TEST(noise_ponds_by_this_measure) {
    Scene scene = scene_at(test_world("{'type': 'perlin', 'scale': 3000, 'tiling': 10000}"), 1, 256,
                           (Position){0, 0}, 11);
    ck_assert_double_gt(ponded_share(test_scene_heights(&scene), 256), 0.1);
}

TEST(land_drains_and_mountains_are_as_steep_as_real_ones) {
    enum { SEEDS = 3, ZOOMS = 4 };
    const World *world = test_builtin("continents");
    double ponded[ZOOMS][SEEDS], slopes[SEEDS * 3];
    uint64_t random = 1;
    for (int seed = 0; seed < SEEDS; seed++) {
        for (int i = 0; i < ZOOMS; i++) {
            Scene scene = tile_above(world, seed, 6 + 2 * i, 0, &random);
            ponded[i][seed] = ponded_share(test_scene_heights(&scene), 512);
        }
        for (int i = 0; i < 3; i++) {
            Scene scene = tile_above(world, seed, 10, 1500, &random);
            slopes[3 * seed + i] = median_slope(test_scene_heights(&scene), 512, scene.spacing);
        }
    }
    for (int i = 0; i < ZOOMS; i++)
        EXPECT(median(ponded[i], SEEDS) <= 0.03, "zoom %d ponds by %g", 6 + 2 * i,
               median(ponded[i], SEEDS));
    double slope = median(slopes, COUNT_OF(slopes));
    EXPECT(slope >= 8 && slope <= 25, "mountains slope by %g degrees", slope);
}

static double mean_height(const Scene *scene) {
    const float *heights = test_scene_heights(scene);
    double sum = 0;
    for (size_t i = 0; i < grid_count(&scene->grid); i++)
        sum += heights[i];
    return sum / (double)grid_count(&scene->grid);
}

TEST(the_default_world_has_sea_at_the_poles_and_one_mean_at_every_zoom) {
    const World *world = test_builtin("continents");
    ck_assert(world->height->low >= -11000 && world->height->high <= 9000);
    Scene whole = scene_at(world, world->seed, 512, (Position){0, 0}, 0);
    const float *heights = test_scene_heights(&whole);
    int land = 0;
    for (int i = 0; i < 512 * 512; i++) {
        land += heights[i] > 0;
        EXPECT(heights[i] < -1000 || (i >= 4 * 512 && i < 508 * 512), "%g m at a pole", heights[i]);
    }
    ck_assert_double_eq_tol(land / (512.0 * 512), 0.31, 0.025);

    uint64_t random = 2;
    Position at = tile_above(world, world->seed, 6, 1500, &random).grid.origin;
    Scene finest = scene_at(world, world->seed, 1024, at, 6);
    double mean = mean_height(&finest);
    for (int size = 32; size <= 512; size *= 2) {
        Scene scene = scene_at(world, world->seed, size, at, 6);
        ck_assert_double_eq_tol(mean_height(&scene), mean, 0.06 * mean);
    }
}

/* A lone point has the smallest patches, so it shows any margin that is too narrow. */
TEST(lone_points_match_tiles_in_height_and_water) {
    const World *world = test_builtin("continents");
    uint64_t random = 3;
    int wet = 0;
    for (int zoom = 0; zoom <= 18; zoom++) {
        Position at = tile_above(world, world->seed, 8, 0, &random).grid.origin;
        Scene scene = scene_at(world, world->seed, 256, at, zoom);
        Samples tile = samples_on_grid(scene.grid);
        tile.channels[CHANNEL_WATER] = test_memory(tile.count, sizeof(float));
        const float *heights = test_heights(world, world->seed, scene.spacing, tile);
        ck_assert_mem_eq(heights, test_scene_heights(&scene), tile.count * sizeof(float));
        for (size_t tries = 0, dry = 0, i; tries < 2000 && dry < 1900; tries++) {
            i = random_next(&random) % tile.count;
            if (tile.channels[CHANNEL_WATER][i] == 0 && dry++ % 30)
                continue;
            Position point = samples_position(&tile, i);
            float water;
            Samples lone = samples_at_points(&point, 1);
            lone.channels[CHANNEL_WATER] = &water;
            float height = *test_heights(world, world->seed, scene.spacing, lone);
            EXPECT(height == heights[i] && water == tile.channels[CHANNEL_WATER][i],
                   "zoom %d, sample %zu", zoom, i);
            wet += water > 0;
            dry += water > 0 ? 15 : 0;
        }
    }
    ck_assert_int_gt(wet, 100);
}

TEST(order_and_a_tiny_store_change_nothing) {
    enum { TILES = 24 };
    const World *world = test_world(ISLAND);
    Scene scenes[TILES];
    const float *first[TILES];
    for (int i = 0; i < TILES; i++) {
        scenes[i] =
            scene_at(world, i % 2, 64, position_from_metres(9000 * i, -180000), 4 + i * 2 / 3);
        first[i] = test_scene_heights(&scenes[i]);
    }
    prepared_set_limit(1);
    uint64_t builds = prepared_build_count();
    for (int i = 0; i < TILES; i++) {
        int shuffled = i * 7 % TILES;
        ck_assert_mem_eq(test_scene_heights(&scenes[shuffled]), first[shuffled],
                         sizeof(float) * 64 * 64);
    }
    ck_assert_uint_eq(prepared_build_count() - builds, TILES);
    prepared_set_limit(PREPARED_DEFAULT_LIMIT);
}

TEST(a_region_keeps_the_rule_and_leaves_the_rest_alone) {
    const World *world = test_world(ISLAND);
    for (int zoom = 0; zoom <= 20; zoom += 4) {
        expect_one_rule(world, 1, test_tile_at(position_from_metres(90000, -210000), zoom));
        expect_one_rule(world, 1, test_tile_at(position_from_metres(-49000, -51000), zoom + 1));
    }
    const World *plateau = test_world("{'type': 'erosion', 'size': 50000, 'input': 700}");
    ck_assert_float_eq(test_height_at(plateau, 1, 25001, 0), 700);
    ck_assert_float_eq_tol(test_height_at(plateau, 1, 24999, 0), 700, 0.01);
    ck_assert_float_ne(test_height_at(plateau, 1, 20000, 0), 700);
}

TEST(a_small_sketch_becomes_land_that_drains) {
    enum { SIDE = 9 };
    float sketch[SIDE * SIDE];
    for (int i = 0; i < SIDE * SIDE; i++) {
        int x = i % SIDE - 4, y = i / SIDE - 4;
        sketch[i] = 1500 - 450 * (float)hypot(x, y);
    }
    test_write_file("cone.f32", sketch, sizeof sketch);
    const World *world = test_world(
        "{'type': 'erosion', 'x': 39000, 'y': 39000, 'size': 78000, 'input': "
        "{'type': 'grid', 'file': 'cone.f32', 'extent': [0, 0, 78000, 78000], 'outside': -900}}");
    Scene scene = scene_at(world, 1, 512, position_from_metres(39000, 39000), 9);
    const float *heights = test_scene_heights(&scene);
    ck_assert_double_lt(ponded_share(heights, 512), 0.03);
    ck_assert_float_eq_tol(heights[256 * 512 + 256], 1500, 600);
    ck_assert_float_lt(heights[20 * 512 + 20], 0);

    /* The cone slopes by 2.6 degrees. */
    Scene middle = scene_at(world, 1, 128, position_from_metres(39000, 39000), 12);
    ck_assert_double_gt(median_slope(test_scene_heights(&middle), 128, middle.spacing), 6);
}

TEST(extreme_inputs_and_parameters_stay_within_bounds) {
    static const char *const NODES[] = {
        "'input': 0",
        "'input': -500",
        "'input': 1e8, 'incision': 0, 'lakes': 1",
        "'input': {'type': 'perlin', 'scale': 1e6, 'tiling': 900}, 'incision': 4, 'ruggedness': 2",
        "'input': {'type': 'perlin', 'tiling': 20000}, 'meanders': 1.5, 'river_width': 4, 'lakes': "
        "1",
        "'input': {'type': 'continents', 'plates': 8, 'land': 0.7}, 'river_width': 0.25, 'cells': "
        "16",
    };
    for (size_t i = 0; i < COUNT_OF(NODES); i++) {
        const World *world =
            test_world(test_format("{'type': 'erosion', 'size': 60000, %s}", NODES[i]));
        for (int zoom = 9; zoom <= 17; zoom += 8)
            expect_one_rule(world, i, test_tile_at(position_from_metres(3000, 4000), zoom));
    }
}

TEST(wide_sparse_grids_at_full_detail_are_refused) {
    const World *world = test_world("{'type': 'erosion', 'size': 1e7, 'cells': 16, 'input': 9}");
    Scene scene = scene_at(world, 1, 512, position_from_metres(0, 0), 9);
    Samples samples = samples_on_grid(scene.grid);
    Error error;
    ck_assert(!world_sample(world, &(Sampling){1, 0, &error}, &samples,
                            test_memory(samples.count, sizeof(float))));
    ck_assert_int_eq(error.kind, ERROR_TOO_LARGE);
    EXPECT_CONTAINS(error.message, "at most 320 samples wide");
}

TEST(bad_parameters_are_named) {
    static const char *const CASES[][2] = {
        {"'erosion'", "input"},
        {"'erosion', 'input': 1, 'ruggedness': 3", "ruggedness"},
        {"'erosion', 'input': 1, 'size': 10", "size"},
        {"'erosion', 'input': 1, 'x': 5", "is needed with x"},
        {"'erosion', 'input': 1, 'x': 2e7, 'size': 1e6", "past the world's edge"},
        {"'erosion', 'input': 1, 'size': 1e6, 'cells': 2000", "cells"},
        {"'continents', 'land': 0.9", "land"},
        {"'continents', 'plates': 129", "plates"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        EXPECT_CONTAINS(test_world_error(test_format("{'type': %s}", CASES[i][0])), CASES[i][1]);
}
