#include "base/scratch.h"
#include "support/globe.h"
#include "terrain/climate/climate.h"
#include "terrain/sketch/plane.h"
#include "terrain/sphere.h"

enum { SIDE = 512, COUNT = SIDE * SIDE, SEEDS = 5 };

/* From ETOPO5 (NOAA), by area. */
static const double EARTH_QUARTILES[] = {190, 450, 1060}, EARTH_SEA_DEPTH = 3670;

static float *heights_of(const World *world, uint64_t seed) {
    return test_heights(world, seed, WORLD_METRES / SIDE, samples_on_grid(test_world_grid(SIDE)));
}

/* The share of the square's true area with heights above `low`, up to `high`. */
static double share_between(const float *heights, float low, float high) {
    Grid grid = test_world_grid(SIDE);
    double within = 0, all = 0;
    for (size_t row = 0; row < COUNT; row += SIDE) {
        double area = test_area_at(&grid, row);
        for (size_t i = row; i < row + SIDE; i++)
            within += heights[i] > low && heights[i] <= high ? area : 0;
        all += area * SIDE;
    }
    return within / all;
}

static void expect_earthlike_sea(const float *heights, uint64_t seed) {
    double sea = share_between(heights, -INFINITY, 0), depth = 0;
    for (int level = 100; level < 11000; level += 200)
        depth += 200 * share_between(heights, -INFINITY, (float)-level) / sea;
    double shelf = share_between(heights, -200, 0) / sea,
           abyss = share_between(heights, -6000, -3000) / sea;
    EXPECT(fabs(depth / EARTH_SEA_DEPTH - 1) < 0.15 && shelf > 0.04 && shelf < 0.13 && abyss > 0.65,
           "seed %d: mean depth %.0f, shelf %.3f, abyss %.2f", (int)seed, depth, shelf, abyss);
    EXPECT(share_between(heights, -INFINITY, -6500) > 0, "seed %d has no trench", (int)seed);
}

/* Adds the land's shares of the five main climates. */
static void add_climates(const float *heights, uint64_t seed, double shares[5]) {
    Error error = {0};
    ClimateGround ground = {{0, 1, 23.4, NAN}, true, seed, test_world_grid(SIDE), heights};
    Climate *climate = climate_solve(&ground, &error);
    Samples samples = samples_on_grid(ground.grid);
    float *classes = test_memory(COUNT, sizeof *classes);
    EXPECT_OK(climate && climate_read(climate, &samples, heights, 0,
                                      &(ClimateValues){.koppen = classes}, &error),
              error);
    climate_free(climate);
    for (size_t i = 0; i < COUNT; i++)
        if (heights[i] > 0)
            shares[(classes[i] > 4) + (classes[i] > 8) + (classes[i] > 17) + (classes[i] > 29)] +=
                test_area_at(&ground.grid, i);
}

TEST(five_seeds_have_the_figures_of_earth) {
    const World *world = test_sphere("{'type': 'tectonics'}");
    double below[3][2] = {{0}}, climates[5] = {0};
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        const float *heights = heights_of(world, seed);
        double land = share_between(heights, 0, INFINITY);
        EXPECT(fabs(land - 0.29) < 0.015, "seed %d has %.3f land", (int)seed, land);
        EXPECT(share_between(heights, 3000, INFINITY) > 0.002 * land, "seed %d has no high belt",
               (int)seed);
        for (int q = 0; q < 3; q++)
            for (int side = 0; side < 2; side++)
                below[q][side] +=
                    share_between(heights, 0, (float)(EARTH_QUARTILES[q] * (side ? 1.35 : 0.65))) /
                    land / SEEDS;
        expect_earthlike_sea(heights, seed);
        add_climates(heights, seed, climates);
    }
    for (int q = 0; q < 3; q++)
        EXPECT(below[q][0] < 0.25 * (q + 1) && below[q][1] > 0.25 * (q + 1),
               "quartile %d is not within 35%% of Earth's", q + 1);
    double land = climates[0] + climates[1] + climates[2] + climates[3] + climates[4];
    for (int i = 0; i < 5; i++)
        EXPECT(climates[i] > 0.08 * land && climates[i] < 0.4 * land, "climate %c covers %.2f",
               'A' + i, climates[i] / land);
}

TEST(the_share_of_land_holds_at_the_limits) {
    static const struct {
        double land;
        int plates;
    } CASES[] = {{0.02, 4}, {0.02, 40}, {0.6, 40}, {0.9, 4}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const World *world = test_sphere(test_format(
            "{'type': 'tectonics', 'land': %g, 'plates': %d}", CASES[i].land, CASES[i].plates));
        double land = share_between(heights_of(world, i), 0, INFINITY);
        EXPECT(fabs(land - CASES[i].land) < 0.03, "%.3f land for %g", land, CASES[i].land);
    }
}

TEST(most_land_is_in_a_few_continents_and_high_ground_in_young_belts) {
    const World *world = test_sphere("{'type': 'tectonics'}");
    Samples samples = samples_on_grid(test_world_grid(SIDE));
    float *orogeny = samples.channels[CHANNEL_OROGENY] = test_memory(COUNT, sizeof(float));
    float *folding = samples.channels[CHANNEL_FOLDING] = test_memory(COUNT, sizeof(float));
    float *volcanism = samples.channels[CHANNEL_VOLCANISM] = test_memory(COUNT, sizeof(float));
    Plane land = {SIDE, SIDE, test_heights(world, 1, WORLD_METRES / SIDE, samples)};
    Error error = {0};
    int count, large = 0;
    const int *labels = plane_label(&land, &count, &error);
    double *areas = test_memory((size_t)count, sizeof *areas), all = 0, in_large = 0;
    double high = 0, young = 0, old = 0, volcanic = 0;
    for (size_t i = 0; i < COUNT; i++) {
        double area = labels[i] < 0 ? 0 : test_area_at(&samples.grid, i);
        areas[MAX(labels[i], 0)] += area;
        all += area;
        high += land.values[i] > 3000;
        young += land.values[i] > 3000 && orogeny[i] > 0.3f;
        old += area * (folding[i] > 0.6f && orogeny[i] < 0.25f);
        volcanic += area * (volcanism[i] > 0.5f);
    }
    for (int i = 0; i < count; i++) {
        large += areas[i] > 0.03 * all;
        in_large += areas[i] > 0.03 * all ? areas[i] : 0;
    }
    scratch_release(0);
    EXPECT(large >= 2 && large <= 9 && in_large > 0.8 * all && count > 50,
           "%d of %d masses hold %.2f", large, count, in_large / all);
    EXPECT(young > 0.9 * high && old > 0.02 * all && volcanic > 0.01 * all && volcanic < 0.15 * all,
           "young %.2f, old %.3f, volcanic %.3f", young / high, old / all, volcanic / all);
}

TEST(mountains_scales_the_ranges_and_leaves_the_coasts) {
    const float *none = heights_of(test_sphere("{'type': 'tectonics', 'mountains': 0}"), 1);
    const float *twice = heights_of(test_sphere("{'type': 'tectonics', 'mountains': 2}"), 1);
    ck_assert(share_between(none, 3000, INFINITY) == 0 &&
              share_between(twice, 3000, INFINITY) > 0.02);
    ck_assert(fabs(share_between(none, 0, INFINITY) - share_between(twice, 0, INFINITY)) < 0.01);
}

TEST(it_keeps_the_rule_and_has_no_seam_at_the_antimeridian_or_a_pole) {
    const World *world = test_sphere("{'type': 'tectonics'}");
    uint64_t random = 3;
    for (int zoom = 0; zoom <= MAX_ZOOM; zoom += 3) {
        int64_t x = (int64_t)(random_next(&random) >> 4), y = (int64_t)(random_next(&random) >> 4);
        expect_one_rule(world, 1, test_tile_at((Position){x, y}, zoom));
    }
    for (int latitude = -80; latitude <= 80; latitude += 4)
        ck_assert_float_eq_tol(test_value_at(world, CHANNEL_COUNT, 179.99999, latitude),
                               test_value_at(world, CHANNEL_COUNT, -179.99999, latitude), 5);
    Position near_pole = test_place(0, 89.9999);
    ck_assert_float_eq_tol(*test_heights(world, 1, 1e6, samples_at_points(&near_pole, 1)),
                           test_value_at(world, CHANNEL_COUNT, 0, 89.9999), 5);
    for (int pole = -1; pole <= 1; pole += 2)
        for (int longitude = -170; longitude < 180; longitude += 20)
            ck_assert_float_eq_tol(test_value_at(world, CHANNEL_COUNT, longitude, pole * 89.9999),
                                   test_value_at(world, CHANNEL_COUNT, 180, pole * 89.9999), 5);
}
