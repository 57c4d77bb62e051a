#include "support/relief.h"
#include "support/worlds.h"

/* Samples across a grid, and the finer ones across each of them. */
enum { SIDE = 48, FINER = 8, FINE_SIDE = SIDE * FINER };

/* A square of samples round the origin, `spacing` metres apart. */
static float *square_of(const World *world, uint64_t seed, int side, double spacing) {
    double half = (side - 1) * spacing / 2;
    int64_t step = units_from_metres(spacing);
    return test_heights(
        world, seed, spacing,
        samples_on_grid((Grid){position_from_metres(-half, half), step, step, side, side}));
}

/* The node of a grid with SIDE by SIDE samples that lie as square_of's do. */
static const char *grid_of(const float *heights, double spacing) {
    double half = SIDE * spacing / 2;
    test_write_file("map.f32", heights, sizeof(float) * SIDE * SIDE);
    return test_format("{'type': 'grid', 'file': 'map.f32', 'grid': 'center', 'crs': 'EPSG:3857', "
                       "'extent': [%f, %f, %f, %f]}",
                       -half, -half, half, half);
}

static World *amplified(const float *heights, double spacing, const char *keys) {
    return test_world(
        test_format("{'type': 'amplify', 'input': %s%s}", grid_of(heights, spacing), keys));
}

/* `shape` takes samples east and south of the middle. */
static float *heights_from(double shape(double x, double y)) {
    float *heights = test_memory((size_t)SIDE * SIDE, sizeof *heights);
    for (int row = 0; row < SIDE; row++)
        for (int column = 0; column < SIDE; column++)
            heights[row * SIDE + column] =
                (float)shape(column - (SIDE - 1) / 2.0, row - (SIDE - 1) / 2.0);
    return heights;
}

static float *averaged(const float *fine) {
    float *means = test_memory((size_t)SIDE * SIDE, sizeof *means);
    for (int row = 0; row < FINE_SIDE; row++)
        for (int column = 0; column < FINE_SIDE; column++)
            means[row / FINER * SIDE + column / FINER] +=
                fine[row * FINE_SIDE + column] / (FINER * FINER);
    return means;
}

static double rms_difference(const float *a, const float *b, int side) {
    double sum = 0;
    for (int i = 0; i < side * side; i++)
        sum += (double)(a[i] - b[i]) * (a[i] - b[i]);
    return sqrt(sum) / side;
}

static double range_of(const float *heights, int side) {
    float low = INFINITY, high = -INFINITY;
    for (int i = 0; i < side * side; i++)
        low = MIN(low, heights[i]), high = MAX(high, heights[i]);
    return high - low;
}

/* From 0 to 1, and eight to twenty samples across. */
static double hills(double x, double y) {
    return 0.5 + 0.3 * sin(0.31 * x + 0.1 * y) * cos(0.37 * y) + 0.15 * sin(0.7 * x - 0.45 * y + 1);
}

static float *hills_of_height(float height) {
    float *heights = heights_from(hills);
    for (int i = 0; i < SIDE * SIDE; i++)
        heights[i] *= height;
    return heights;
}

TEST(land_that_was_averaged_down_gets_its_means_and_its_slopes_back) {
    const World *land =
        test_world("{'type': 'landscape', 'size': 200000, 'cells': 16, 'relief': 0.8, 'input': "
                   "{'type': 'add', 'inputs': "
                   "[-200, {'type': 'quev', 'centers': [{'height': 2600, 'zoom': 60000}]}]}}");
    for (int spacing = 30; spacing <= 90; spacing += 60) {
        const float *real = square_of(land, 1, FINE_SIDE, spacing), *means = averaged(real);
        const float *made = square_of(amplified(means, spacing * FINER, ""), 1, FINE_SIDE, spacing);
        const float *plain =
            square_of(test_world(grid_of(means, spacing * FINER)), 1, FINE_SIDE, spacing);
        double error = rms_difference(averaged(made), means, SIDE) / range_of(real, FINE_SIDE);
        double slope = median_slope(real, FINE_SIDE, spacing);
        double ours = median_slope(made, FINE_SIDE, spacing) / slope,
               bilinear = median_slope(plain, FINE_SIDE, spacing) / slope;
        /* For its range, this land is rougher than the real patches of docs/amplify.md. */
        EXPECT(error < 0.012, "at %d m, means are off by %g of the range", spacing, error);
        EXPECT(fabs(ours - 1) < 0.25 && bilinear < 0.75,
               "at %d m, the slope is %g of the real one, and the grid's is %g", spacing, ours,
               bilinear);
    }
}

TEST(every_source_from_5_m_to_40_km_gets_detail_and_keeps_its_means) {
    static const float SOURCES[][2] = {{5, 10}, {30, 60}, {250, 400}, {2000, 1500}, {40000, 3000}};
    for (size_t i = 0; i < COUNT_OF(SOURCES); i++) {
        const float spacing = SOURCES[i][0], height = SOURCES[i][1],
                    *means = hills_of_height(height);
        const World *world = amplified(means, spacing, "");
        const float *made = square_of(world, 1, FINE_SIDE, spacing / FINER);
        double error = rms_difference(averaged(made), means, SIDE) / height;
        double by_seed =
            rms_difference(made, square_of(world, 2, FINE_SIDE, spacing / FINER), FINE_SIDE) /
            height;
        EXPECT(error < 0.01 && by_seed > 0.001,
               "from %g m, means are off by %g, and seeds differ by %g", spacing, error, by_seed);
    }
}

TEST(there_is_new_detail_down_to_half_a_metre) {
    const World *world = amplified(hills_of_height(100), 30, "");
    int64_t step = units_from_metres(0.5);
    Samples samples = samples_on_grid((Grid){position_from_metres(0, 0), step, step, 64, 64});
    ck_assert_double_gt(rms_difference(test_heights(world, 1, 0.5, samples),
                                       test_heights(world, 1, 1, samples), 64),
                        0.002);
}

TEST(detail_is_a_factor_and_landforms_change_it) {
    const float *means = hills_of_height(300);
    const float *none = square_of(amplified(means, 200, ", 'detail': 0"), 1, 128, 25);
    const float *usual = square_of(amplified(means, 200, ""), 1, 128, 25);
    const float *twice = square_of(amplified(means, 200, ", 'detail': 2"), 1, 128, 25);
    double size = rms_difference(usual, none, 128);
    ck_assert_double_eq_tol(rms_difference(twice, none, 128) / size, 2, 0.01);
    const char *deep = ", 'only': 'hills', 'landforms': {'hills': {'relief': 4}}";
    const char *shallow = ", 'only': 'hills', 'landforms': {'hills': {'relief': 0}}";
    ck_assert_double_gt(
        rms_difference(square_of(amplified(means, 200, deep), 1, 128, 25), none, 128),
        1.1 * rms_difference(square_of(amplified(means, 200, shallow), 1, 128, 25), none, 128));
}

/* It winds from north to south. */
static double valley_line(double y) {
    return 3 * sin(y / 4);
}

static double valley(double x, double y) {
    return 500 - 6 * y + 25 * fabs(x - valley_line(y));
}

TEST(a_valley_stays_where_it_is_and_still_drains) {
    const float *made =
        square_of(amplified(heights_from(valley), 100, ""), 1, FINE_SIDE, 100.0 / FINER);
    for (int row = 2 * FINER; row < FINE_SIDE - 2 * FINER; row++) {
        int lowest = 0;
        for (int column = 0; column < FINE_SIDE; column++)
            lowest =
                made[row * FINE_SIDE + column] < made[row * FINE_SIDE + lowest] ? column : lowest;
        double x = (lowest + 0.5) / FINER - SIDE / 2.0, y = (row + 0.5) / FINER - SIDE / 2.0;
        EXPECT(fabs(x - valley_line(y)) < 1, "the bottom is at %g, not %g", x, valley_line(y));
    }
    ck_assert_double_lt(ponded_share(made, FINE_SIDE), 0.01);
}

TEST(at_its_own_spacing_and_coarser_it_is_the_grid) {
    const float *means = hills_of_height(300);
    const World *world = amplified(means, 100, ""), *grid = test_world(grid_of(means, 100));
    for (int spacing = 100; spacing < 1000; spacing *= 3)
        ck_assert_mem_eq(square_of(world, 1, SIDE, spacing), square_of(grid, 1, SIDE, spacing),
                         sizeof(float) * SIDE * SIDE);
}

static double gentle_slope(double x, double y) {
    return 300 + 0.4 * x + 0.2 * y;
}

TEST(eight_bit_terraces_are_gone_near_and_far) {
    /* Steps of 4 m, so each tread is nine samples wide. */
    float *stored = heights_from(gentle_slope);
    for (int i = 0; i < SIDE * SIDE; i++)
        stored[i] = 4 * rintf(stored[i] / 4);
    /* A corner that is far higher gives the file the range of 8 bits. */
    stored[1] = 1000;
    const World *world = amplified(stored, 30, ""), *grid = test_world(grid_of(stored, 30));
    const double truth = atan(hypot(0.4, 0.2) / 30) * 180 / M_PI;
    for (int finer = 1; finer <= 4; finer *= 4) {
        const int side = SIDE / 2 * finer;
        const double spacing = 30.0 / finer;
        ck_assert_double_lt(median_slope(square_of(grid, 1, side, spacing), side, spacing),
                            truth / 10);
        const float *made = square_of(world, 1, side, spacing);
        ck_assert_double_eq_tol(median_slope(made, side, spacing), truth, truth / 4);
        for (int i = 0; i < side * side; i++) {
            int row = i / side;
            double x = (i % side + 0.5) / finer - SIDE / 4.0, y = (row + 0.5) / finer - SIDE / 4.0;
            EXPECT(fabs(made[i] - gentle_slope(x, y)) < 1.5, "%g is not %g", made[i],
                   gentle_slope(x, y));
        }
    }
}

static const double LAKE_LEVEL = 123.4f;

/* With a lake in its middle, a sea bed round it, and a lone rock. */
static double island(double x, double y) {
    double out = hypot(x, y);
    if (out < 5)
        return LAKE_LEVEL;
    return x == 20.5 && y == 20.5 ? 3 : 16 * (17 - out) + 60 * (hills(x, y) - 0.5);
}

static double island_in_flat_sea(double x, double y) {
    return MAX(island(x, y), 0);
}

TEST(coasts_stay_and_flat_water_is_flat) {
    enum { ODD = 7 }; /* so that one finer sample lies on each sample's centre */
    for (int has_bed = 0; has_bed < 2; has_bed++) {
        const float *means = heights_from(has_bed ? island : island_in_flat_sea);
        const float *made = square_of(amplified(means, 100, ""), 1, SIDE * ODD, 100.0 / ODD);
        for (int row = 1; row < SIDE - 1; row++)
            for (int column = 1; column < SIDE - 1; column++) {
                const float *mean = means + row * SIDE + column;
                const float *centre =
                    made + (row * ODD + ODD / 2) * SIDE * ODD + column * ODD + ODD / 2;
                EXPECT((*mean > 0) == (*centre > 0), "%g became %g at %d, %d", *mean, *centre,
                       column, row);
                if (*mean != 0 && *mean != LAKE_LEVEL)
                    continue;
                bool is_open = mean[1] == *mean && mean[SIDE] == *mean && mean[SIDE + 1] == *mean;
                for (int y = 0; y <= (is_open ? ODD : 0); y++)
                    for (int x = 0; x <= (is_open ? ODD : 0); x++)
                        EXPECT(centre[y * SIDE * ODD + x] == *mean, "water at %g is %.9g at %d, %d",
                               *mean, centre[y * SIDE * ODD + x], column, row);
            }
    }
}

TEST(it_meets_the_grid_at_the_edge_and_adds_nothing_beyond) {
    const float *means = hills_of_height(300);
    const World *world = amplified(means, 100, ""), *grid = test_world(grid_of(means, 100));
    const double edge = SIDE * 100 / 2.0;
    for (int y = -2000; y < 2000; y += 370) {
        ck_assert_float_eq_tol(test_height_at(world, 1, edge - 0.5, y),
                               test_height_at(grid, 1, edge - 0.5, y), 0.05);
        ck_assert_float_eq(test_height_at(world, 1, edge + 0.5, y), 0);
    }
}

TEST(only_a_grid_can_be_amplified) {
    EXPECT_CONTAINS(test_world_error("{'type': 'amplify', 'input': {'type': 'perlin'}}"),
                    "height.input: must be a grid node, not perlin");
    EXPECT_CONTAINS(test_world_error("{'type': 'amplify', 'input': 5}"), "must be a grid node");
}

TEST(the_one_rule_holds_however_the_grid_lies) {
    static const struct {
        const char *geometry, *place;
        double x, y; /* on its coast */
    } CASES[] = {
        {"flat", "'crs': 'EPSG:3857', 'extent': [-700, -700, 700, 700]", 490, 0},
        {"sphere", "'crs': 'EPSG:4326', 'extent': [179.8, 59.9, 180.2, 60.1]", WORLD_METRES / 2,
         8415000},
        {"sphere", "'crs': 'EPSG:32632', 'extent': [400000, 5000000, 404000, 5004000]", 864300,
         5647800},
        {"sphere", "'crs': 'EPSG:4326', 'extent': [-180, -90, 180, 90]", 6e6, 1e6},
    };
    test_write_file("map.f32", heights_from(island_in_flat_sea), sizeof(float) * SIDE * SIDE);
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const World *world = test_recipe(
            test_format("{'format': 1, 'geometry': '%s', 'height': {'type': 'amplify', 'input': "
                        "{'type': 'grid', 'file': 'map.f32', 'grid': 'center', %s}}}",
                        CASES[i].geometry, CASES[i].place));
        for (int zoom = (int)i; zoom <= 22; zoom += 5)
            expect_one_rule(world, (uint64_t)zoom,
                            test_tile_at(position_from_metres(CASES[i].x, CASES[i].y), zoom));
    }
}

/* Plots have margins, and a margin that is too thin shows only at some sizes and places. */
TEST(any_window_has_the_bits_of_the_whole) {
    enum { WHOLE = 160, WINDOW = 9 };
    float *means = hills_of_height(300);
    uint64_t random = 1;
    for (int i = 0; i < SIDE * SIDE; i++)
        means[i] += (float)(random_next(&random) % 4000) / 100;
    for (int spacing = 86; spacing < 170; spacing += 40) {
        const World *world = amplified(means, spacing, "");
        for (int level = 20; level <= 23; level++) {
            int64_t step = WORLD_UNITS >> level;
            Grid whole = {position_from_metres(-1500, 1500), step, step, WHOLE, WHOLE};
            const float *all =
                test_heights(world, 1, metres_from_units(step), samples_on_grid(whole));
            for (int n = 0; n < 20; n++) {
                int x = (int)(random_next(&random) % (WHOLE - WINDOW)),
                    y = (int)(random_next(&random) % (WHOLE - WINDOW));
                const float *part =
                    test_heights(world, 1, metres_from_units(step),
                                 samples_on_grid(grid_window(&whole, x, y, WINDOW, WINDOW)));
                for (int i = 0; i < WINDOW * WINDOW; i++)
                    EXPECT(part[i] == all[(y + i / WINDOW) * WHOLE + x + i % WINDOW],
                           "sample %d of the window at %d, %d differs at level %d, from %d m", i, x,
                           y, level, spacing);
            }
        }
    }
}
