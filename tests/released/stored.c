/* What users of version 1.0.0 stored opens whole. README.md lists the files. */
#include "support/daemon.h"

#define RELEASED "tests/released/"

static void expect_success(CommandResult result) {
    EXPECT(result.status == 0, "%.2000s", result.output);
}

TEST(a_config_serves_a_recipe_of_each_node_with_the_same_heights) {
    Daemon daemon = daemon_start("--config " RELEASED "config.json");
    expect_success(test_command("sums=$PWD/" RELEASED "tiles.sha256 && cd %s && "
                                "sed 's|.*  \\(.*\\)|url=%s/tiles/\\1?size=32\\noutput=\\1|' $sums "
                                "| curl -sS --fail --create-dirs -K - && "
                                "sha256sum --quiet --strict -c $sums",
                                test_folder(), daemon.url));
    Response tilejson = http_get_ok(&daemon, "/worlds/perlin");
    EXPECT_CONTAINS(tilejson.body, "Ridges");
    EXPECT_CONTAINS(tilejson.body, "https://example.com/terrain/");
    daemon_stop(&daemon);
}

TEST(an_export_folder_resumes) {
    const char *folder = test_format("%s/export", test_folder());
    expect_success(test_command(
        "cp -R " RELEASED "export %s && touch -d 2020-01-01 %s/9/256/256.f32", folder, folder));
    expect_success(test_command("%s export " RELEASED
                                "recipes/erosion.json -o %s/ --tiles 9/256/256 --zoom 9-10 --layer "
                                "height --format f32 --size 32 --seed 42",
                                reliefd_path(), folder));
    expect_success(test_command("sums=$PWD/" RELEASED
                                "export.sha256 && cd %s && sha256sum --quiet --strict -c $sums",
                                folder));
    ck_assert_str_eq(test_command("date -r %s/9/256/256.f32 +%%Y", folder).output, "2020\n");
}
