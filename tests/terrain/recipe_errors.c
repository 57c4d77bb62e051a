#include "support/worlds.h"
#include "terrain/prepared.h"

static void expect_refused(const char *node, const char *message) {
    const char *error = test_world_error(node);
    EXPECT_CONTAINS(error, test_json(message));
}

static const char *error_of_text(const void *text, size_t size) {
    Error error;
    EXPECT(!world_load(test_write_file("mine.json", text, size), &error), "it was accepted");
    return test_format("%s", error.message);
}

static void expect_file_refused(const char *recipe, const char *message) {
    const char *error = error_of_text(test_json(recipe), strlen(recipe));
    EXPECT_CONTAINS(error, "/mine.json: ");
    EXPECT_CONTAINS(error, test_json(message));
}

TEST(errors_give_the_path_and_what_is_allowed) {
    static const char *const CASES[][2] = {
        {"{'type': 'add', 'inputs': [1, {'type': 'perlin', 'octaves': 33}]}",
         "$.height.inputs[1].octaves: must be a whole number from 1 to 32, not 33"},
        {"{'type': 'quev', 'centers': [{}, {'base': 1}]}",
         "$.height.centers[1].base: must be a number from 1.001 to 1000000000, not 1"},
        {"{'type': 'quev', 'centers': [{'exponent': 0}]}", "exponent: must be a number from 0.1"},
        {"{'type': 'quev', 'centers': [[0, 0]]}", "centers[0]: must be an object, not [0, 0]"},
        {"{'type': 'quev', 'scatter': {'zoom': [9, 3]}}",
         "$.height.scatter.zoom: must be a number or [low, high]"},
        {"{'type': 'quev'}", "needs 'centers', 'scatter' or both"},
        {"{'type': 'islands', 'blobs': [{'peak': 2}]}", "$.height.blobs[0].peak: must be"},
        {"{'type': 'islands', 'blobs': [{'x': 50001}]}", "within -50000 to 50000, not 50001"},
        {"{'type': 'islands', 'scatter': {'spacing': 5}}", "spacing: must be a number from 50000"},
        {"{'type': 'islands', 'x': 1, 'scatter': {}}", "leave out x and y"},
        {"{'type': 'islands', 'cells': '9'}", "from 1 to 1000000, not '9'"},
        {"{'type': 'grid'}", "$.height.file: is required"},
        {"{'type': 'add', 'inputs': []}", "must have 1 to 64 entries, not 0"},
        {"{'type': 'add', 'inputs': [null]}", "$.height.inputs[0]: must be"},
        {"{'type': 'blend', 'inputs': [1, 2], 'mask': 0, 'low': 1}", "must be above low"},
        {"{'type': 'clamp', 'input': 1, 'min': 5, 'max': 4}", "max: must be a number from 5"},
        {"{'type': 'curve', 'input': 1, 'points': [[1, 0], [1, 5]]}", "inputs must rise"},
        {"{'type': 'curve', 'input': 1, 'points': [[1, 0], 2]}", "entry 1 must be [input, output]"},
        {"{'type': 'terrace', 'input': 1, 'step': 0}", "step: must be a number from 0.001"},
        {"{'type': 'warp', 'input': 1, 'x': 0}", "$.height.y: is required"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        expect_refused(CASES[i][0], CASES[i][1]);
}

TEST(a_typo_gets_the_nearest_name) {
    static const char *const CASES[][2] = {
        {"{'type': 'island'}", "islands"},
        {"{'typ': 'perlin'}", "type"},
        {"{'type': 'perlin', 'persistance': 1}", "persistence"},
        {"{'type': 'quev', 'centres': []}", "centers"},
        {"{'type': 'quev', 'scatter': {'heigth': 1}}", "height"},
        {"{'type': 'islands', 'surface': 'Cells'}", "cells"},
        {"{'type': 'islands', 'blobs': [{'sharpnes': 0}]}", "sharpness"},
        {"{'type': 'grid', 'file': 'a.png', 'encoding': 'gray'}", "grey"},
        {"{'type': 'grid', 'file': 'a.png', 'extend': []}", "extent"},
        {"{'type': 'add', 'input': [1]}", "inputs"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        expect_refused(CASES[i][0], test_format("did you mean '%s'?", CASES[i][1]));
}

TEST(errors_in_a_file_name_it) {
    expect_file_refused("{'format': 2, 'height': 1}", "$.format: 2 needs a newer reliefd");
    expect_file_refused("{'format': 1}", "$.height: is required");
    expect_file_refused("{'format': 1, 'height': 1, 'titel': ''}", "did you mean 'title'?");
    expect_file_refused("{'format': 1, 'height': 1, 'range': [5, 5]}", "$.range: must be");
    expect_file_refused("{'format': 1, 'height': 1, 'center': [0, 89, 2]}", "$.center: must be");
    expect_file_refused("{'format': 1,\n 'height': 1,\n}", "line 3, column 1");
    expect_file_refused("{'format': 1, 'height': 1,}", "no trailing comma");
    expect_file_refused("{'format': 1, // flat\n 'height': 1}", "no comments");
    expect_file_refused("{'format': 1, 'height': 1, 'height': 2}", "duplicate");
}

TEST(a_recipe_saved_on_windows_is_the_same_world) {
    const char *text =
        test_json("{'format': 1,\r\n 'height': {'type': 'quev', 'scatter': {}}}\r\n");
    size_t length = strlen(text);
    uint8_t *wide = test_memory(length + 1, 2);
    wide[0] = 0xff, wide[1] = 0xfe;
    for (size_t i = 0; i < length; i++)
        wide[2 * i + 2] = (uint8_t)text[i];
    const char *paths[] = {test_write_text("bom.json", test_format("\xef\xbb\xbf%s", text)),
                           test_write_file("utf16.json", wide, 2 * length + 2)};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        Error error;
        World *world = world_load(paths[i], &error);
        EXPECT_OK(world, error);
        ck_assert_str_eq(world->fingerprint,
                         test_world("{'scatter': {}, 'type': 'quev'}")->fingerprint);
        world_release(world);
    }
}

static const char *repeated(const char *text, int count) {
    char *list = test_memory((size_t)count, strlen(text) + 1), *end = list;
    for (int i = 0; i < count; i++)
        end = stpcpy(stpcpy(end, i ? "," : ""), text);
    return list;
}

static const char *sum_of(const char *node, int count) {
    return test_format("{'type': 'add', 'inputs': [%s]}", repeated(node, count));
}

TEST(depth_and_node_count_are_limited) {
    const char *node = "1";
    for (int depth = 1; depth < MAX_NODE_DEPTH; depth++)
        node = sum_of(node, 1);
    ck_assert_float_eq(test_height_at(test_world(node), 1, 0, 0), 1);
    expect_refused(sum_of(node, 1), "nodes may nest at most 24 deep");
    ck_assert_float_eq(test_height_at(test_world(sum_of(sum_of("1", 50), 5)), 1, 0, 0), 250);
    expect_refused(sum_of(sum_of("1", 63), 4), "at most 256 nodes");
}

TEST(size_work_and_memory_are_limited_before_any_work) {
    expect_refused("{'type': 'multiply', 'inputs': [1e5, 1e5, 0]}", "could reach");
    expect_refused("{'type': 'warp', 'input': 1, 'x': 2e6, 'y': 0}", "could shift by 2e+06 m");
    expect_refused("{'type': 'islands', 'cells': 1000001}", "from 1 to 1000000");
    expect_refused("{'type': 'islands', 'cells': 1000000, 'blobs': [{'kind': 'sharp', "
                   "'count': 500}]}",
                   "Use fewer cells, blobs or variants");
    expect_refused("{'type': 'islands', 'cells': 100000, 'scatter': {'variants': 300}}",
                   "a seed would need");
    expect_refused("{'type': 'quev', 'scatter': {'zoom': 1e7}}", "its bells would reach");
    expect_refused("{'type': 'quev', 'scatter': {'spacing': 100}}", "30 times the spacing");
    expect_refused(test_format("{'type': 'quev', 'centers': [%s]}", repeated("{}", 100001)),
                   "must have 0 to 100000 entries");
    expect_refused(test_format("{'type': 'quev', 'centers': [%s]}", repeated("{}", 6000)),
                   "octaves of noise; the limit is 20000");
    const char *node = "{'type': 'perlin'}";
    for (int i = 0; i < 4; i++)
        node = test_format("{'type': 'warp', 'input': %s, 'x': 1, 'y': {'type': 'perlin'}}", node);
    expect_refused(node, "octaves of noise; the limit is 20000");
    ck_assert_uint_eq(prepared_build_count(), 0);
    ck_assert(test_world("{'type': 'islands', 'cells': 1000000}")->seed_bytes < 100 * MEGABYTE);
}

TEST(a_seed_that_seems_a_slip_is_a_warning_or_on_a_sphere_an_error) {
    const World *world = test_recipe("{'format': 1, 'seed': '42 ', 'height': 1}");
    ck_assert_uint_eq(world->recipe.warnings.count, 1);
    EXPECT_CONTAINS(world->recipe.warnings.messages[0], "$.seed: \"42 \"");
    Error error;
    const char *json =
        test_json("{'format': 1, 'geometry': 'sphere', 'seed': '42.0', 'height': 1}");
    ck_assert_ptr_null(world_parse(json, strlen(json), NULL, &error));
    EXPECT_CONTAINS(error.message, "$.seed: \"42.0\"");
}
