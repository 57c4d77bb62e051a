/* The landscape node's heights: zooms, drainage, latitudes and regions. */
#include "base/budget.h"
#include "support/landscapes.h"
#include "support/planet.h"
#include "support/relief.h"
#include "terrain/prepared.h"
#include "terrain/sphere.h"

static double mean_of(const float *values, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    return sum / (double)count;
}

static float *tile_heights(const World *world, uint64_t seed, Position place, int zoom, int size) {
    Scene scene =
        test_scene(world, (LayerOptions){.seed = seed, .size = size}, test_tile_at(place, zoom));
    return test_scene_heights(&scene);
}

TEST(an_area_keeps_its_mean_height_between_zooms) {
    enum { SEEDS = 5, AREAS = 4 * SEEDS };
    const World *world = test_builtin("planet");
    uint64_t random = 1;
    double moves[AREAS];
    size_t count = 0, large = 0;
    for (int i = 0; i < AREAS; i += TEST_STRIDE) {
        const uint64_t seed = 1 + (uint64_t)i * SEEDS / AREAS;
        Position place = planet_place(world, seed, i / 4 % 2 != i % 2 ? 2000 : 100, 9000, &random);
        double before = NAN, move = 0;
        for (int size = 32; size <= 256; size *= 2) {
            const float *heights = tile_heights(world, seed, place, 5 + 2 * (i % 4), size);
            double mean = mean_of(heights, (size_t)size * size);
            move = fmax(move, fabs(mean - before));
            before = mean;
        }
        ck_assert_double_lt(move, 20);
        large += move > 10;
        moves[count++] = move;
    }
    ck_assert_uint_le(large, AREAS / 10);
    ck_assert_double_lt(median(moves, count), 6);
}

/* Their beds are made at the level that is read, and its valleys must not undo them. */
TEST(a_plateau_keeps_its_mean_height_too) {
    const World *world =
        test_recipe("{'format': 1, 'geometry': 'sphere', 'height': {'type': "
                    "'landscape', 'only': 'canyon', 'input': {'type': 'tectonics'}}}");
    uint64_t random = 6;
    for (int i = 0; i < 12; i += TEST_STRIDE) {
        const Position place = planet_place(world, 1, 800, 3000, &random);
        const double coarse = mean_of(tile_heights(world, 1, place, 11, 64), 64UL * 64);
        const double fine = mean_of(tile_heights(world, 1, place, 11, 256), 256UL * 256);
        ck_assert_double_eq_tol(coarse, fine, 20);
    }
}

/* At zoom 4 a cell is four samples across. If valleys kept to the cells' middles, the ground would
 * bend up in the inner two columns and down in the outer two. */
TEST(the_great_valleys_do_not_follow_the_cells) {
    enum { SIDE = 256, CELL_SAMPLES = 4 };
    const World *world = test_builtin("planet");
    uint64_t random = 7;
    double in_step = 0, all = 0;
    for (int tile = 0; tile < 9; tile += TEST_STRIDE) {
        const float *heights =
            tile_heights(world, 1, planet_place(world, 1, 600, 9000, &random), 4, SIDE);
        for (int at = 1; at < SIDE * SIDE - 1; at++) {
            if (heights[at] < 50 || at % SIDE == 0 || at % SIDE == SIDE - 1)
                continue;
            const double bend = heights[at - 1] + heights[at + 1] - 2 * heights[at];
            in_step += (at + 1) % CELL_SAMPLES < 2 ? bend : -bend;
            all += fabs(bend);
        }
    }
    ck_assert_double_lt(fabs(in_step), 0.08 * all);
}

/* Closed basins and dunes are counted too, and a tile of zoom 7 often has some. */
TEST(land_drains_at_every_zoom) {
    enum { SIDE = 256, SEEDS = 5, TILES = 3 * SEEDS, ZOOMS = 4 };
    const World *world = test_builtin("planet");
    uint64_t random = 2;
    double shares[ZOOMS][TILES];
    for (int i = 0; i < TILES; i++) {
        const uint64_t seed = 1 + (uint64_t)i * SEEDS / TILES;
        Position place = planet_place(world, seed, i % 3 == 1 ? 1500 : 100, 9000, &random);
        for (int step = 0; step < ZOOMS; step++)
            shares[step][i] =
                ponded_share(tile_heights(world, seed, place, 7 + 3 * step, SIDE), SIDE);
    }
    for (int step = 0; step < ZOOMS; step++)
        ck_assert_double_lt(median(shares[step], TILES), step ? 0.01 : 0.025);
}

/* How often a walk along a row crosses a valley, for each sample. */
static double valley_density(const float *heights, int side) {
    int valleys = 0;
    for (const float *at = heights; at < heights + side * side; at += side)
        for (int x = 1; x < side - 1; x++)
            valleys += at[x] < at[x - 1] && at[x] < at[x + 1];
    return (double)valleys / side / (side - 2);
}

/* Means of finer samples, so that it does not matter which level a latitude reads them from. */
static float *averaged_heights(const World *world, uint64_t seed, Position at, double spacing,
                               int side) {
    enum { FINER = 3 };
    const float *fine = ground_heights(world, seed, ground_grid(at, spacing / FINER, side * FINER));
    float *means = test_memory((size_t)side * side, sizeof *means);
    for (int y = 0; y < side * FINER; y++)
        for (int x = 0; x < side * FINER; x++)
            means[y / FINER * side + x / FINER] += *fine++ / (FINER * FINER);
    return means;
}

/* One landform in one climate, and the same noise on the ground everywhere. */
TEST(slopes_and_streams_are_the_same_at_every_latitude) {
    enum { SIDE = 40, SEEDS = 3, PLACES = 60 };
    const double spacing = 40, latitudes[] = {0, 45, 75};
    const World *world = test_recipe(
        "{'format': 1, 'geometry': 'sphere', 'climate': {'wetness': 0}, 'height':"
        " {'type': 'landscape', 'only': 'alpine', 'input': {'type': 'add', 'inputs': [-900,"
        " {'type': 'perlin', 'scale': 4000, 'tiling': 500000, 'octaves': 2}]}}}");
    double slopes[COUNT_OF(latitudes)] = {0}, densities[COUNT_OF(latitudes)] = {0};
    uint64_t random = 3;
    for (uint64_t seed = 1; seed <= SEEDS; seed++)
        for (size_t i = 0; i < COUNT_OF(latitudes); i++)
            for (int places = 0; places < PLACES;) {
                double latitude = latitudes[i] + random_between(&random, -5, 5);
                Position at = {(int64_t)(random_next(&random) >> 4),
                               sphere_row(latitude * M_PI / 180)};
                /* Higher ground is steeper, so like is compared with like. */
                if (fabsf(*test_heights(world, seed, 40000, samples_at_points(&at, 1)) - 1100) >
                    200)
                    continue;
                const float *heights = averaged_heights(world, seed, at, spacing, SIDE);
                slopes[i] += median_slope(heights, SIDE, spacing);
                densities[i] += valley_density(heights, SIDE);
                places++;
            }
    for (size_t i = 1; i < COUNT_OF(latitudes); i++) {
        ck_assert_double_eq_tol(slopes[i] / slopes[0], 1, 0.1);
        ck_assert_double_eq_tol(densities[i] / densities[0], 1, 0.1);
    }
}

TEST(a_region_keeps_the_rule_and_leaves_the_rest_alone) {
    const World *world = test_recipe(SMALL_LANDSCAPE);
    for (int zoom = 6; zoom <= 20; zoom += 2) {
        expect_one_rule(world, 1, test_tile_at(world_center(world), zoom));
        expect_one_rule(world, 1, test_tile_at(position_from_metres(4400, -100), zoom));
    }
    const World *input =
        test_recipe("{'format': 1, 'geometry': 'sphere', 'height': {'type': 'add', 'inputs': [-90, "
                    "{'type': 'quev', 'centers': [{'height': 1500, 'zoom': 2000}]}]}}");
    ck_assert_float_eq(test_height_at(world, 1, 4600, 0), test_height_at(input, 1, 4600, 0));
    ck_assert_float_ne(test_height_at(world, 1, 1000, 0), test_height_at(input, 1, 1000, 0));
}

/* Large tiles reach each rule's margins, which tiles of 32 samples seldom do. */
TEST(a_large_tile_equals_its_children_on_every_kind_of_land) {
    enum { SIDE = 128 };
    const World *world = test_builtin("planet");
    uint64_t random = 4;
    for (int i = 0; i < 60 / TEST_STRIDE; i++) {
        int zoom = 4 + i % 15;
        TileAddress tile =
            test_tile_at(planet_place(world, 1, i % 4 ? 0 : 1500, 9000, &random), zoom);
        Scene scene = test_scene(world, (LayerOptions){.seed = 1, .size = 2 * SIDE}, tile);
        const float *whole = test_scene_heights(&scene);
        for (uint32_t quarter = 0; quarter < 4; quarter++) {
            uint32_t east = quarter % 2, south = quarter / 2;
            TileAddress child = {zoom + 1, 2 * tile.x + east, 2 * tile.y + south};
            scene = test_scene(world, (LayerOptions){.seed = 1, .size = SIDE}, child);
            const float *part = test_scene_heights(&scene);
            for (uint32_t at = 0; at < SIDE * SIDE; at++)
                EXPECT(part[at] ==
                           whole[(south * SIDE + at / SIDE) * 2 * SIDE + east * SIDE + at % SIDE],
                       "%d/%u/%u differs from its parent at %u, %u", child.zoom, child.x, child.y,
                       at % SIDE, at / SIDE);
        }
    }
}

/* The second pass runs backwards, and keeps no coarse plot from one tile to the next. */
TEST(tiles_are_the_same_in_any_order_and_with_no_room_to_keep_anything) {
    enum { SIDE = 64, TILES = 48 / TEST_STRIDE };
    const World *world = test_builtin("planet");
    uint64_t random = 5;
    Position places[TILES];
    const float *kept[TILES];
    for (int i = 0; i < TILES; i++) {
        /* Rows of six, a kilometre apart. */
        places[i] = i % 6 ? (Position){places[i - 1].x + units_from_metres(1000), places[i - 1].y}
                          : planet_place(world, 1, 100, 9000, &random);
    }
    const size_t seed_bytes = prepared_stats().bytes;
    for (int i = 0; i < TILES; i++)
        kept[i] = tile_heights(world, 1, places[i], 17 + i / 2 % 4, SIDE);
    ck_assert_uint_gt(prepared_stats().bytes, seed_bytes);

    const uint64_t builds = prepared_build_count();
    for (int i = TILES - 1; i >= 0; i--) {
        budget_enter(&(Budget){0});
        tile_heights(world, 1, places[i], 0, SIDE); /* holds the seed */
        prepared_set_limit(0);
        prepared_trim();
        ck_assert_uint_le(prepared_stats().bytes, seed_bytes);
        ck_assert_mem_eq(tile_heights(world, 1, places[i], 17 + i / 2 % 4, SIDE), kept[i],
                         sizeof(float) * SIDE * SIDE);
        budget_leave();
    }
    ck_assert_uint_eq(prepared_build_count(), builds);
}

TEST(a_region_that_cannot_be_made_is_refused) {
    EXPECT_CONTAINS(test_world_error("{'type': 'landscape', 'input': 5, 'x': 100}"),
                    "is needed with x or y");
    EXPECT_CONTAINS(test_world_error("{'type': 'landscape', 'input': 5, 'y': 2e7, 'size': 1e6}"),
                    "past the map's edge");
    EXPECT_CONTAINS(test_world_error("{'type': 'landscape', 'input': 5, 'landforms': {'dune': 1}}"),
                    "dunes");
}
