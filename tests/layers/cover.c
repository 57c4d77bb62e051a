/* Cover and colour on a plane whose channels the test sets. */
#include "base/scratch.h"
#include "base/simd.h"
#include "layers/items.h"
#include "layers/landcover.h"
#include "support/landscapes.h"
#include "support/worlds.h"

enum { SIZE = 64, COUNT = SIZE * SIZE };

typedef struct {
    Node node;
    float height, rise_north; /* at the place of `scene_at` */
    float channels[CHANNEL_COUNT];
} Site;

static const double NORTH = 5e6; /* about latitude 41 */

static bool sample_site(const Node *node, const Sampling *sampling, const Samples *samples,
                        float *out) {
    (void)sampling;
    const Site *site = (const Site *)node;
    for (size_t i = 0; i < samples->count; i++) {
        out[i] = (float)(site->height +
                         site->rise_north * (metres_north(samples_position(samples, i).y) - NORTH));
        for (int channel = 0; channel < CHANNEL_COUNT; channel++)
            if (samples->channels[channel])
                samples->channels[channel][i] = site->channels[channel];
    }
    return true;
}

static Site *site_with(float temperature, float summer, float rainfall) {
    static const NodeType TYPE = {.name = "site", .size = sizeof(Site), .sample = sample_site};
    Site *site = test_memory(1, sizeof *site);
    *site = (Site){{.type = &TYPE,
                    .low = -MAX_MAGNITUDE,
                    .high = MAX_MAGNITUDE,
                    .channels = CHANNEL_BIT(CHANNEL_COUNT) - 1},
                   .height = 500,
                   .channels = {[CHANNEL_TEMPERATURE] = temperature,
                                [CHANNEL_SUMMER] = summer,
                                [CHANNEL_RAINFALL] = rainfall}};
    return site;
}

static KitBlock paint_block(const Scene *scene, const Grid *window) {
    Error error;
    KitBlock block;
    EXPECT_OK(paint_kit_block(scene, window, &block, &error), error);
    return block;
}

typedef struct {
    double cover[COVER_COUNT], rgb[3];
} Means;

/* Over many windows along a parallel, so that no one patch of the textures decides. */
static Means means_at(const Site *site, double spacing) {
    enum { WINDOWS = 100, SIDE = 8 };
    World *world = test_world("0");
    world->height = &site->node;
    Means means = {0};
    int64_t side = units_from_metres(spacing * SIDE);
    for (int w = 0; w < WINDOWS; w++) {
        Position corner = {WORLD_UNITS / WINDOWS * w, position_from_metres(0, NORTH).y - side / 2};
        Scene scene =
            scene_of_region(world, &(LayerOptions){.seed = 1}, corner, side, side, SIDE, SIDE);
        KitBlock block = paint_block(&scene, &scene.grid);
        for (int i = 0; i < SIDE * SIDE; i++) {
            for (int kind = 0; kind < COVER_COUNT; kind++)
                means.cover[kind] += block.cover[kind][i] / (255.0 * SIDE * SIDE * WINDOWS);
            for (int c = 0; c < 3; c++)
                means.rgb[c] += block.imagery[3 * i + c] / (double)(SIDE * SIDE * WINDOWS);
        }
        scratch_release(0);
    }
    return means;
}

static double share(const Site *site, CoverKind kind) {
    return means_at(site, 10).cover[kind];
}

TEST(each_climate_has_the_cover_that_it_has_on_earth) {
    static const struct {
        const char *like;
        float temperature, summer, rainfall;
        CoverKind kind;
        double least;
    } PLACES[] = {
        {"Manaus", 27, 28, 2300, COVER_FOREST, 0.9},
        {"Kassel", 9, 18, 750, COVER_FOREST, 0.6},
        {"Yeniseysk", -1, 18, 480, COVER_FOREST, 0.6},
        {"Niamey", 29, 34, 540, COVER_GRASS, 0.5},
        {"Karaganda", 4, 21, 300, COVER_GRASS, 0.5},
        {"Tamanrasset", 22, 29, 50, COVER_SOIL, 0.9},
        {"Cambridge Bay", -14, 8, 140, COVER_GRASS, 0.6},
        {"Vostok", -55, -32, 20, COVER_SNOW, 0.99},
    };
    for (size_t i = 0; i < COUNT_OF(PLACES); i++) {
        double got = share(site_with(PLACES[i].temperature, PLACES[i].summer, PLACES[i].rainfall),
                           PLACES[i].kind);
        EXPECT(got > PLACES[i].least, "a climate like that of %s has %g of %s", PLACES[i].like, got,
               COVER_NAMES[PLACES[i].kind]);
    }
}

TEST(cliffs_are_rock_and_shaded_slopes_keep_snow_and_trees) {
    Site *forest = site_with(9, 18, 1200), *peak = site_with(-7, 2, 600),
         *steppe = site_with(8, 20, 380);
    forest->rise_north = peak->rise_north = 2;
    ck_assert_double_gt(share(forest, COVER_ROCK), 0.95);
    ck_assert_double_gt(share(peak, COVER_ROCK), 0.95);
    /* North of the equator, ground that falls to the north is in shade. */
    peak->rise_north = steppe->rise_north = -0.4f;
    double snow = share(peak, COVER_SNOW), trees = share(steppe, COVER_FOREST);
    peak->rise_north = steppe->rise_north = 0.4f;
    ck_assert_double_gt(snow, share(peak, COVER_SNOW) + 0.3);
    ck_assert_double_gt(trees, share(steppe, COVER_FOREST) + 0.1);
}

TEST(water_ice_sand_and_moisture_show_as_their_channels_say) {
    Site *site = site_with(24, 32, 40);
    site->channels[CHANNEL_MOISTURE] = 1;
    ck_assert_double_lt(share(site, COVER_SOIL), 0.3);
    site->channels[CHANNEL_SAND] = 1;
    ck_assert_double_eq_tol(share(site, COVER_SAND), 1, 1e-9);
    site->channels[CHANNEL_WATER] = 1;
    ck_assert_double_eq_tol(share(site, COVER_WATER), 1, 1e-9);
    site = site_with(-15, -1, 200);
    site->height = -3000;
    ck_assert_double_eq_tol(share(site, COVER_WATER), 1, 1e-9);
    site->channels[CHANNEL_ICE] = 1;
    ck_assert_double_eq_tol(share(site, COVER_SNOW), 1, 1e-9);
}

TEST(a_wooded_land_has_the_same_shares_and_colour_from_afar_as_close_up) {
    const Site *site = site_with(12, 21, 520);
    Means near = means_at(site, 0.6);
    ck_assert(near.cover[COVER_FOREST] > 0.2 && near.cover[COVER_FOREST] < 0.8);
    for (int spacing = 6; spacing < 100000; spacing *= 10) {
        Means far = means_at(site, spacing);
        ck_assert_double_eq_tol(far.cover[COVER_FOREST], near.cover[COVER_FOREST], 0.08);
        for (int c = 0; c < 3; c++)
            ck_assert_double_eq_tol(far.rgb[c], near.rgb[c], 8);
    }
}

TEST(colour_runs_from_pale_desert_to_dark_forest_without_a_step) {
    Means last = means_at(site_with(25, 28, 30), 5000);
    ck_assert(last.rgb[0] > 170 && last.rgb[0] > last.rgb[1] && last.rgb[1] > last.rgb[2]);
    for (int step = 1; step <= 48; step++) {
        Means next = means_at(site_with(25, 28, 30 * powf(1.1f, (float)step)), 5000);
        for (int c = 0; c < 3; c++)
            ck_assert_double_eq_tol(next.rgb[c], last.rgb[c], 12);
        last = next;
    }
    ck_assert(last.rgb[1] < 85 && last.rgb[1] > last.rgb[0] && last.rgb[1] > last.rgb[2]);
}

static void expect_same_block(const KitBlock *part, const KitBlock *whole, int column, int row,
                              const Grid *window) {
    for (size_t y = 0; y < (size_t)window->rows; y++) {
        size_t columns = (size_t)window->columns, at = (y + (size_t)row) * SIZE + (size_t)column;
        EXPECT(!memcmp(part->imagery + 3 * y * columns, whole->imagery + 3 * at, 3 * columns),
               "imagery differs under %s", simd_name(simd_level()));
        for (int kind = 0; kind < COVER_COUNT; kind++)
            EXPECT(!memcmp(part->cover[kind] + y * columns, whole->cover[kind] + at, columns),
                   "cover differs under %s", simd_name(simd_level()));
    }
}

static void expect_points_agree(const Scene *scene, const KitBlock *block) {
    enum { POINTS = 50, APART = 79 };
    Position points[POINTS];
    float *on_grid[COVER_COUNT], *at_points[COVER_COUNT];
    Samples grid = samples_on_grid(scene->grid), list = samples_at_points(points, POINTS);
    for (size_t i = 0; i < POINTS; i++)
        points[i] = samples_position(&grid, i * APART);
    for (int kind = 0; kind < COVER_COUNT; kind++) {
        on_grid[kind] = test_memory(COUNT, sizeof(float));
        at_points[kind] = test_memory(POINTS, sizeof(float));
    }
    Error error;
    Sampling sampling = scene_sampling(scene, &error);
    EXPECT_OK(cover_sample(scene->world, &sampling, &grid, scene->grid.step_x, on_grid) &&
                  cover_sample(scene->world, &sampling, &list, scene->grid.step_x, at_points),
              error);
    for (int kind = 0; kind < COVER_COUNT; kind++)
        for (size_t i = 0; i < POINTS; i++) {
            EXPECT(at_points[kind][i] == on_grid[kind][i * APART], "%s differs at a point",
                   COVER_NAMES[kind]);
            EXPECT(fabs(block->cover[kind][i * APART] - 255.0 * at_points[kind][i]) <= 1.01,
                   "%s differs as a byte", COVER_NAMES[kind]);
        }
}

TEST(cover_adds_up_and_keeps_the_one_rule) {
    const World *worlds[] = {test_builtin("islands"), test_recipe(SMALL_LANDSCAPE)};
    static const int ZOOMS[] = {0, 12, 17};
    SimdLevel best = simd_level();
    for (size_t n = 0; n < COUNT_OF(worlds) * COUNT_OF(ZOOMS); n++) {
        const World *world = worlds[n / COUNT_OF(ZOOMS)];
        Scene scene = test_scene(world, (LayerOptions){.seed = world->seed, .size = SIZE},
                                 test_tile_at(world_center(world), ZOOMS[n % COUNT_OF(ZOOMS)]));
        KitBlock whole = paint_block(&scene, &scene.grid);
        for (int i = 0; i < COUNT; i++) {
            int sum = 0;
            for (int kind = 0; kind < COVER_COUNT; kind++)
                sum += whole.cover[kind][i];
            EXPECT(sum == 255, "the weights add up to %d", sum);
        }
        expect_points_agree(&scene, &whole);
        Error error;
        for (SimdLevel level = SIMD_SCALAR; level < SIMD_COUNT; level++)
            if (simd_select(simd_name(level), &error)) {
                Grid window = grid_window(&scene.grid, 13, 21, 37, 43);
                window.origin.x += WORLD_UNITS;
                KitBlock part = paint_block(&scene, &window);
                expect_same_block(&part, &whole, 13, 21, &window);
            }
        EXPECT_OK(simd_select(simd_name(best), &error), error);
        scratch_release(0);
    }
}

typedef struct {
    FeatureSink sink;
    size_t count;
} Counter;

static bool count_feature(FeatureSink *sink, const Feature *feature, Error *error) {
    (void)feature, (void)error;
    ((Counter *)sink)->count++;
    return true;
}

static double count_items(const Site *site, const char *keys) {
    World *world = test_recipe(test_format("{'format': 1, 'height': {'type': 'landscape', 'input': "
                                           "1}, 'items': [{'kind': 'a', 'spacing': 40 %s}]}",
                                           keys));
    world->height = &site->node;
    Scene scene = test_scene(world, (LayerOptions){.size = 32}, (TileAddress){14, 99, 6000});
    Counter counter = {{count_feature}, 0};
    Error error;
    EXPECT_OK(item_features(&scene, &counter.sink, &error), error);
    scratch_release(0);
    return (double)counter.count;
}

TEST(items_follow_the_cover_and_the_climate_and_keep_out_of_water) {
    Site *forest = site_with(27, 28, 3000), *desert = site_with(22, 29, 20);
    double all = count_items(forest, "");
    ck_assert_double_eq_tol(count_items(forest, ", 'cover': {'forest': 0.5}") / all, 0.5, 0.04);
    ck_assert_double_eq(count_items(desert, ", 'cover': {'forest': 1}"), 0);
    ck_assert_double_eq(count_items(forest, ", 'temperature': [20, 40], 'rainfall': [1000, 9000]"),
                        all);
    ck_assert_double_eq_tol(count_items(forest, ", 'temperature': [26, 40]") / all, 1 / 3.0, 0.04);
    ck_assert_double_eq(count_items(forest, ", 'temperature': [0, 26.9]"), 0);
    ck_assert_double_eq(count_items(desert, ", 'rainfall': [21, 500]"), 0);
    forest->height = 1;
    ck_assert_double_eq(count_items(forest, ""), all);
    forest->channels[CHANNEL_DEPTH] = 0.1f;
    ck_assert_double_eq(count_items(forest, ""), 0);
}
