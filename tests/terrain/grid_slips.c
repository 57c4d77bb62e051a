/* Files that `grid` could misread without a word, and its own exports. */
#include "base/mercator.h"
#include "support/exports.h"
#include "support/worlds.h"
#include "terrain/grid/facts.h"

static const char *recipe_of(const char *geometry, const char *file, const char *keys) {
    return test_json(
        test_format("{'format': 1, 'geometry': '%s', 'height': {'type': 'grid', 'file': '%s'%s}}",
                    geometry, file, keys));
}

static World *flat_of(const char *file, const char *keys) {
    return test_recipe(recipe_of("flat", file, keys));
}

/* "" if there is none. */
static const char *warning_of(const char *file, const char *keys) {
    return flat_of(file, keys)->recipe.warnings.messages[0];
}

/* A warning in a flat world, and an error on a sphere. */
static void expect_doubt(const char *file, const char *keys, const char *part) {
    EXPECT_CONTAINS(warning_of(file, keys), part);
    const char *recipe = recipe_of("sphere", file, keys);
    Error error;
    ck_assert(!world_parse(recipe, strlen(recipe), test_folder(), &error));
    EXPECT_CONTAINS(error.message, part);
}

static void expect_corners(const char *file, const char *keys, const float *heights) {
    const World *world = flat_of(file, keys);
    ck_assert_str_eq(world->recipe.warnings.messages[0], "");
    for (int i = 0; i < 4; i++)
        ck_assert_float_eq(test_height_at(world, 1, i % 2 ? 5e4 : -5e4, i < 2 ? 5e4 : -5e4),
                           heights[i]);
}

TEST(the_wrong_sign_or_byte_order_is_doubted_and_the_right_one_reads) {
    static const float HEIGHTS[] = {-5, 100, 200, 1300};
    test_write_file("signed.raw", "\xfb\xff\x64\0\xc8\0\x14\x05", 8);
    test_write_file("N46E007.hgt", "\xff\xfb\0\x64\0\xc8\x05\x14", 8);
    test_write_file("big.r16", "\0\xfb\x01\x04\x01\xf8\x02\x02", 8);
    test_write_file("big.f32", "\xc0\xa0\0\0\x42\xc8\0\0\x43\x48\0\0\x44\xa2\x80\0", 16);
    test_write_file("void.raw", "\0\x80\x64\0\xc8\0\x14\x05", 8);
    expect_doubt("signed.raw", ", 'range': [0, 65535]", "\"encoding\": \"i16\" with no \"range\"");
    expect_doubt("void.raw", ", 'nodata': -32768", "\"encoding\": \"i16\"");
    expect_doubt("big.r16", "", "\"encoding\": \"r16be\"");
    expect_doubt("big.f32", "", "\"encoding\": \"f32be\"");
    EXPECT_CONTAINS(warning_of("N46E007.hgt", ", 'encoding': 'r16'"), "\"encoding\": \"i16be\"");

    expect_corners("signed.raw", ", 'encoding': 'i16'", HEIGHTS);
    expect_corners("big.f32", ", 'encoding': 'f32be'", HEIGHTS);
    expect_corners("N46E007.hgt", ", 'extent': [-5e4, -5e4, 5e4, 5e4]", HEIGHTS);
    expect_corners("void.raw", ", 'encoding': 'i16', 'outside': -5", HEIGHTS);
    expect_corners("big.r16", ", 'encoding': 'r16be', 'range': [0, 65535]",
                   (float[]){251, 260, 504, 514});
    /* What was read before is read the same. */
    ck_assert_float_eq(test_height_at(flat_of("signed.raw", ", 'range': [0, 65535]"), 1, -5e4, 5e4),
                       65531);
}

TEST(the_largest_float_may_be_named_as_nodata) {
    test_write_file("map.f32", (float[]){-3.4028235e+38f, 1, 2, 3}, 16);
    expect_corners("map.f32", ", 'nodata': -3.4028235e+38", (float[]){0, 1, 2, 3});
}

static void write_hills(const char *name, int columns, int rows, int step) {
    uint16_t *samples = test_memory((size_t)columns * rows, sizeof *samples);
    for (int row = 0; row < rows; row++)
        for (int i = 0; i < columns; i++)
            samples[row * columns + i] =
                (uint16_t)((int)(32000 + 30000 * sin(i / 9.0) * cos(row / 13.0)) / step * step);
    test_write_file(name, samples, (size_t)columns * rows * sizeof *samples);
}

TEST(an_oblong_raw_file_is_doubted_and_sound_ones_are_not) {
    write_hills("oblong.r16", 128, 32, 1);
    expect_doubt("oblong.r16", "", "looks like 128 x 32 samples and not 64 x 64");
    ck_assert_str_eq(warning_of("oblong.r16", ", 'columns': 128"), "");
    static const int STEPS[] = {1, 256, 257};
    for (size_t i = 0; i < COUNT_OF(STEPS); i++) {
        write_hills("square.r16", 64, 64, STEPS[i]);
        const World *world = flat_of("square.r16", ", 'range': [0, 65535]");
        ck_assert_str_eq(world->recipe.warnings.messages[0], "");
        ck_assert_double_eq(grid_facts(world->height).step, STEPS[i]);
    }
}

TEST(an_extent_in_degrees_needs_its_crs) {
    test_write_file("map.f32", (float[]){1, 2, 3, 4}, 16);
    expect_doubt("map.f32", ", 'extent': [7, 46, 8, 47]", "\"crs\": \"EPSG:4326\"");
    ck_assert_str_eq(warning_of("map.f32", ", 'extent': [7, 46, 8, 47], 'crs': 'EPSG:3857'"), "");
    const World *world = flat_of("map.f32", ", 'extent': [179, 40, -179, 60], 'crs': 'epsg:4326'");
    ck_assert_float_eq_tol(
        test_height_at(world, 1, metres_from_longitude(-179.5), metres_from_latitude(55)),
        1 + 0.75 + 2 * 0.25, 1e-5);
}

TEST(on_a_sphere_feather_is_in_ground_metres) {
    float ones[21 * 21];
    for (size_t i = 0; i < COUNT_OF(ones); i++)
        ones[i] = 1;
    test_write_file("map.f32", ones, sizeof ones);
    double y = metres_from_latitude(60);
    const World *world = test_recipe(recipe_of(
        "sphere", "map.f32",
        test_format(", 'extent': [0, %.9f, 2000, %.9f], 'feather': 200", y - 1000, y + 1000)));
    ck_assert_float_eq_tol(test_height_at(world, 1, 200, y), 0.5, 1e-4);
}

TEST(enclosed_holes_can_be_filled) {
    test_write_text(
        "map.asc",
        "NCOLS 5\r\nNROWS 4\r\nXLLCENTER 0\r\nYLLCENTER 0\r\nCELLSIZE 10\r\n"
        "NODATA_VALUE -9999\r\n"
        "0 1 2 3 4\r\n10 -9999 nan 13 14\r\n20 21 -9999 23 -9999\r\n30 31 32 33 34,5\r\n");
    const World *filled = flat_of("map.asc", ", 'crs': '3857', 'holes': 'fill', 'outside': -1");
    ck_assert_float_eq_tol(test_height_at(filled, 1, 10, 20), 11, 1e-4);
    ck_assert_float_eq_tol(test_height_at(filled, 1, 20, 20), 12, 1e-4);
    ck_assert_float_eq_tol(test_height_at(filled, 1, 20, 10), 22, 1e-4);
    ck_assert_float_eq_tol(test_height_at(filled, 1, 40, 10), -1, 1e-4);
    ck_assert_float_eq_tol(test_height_at(filled, 1, 40, 0), 34.5, 1e-4);
    EXPECT_CONTAINS(warning_of("map.asc", ""), "names no coordinate system");
}

TEST(a_broken_ascii_grid_is_refused_with_the_cause) {
    static const char *const CASES[][2] = {
        {"cellsize 1\n1 2\n3 x", "line 7: \"x\" is not a number"},
        {"cellsize 1\n1 2\n3", "is cut short"},
        {"cellsize 1\n1 2\n3 4\n5", "line 8: there are more than the 2 x 2 numbers"},
        {"1 2\n3 4", "no valid cellsize"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        test_write_text("map.asc",
                        test_format("ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\n%s", CASES[i][0]));
        EXPECT_CONTAINS(test_world_error("{'type': 'grid', 'file': 'map.asc'}"), CASES[i][1]);
    }
}

static void export_hills(const char *layer, const char *file, const char *options) {
    shell_ok("reliefd export hills --layer %s --tiles 9/260/180 --size 32 --detail full "
             "%s -o %s",
             layer, options, file);
}

TEST(a_picture_in_another_encoding_is_doubted) {
    export_hills("terrarium", "terrarium.png", "");
    export_hills("terrain-rgb", "rgb.png", "");
    export_hills("relief", "relief.png", "");
    expect_doubt("terrarium.png", ", 'sidecar': false", "\"encoding\": \"terrarium\"");
    expect_doubt("relief.png", ", 'sidecar': false", "is in colour");
    EXPECT_CONTAINS(warning_of("rgb.png", ", 'sidecar': false, 'encoding': 'terrarium'"),
                    "\"encoding\": \"terrain-rgb\"");
    EXPECT_CONTAINS(test_world_error("{'type': 'grid', 'file': 'relief.png', 'sidecar': true}"),
                    "holds no heights");
}

TEST(an_export_reads_back_to_the_same_heights_in_the_same_place) {
    const World *hills = test_builtin("hills");
    double step16 = (hills->range[1] - hills->range[0]) / 65535;
    const struct {
        const char *layer, *file;
        double tolerance;
    } FILES[] = {{"height", "a.tif", 0},        {"height", "a.f32", 0},
                 {"height", "a.png", step16},   {"height", "a.r16", step16},
                 {"terrain-rgb", "b.png", 0.1}, {"terrarium", "b.webp", 1}};
    for (size_t i = 0; i < 2 * COUNT_OF(FILES); i++) {
        bool vertex = i % 2;
        const char *file = test_format("%d%s", vertex, FILES[i / 2].file);
        export_hills(FILES[i / 2].layer, file, vertex ? "--grid vertex" : "");
        const World *copy = flat_of(file, strstr(file, ".tif") ? "" : ", 'sidecar': true");
        ck_assert_str_eq(copy->recipe.warnings.messages[0], "");
        LayerOptions options = {.seed = hills->seed,
                                .size = 32,
                                .grid = vertex ? GRID_VERTEX : GRID_CENTER,
                                .detail = DETAIL_FULL};
        Scene original = test_scene(hills, options, (TileAddress){9, 260, 180});
        Scene again = test_scene(copy, options, (TileAddress){9, 260, 180});
        const float *expected = test_scene_heights(&original),
                    *heights = test_scene_heights(&again);
        for (size_t k = 0; k < grid_count(&original.grid); k++)
            EXPECT(fabsf(heights[k] - expected[k]) <= FILES[i / 2].tolerance,
                   "%s has %.9g for %.9g", file, heights[k], expected[k]);
    }
    /* A flat world must ask, since it read these files before there were sidecars. */
    EXPECT_CONTAINS(warning_of("0a.png", ""), "\"sidecar\": true");
    ck_assert_double_le(flat_of("0a.png", "")->height->high, 1000);
    ck_assert_double_eq(test_recipe(recipe_of("sphere", "0a.png", ""))->height->high,
                        flat_of("0a.png", ", 'sidecar': true")->height->high);
}

TEST(a_damaged_sidecar_is_not_ignored_in_silence) {
    test_write_file("map.f32", (float[]){1, 2, 3, 4}, 16);
    test_write_text("map.f32.json", "{\"generator\": \"reliefd\",}");
    EXPECT_CONTAINS(warning_of("map.f32", ""), "line 1");
    EXPECT_CONTAINS(test_world_error("{'type': 'grid', 'file': 'map.f32', 'sidecar': true}"),
                    "its sidecar, map.f32.json: line 1");
}

TEST(an_export_of_the_globe_in_degrees_reads_back) {
    static const char *const FILES[] = {"center.tif", "vertex.tif", "center.f32", "vertex.f32"};
    const char *recipe =
        test_json("{'format': 1, 'geometry': 'sphere', 'height': {'type': 'perlin', "
                  "'tiling': 9000000, 'octaves': 2}}");
    test_write_text("globe.json", recipe);
    const World *original = test_recipe(recipe);
    for (size_t i = 0; i < COUNT_OF(FILES); i++) {
        int vertex = FILES[i][0] == 'v';
        shell_ok("reliefd export globe.json --layer height --crs EPSG:4326 --bbox -180,-90,180,90 "
                 "--width %d "
                 "--height %d --grid %.6s --detail full -o %s",
                 72 + vertex, 36 + vertex, FILES[i], FILES[i]);
        const World *copy = test_recipe(recipe_of("sphere", FILES[i], ""));
        for (int k = 1; k < 36; k++) {
            double inset = vertex ? 0 : 2.5;
            double x = metres_from_longitude(-190 + 10 * k + inset),
                   y = metres_from_latitude(90 - 5 * k - inset);
            ck_assert_float_eq_tol(test_height_at(copy, 1, x, y), test_height_at(original, 1, x, y),
                                   0.5);
        }
    }
}
