#include "support/exports.h"
#include "support/worlds.h"

static void write_dem(const char *name, int height) {
    shell_ok(
        "gdal_create -q -outsize 16 16 -ot Int16 -burn %d -a_srs EPSG:32633 -a_ullr 499000 1000 "
        "501000 -1000 %s",
        height, name);
}

TEST(an_imported_file_is_served_where_it_lies) {
    write_dem("dem.tif", 700);
    shell_ok("mkdir worlds");
    EXPECT_CONTAINS(shell_ok("reliefd import dem.tif -o worlds/place.json"), "copied dem.tif");
    json_t *recipe = read_output_json("worlds/place.json");
    ck_assert_double_eq_tol(json_element(recipe, "center", 0), 15, 1e-5);
    ck_assert_double_eq_tol(json_element(recipe, "center", 1), 0, 1e-5);
    ck_assert_str_eq(json_string_value(json_object_get(json_object_get(recipe, "height"), "type")),
                     "amplify");
    Daemon daemon = daemon_start(test_format("--worlds %s/worlds", test_folder()));
    json_t *point = response_json(http_get(&daemon, "/height/place?lon=15&lat=0"));
    ck_assert_double_eq_tol(json_number_value(json_object_get(point, "height")), 700, 1);
    daemon_stop(&daemon);
}

TEST(import_copies_only_what_it_must_and_replaces_nothing) {
    shell_ok("mkdir data worlds");
    write_dem("data/dem.tif", 700);
    write_dem("worlds/dem.tif", 800);
    shell_ok("reliefd import data/dem.tif -o above.json && test ! -e dem.tif && reliefd check "
             "above.json");
    Bytes before = read_output("worlds/dem.tif");
    expect_failure(shell("reliefd import data/dem.tif -o worlds/a.json"), 1,
                   "another file has that name");
    expect_same_bytes(read_output("worlds/dem.tif"), before, "the file in the way");

    shell_ok("reliefd export hills --layer height --tiles 9/260/180 --size 32 -o data/hills.png && "
             "reliefd import data/hills.png -o worlds/b.json && test -e worlds/hills.png.json");
    ck_assert_double_eq_tol(json_element(read_output_json("worlds/b.json"), "center", 0),
                            260.5 / 512 * 360 - 180, 1e-5);
}
