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
    shell_ok(
        "set -e; diff -r alps site; diff -r site/10 shared/10; test -d shared/11\n"
        "[ \"$(find 8 9 10 | sort)\" = \"$(cd alps; find 8 9 10 | sort)\" ]\n"
        "ls peaks-height.tif alps.tif alps.tif.json alps.pmtiles contours.mbtiles\n"
        "ls square.tif cloud.tif public/index.html; test ! -e planet.pmtiles; test ! -e whole");
    expect_png("globe.png", 512, 8);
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

TEST(the_engines_page_makes_its_kits) {
    Daemon daemon = daemon_start("");
    run_commands("docs/engines.md", daemon.url);
    daemon_stop(&daemon);
    shell_ok(
        "set -e; for kit in level peaks-kit tile-0 tile-1 scene; do unzip -q $kit -d $kit; done\n"
        "ls peaks-kit/height.r16 scene/level.glb; ! grep '\"warnings\": \\[\"' */kit.json");
    expect_png("level/height.png", 1009, 16);
    /* The page names every file of a kit, and every number to type. */
    const char *page = test_command("cat docs/engines.md").output;
    char *names = (char *)shell_ok(
        "reliefd export peaks -o godot.zip --engine godot --width 64 >/dev/null; unzip -q "
        "godot.zip -d godot\n"
        "ls scene | sed 's/cover_\\(.*\\).png/\\1/'\n"
        "grep -h '\"import\"' */kit.json | grep -o '\"[a-z_0-9]*\":' | tr -d '\":'");
    for (const char *name; *(name = strsep(&names, "\n"));)
        EXPECT(strstr(page, test_format("`%s`", name)), "the page lacks %s", name);
}
