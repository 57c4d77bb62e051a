/* Runs the commands in the manual as they stand there, against a daemon of its own. */
#include "support/exports.h"
#include "support/images.h"

static void run_commands(const char *page, const char *address) {
    const char *script =
        test_command("sed -n '/^```sh$/,/^```$/{/^```/d;s|localhost:8080|%s|g;p}' %s", address,
                     page)
            .output;
    EXPECT_CONTAINS(script, "reliefd export");
    test_write_text("script", script);
    shell_ok("PARALLEL_HOME=\"$PWD\" bash -euo pipefail script </dev/null");
}

static void expect_png(const char *name, int width, int depth) {
    Bytes file = read_output(name);
    Image image = decode_png(file.bytes, file.size);
    ck_assert(image.width == width && image.depth == depth);
}

TEST(the_export_page_does_what_it_says) {
    Daemon daemon = daemon_start("");
    run_commands("docs/export.md", daemon.url);
    daemon_stop(&daemon);
    ck_assert_str_eq(shell_ok("find world -name '*.png' | wc -l"), "64\n");
    expect_png("world/3/7/7.png", 256, 8);
    expect_png("10/522/362.png", 256, 8);
    expect_png("valley.png", 1009, 16);
    shell_ok("set -e; diff -r alps site; diff -r site/10 shared/10; test -d shared/11\n"
             "[ \"$(find 8 9 10 | sort)\" = \"$(cd alps; find 8 9 10 | sort)\" ]\n"
             "ls peaks-height.tif alps.tif alps.tif.json alps.pmtiles contours.mbtiles\n"
             "test ! -e planet.pmtiles");
}

/* The last pod's arguments, as Kubernetes would expand them. */
TEST(the_indexed_job_has_a_shard_for_each_pod) {
    const char *page = test_command("cat docs/export.md").output;
    const char *arguments = strstr(page, "args: "), *completions = strstr(page, "completions: ");
    ck_assert(arguments && completions);
    long pods = strtol(strchr(completions, ' '), NULL, 10);
    json_t *list = json_loads(strchr(arguments, '['), JSON_DISABLE_EOF_CHECK, NULL);
    const char *command = test_format("INDEX() { echo %ld; }; reliefd", pods - 1);
    for (size_t i = 0; i < json_array_size(list); i++)
        command = test_format("%s \"%s\"", command, json_string_value(json_array_get(list, i)));
    json_decref(list);
    EXPECT_CONTAINS(command, test_format("$(INDEX)/%ld\"", pods));
    EXPECT_CONTAINS(shell_ok("%s --dry-run --size 32", command), " tiles, about ");
}

TEST(the_engine_examples_have_the_sizes_that_the_page_gives) {
    static const struct {
        const char *name;
        int side;
    } FILES[] = {
        {"unity.raw", 1025}, {"unreal.png", 1009}, {"godot.r16", 1024}, {"colours.png", 1008}};
    run_commands("docs/engines.md", "");
    for (size_t i = 0; i < COUNT_OF(FILES); i++) {
        json_t *sidecar = read_output_json(test_format("%s.json", FILES[i].name));
        ck_assert_int_eq(json_integer_value(json_object_get(sidecar, "width")), FILES[i].side);
        ck_assert_int_eq(json_integer_value(json_object_get(sidecar, "height")), FILES[i].side);
        ck_assert_double_eq_tol(json_element(sidecar, "spacing", 0), 10, 1e-9);
    }
    ck_assert_uint_eq(read_output("unity.raw").size, 1025 * 1025 * 2);
    expect_png("unreal.png", 1009, 16);
    ck_assert_mem_eq(read_output("blender.glb").bytes, "glTF", 4);
}
