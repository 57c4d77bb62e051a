/* The files of a site, and its choice of area and zoom. tests/clients opens it in a browser. */
#include "support/exports.h"
#include "support/worlds.h"

static double megabytes_in(const char *printed) {
    char *unit;
    const char *about = strstr(printed, "about ");
    EXPECT(about, "%s", printed);
    double number = strtod(about + strlen("about "), &unit);
    return number * (strncmp(unit, " GB", 3) == 0 ? 1000 : 1);
}

TEST(a_site_holds_the_archives_of_its_layers_and_a_dry_run_gives_its_size) {
    const char *site = "reliefd export hills -o a/b/ --site --bbox 3,46,4,47 --zoom 9 --seed 5";
    double estimate = megabytes_in(shell_ok("%s --dry-run", site));
    ck_assert_str_eq(shell_ok("ls -A"), "");
    shell_ok("%s", site);
    ck_assert_double_eq_tol(atof(shell_ok("cat a/b/* | wc -c")) / 1e6, estimate, 0.05 * estimate);
    shell_ok(
        "set -e; export='reliefd export hills --bbox 3,46,4,47 --zoom 0-9 --seed 5'\n"
        "$export -o h.pmtiles --water surface; cmp h.pmtiles a/b/heights.pmtiles\n"
        "$export -o p.pmtiles --layer relief --format webp; cmp p.pmtiles a/b/picture.pmtiles");
    expect_failure(shell("%s", site), 1, "a/b/heights.pmtiles exists; --force");
    shell_ok("%s --force --layer imagery && ! cmp p.pmtiles a/b/picture.pmtiles", site);
}

TEST(the_automatic_zoom_is_the_last_that_stays_under_500_mb) {
    /* Rough ground makes large tiles, so the limit comes within a few zooms. */
    test_write_text("rough.json",
                    test_json("{'format': 1, 'height': {'type': 'add', 'inputs': [15000, {'type': "
                              "'perlin', 'scale': 9000, 'tiling': 9000, 'octaves': 1}]}}"));
    const char *site = "reliefd export rough.json -o a/ --site --dry-run --layer hillshade "
                       "--format png --compression fast --detail full --precision full";
    const char *printed = shell_ok("%s", site);
    EXPECT_CONTAINS(printed, "a site of -180,-85.051,180,85.051 at zooms 0-");
    ck_assert_double_lt(megabytes_in(printed), 500);
    int zoom = atoi(strstr(printed, "zooms 0-") + strlen("zooms 0-"));
    ck_assert_double_gt(megabytes_in(shell_ok("%s --tiles 0/0/0 --zoom %d", site, zoom + 1)), 400);
}

TEST(a_small_worlds_site_covers_the_view_that_it_opens_on) {
    test_write_text(
        "hill.json",
        test_json("{'format': 1, 'center': [0, 0, 16], 'height': {'type': 'quev', "
                  "'centers': [{'x': 0, 'y': 0, 'height': 90, 'base': 2, 'exponent': 2, "
                  "'zoom': 200}]}}"));
    /* Three tiles of zoom 16 are 0.01648 degrees, and samples of zoom 17 are 1.2 m apart. */
    EXPECT_CONTAINS(shell_ok("reliefd export hill.json -o a/ --site --dry-run --format png"),
                    "a site of -0.0082397,-0.0082397,0.0082397,0.0082397 at zooms 0-17");
}

TEST(a_site_that_fails_leaves_no_file) {
    expect_failure(shell("prlimit --fsize=900000 reliefd export hills -o a/ --site --zoom 0"), 1,
                   "File too large");
    ck_assert_str_eq(shell_ok("ls -A a"), "");
    static const char *const CASES[][2] = {
        {"-o a.zip", "a site is a folder"},
        {"-o a/ --layer contours", "drapes a picture"},
        {"-o a/ --layer terrarium", "drapes a picture"},
        {"-o a/ --grid vertex", "grid=vertex"},
        {"-o a/ --shard 0/2 --zoom 1", "made whole"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        expect_failure(shell("reliefd export hills --site %s", CASES[i][0]), 2, CASES[i][1]);
}
