#include "support/exports.h"

#include <signal.h>

/* Either side of the antimeridian and of the equator. */
#define AREA_QUERY "bbox=150,-10,-170,30&zoom=0-4&size=32"
#define AREA_FLAGS "--bbox 150,-10,-170,30 --zoom 0-4 --size 32"
#define AREA_TILES                                                                                 \
    "0/0/0 1/0/0 1/0/1 1/1/0 1/1/1 2/0/1 2/0/2 2/3/1 2/3/2 3/0/3 3/0/4 3/7/3 3/7/4 4/0/6 4/0/7 "   \
    "4/0/8 4/14/6 4/14/7 4/14/8 4/15/6 4/15/7 4/15/8 "

static const char *tiles_in(const char *folder) {
    return shell_ok("cd %s && find [0-9]* -type f | sed 's/[.].*//' | LC_ALL=C sort | tr '\\n' ' '",
                    folder);
}

static void expect_daemons_tiles(const Daemon *daemon, const char *folder, const char *layer,
                                 const char *extension, const char *query) {
    ck_assert_str_eq(tiles_in(folder), AREA_TILES);
    char *rest = test_format(AREA_TILES);
    for (const char *tile; *(tile = strsep(&rest, " "));)
        expect_same_bytes(read_output(test_format("%s/%s.%s", folder, tile, extension)),
                          bytes_of(http_get_ok(daemon, "/tiles/hills/%s/%s.%s?size=32&%s", layer,
                                               tile, extension, query)),
                          tile);
}

static void unpack_tar(const Daemon *daemon, const char *folder, const char *layer,
                       const char *query) {
    ck_assert_str_eq(shell_ok("mkdir %s && curl -sS --fail '%s/export/hills/%s.tar?" AREA_QUERY
                              "&%s' | tar x -C %s",
                              folder, daemon->url, layer, query, folder),
                     "");
}

static void unpack_mbtiles(const char *archive, const char *folder, const char *extension) {
    shell_ok("sqlite3 %s \"SELECT writefile(printf('%s/%%d/%%d/%%d.%s', zoom_level, tile_column, "
             "(1 << zoom_level) - 1 - tile_row), tile_data) FROM tiles\"",
             archive, folder, extension);
}

TEST(a_tar_holds_the_daemons_tiles_and_says_what_they_are) {
    static const char *const CASES[][4] = {
        {"terrarium", "png", "seed=18446744073709551615",
         "seed=18446744073709551615&compression=small"},
        {"relief", "webp", "format=webp&compression=fast", ""},
        {"height", "r16", "format=r16&grid=vertex", "grid=vertex"},
        {"mesh", "glb", "", ""},
        {"contours", "mvt", "", ""},
    };
    Daemon daemon = daemon_start("--threads 3");
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        unpack_tar(&daemon, CASES[i][0], CASES[i][0], CASES[i][2]);
    ck_assert_double_eq(daemon_metric(&daemon, "reliefd_cache_bytes"), 0);
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        expect_daemons_tiles(&daemon, CASES[i][0], CASES[i][0], CASES[i][1], CASES[i][3]);

    json_t *metadata = read_output_json("terrarium/metadata.json");
    json_t *world = response_json(http_get_ok(&daemon, "/worlds/hills"));
    ck_assert_str_eq(json_string_value(json_object_get(metadata, "encoding")), "terrarium");
    ck_assert_str_eq(json_string_value(json_object_get(metadata, "seed")), "18446744073709551615");
    ck_assert(json_equal(json_object_get(metadata, "recipe"), json_object_get(world, "recipe")));

    shell_ok("reliefd export hills -o folder/ --layer mesh " AREA_FLAGS " && diff -r folder mesh");
    daemon_stop(&daemon);
}

TEST(mbtiles_holds_the_daemons_tiles_and_opens_in_gdal) {
    Daemon daemon = daemon_start("");
    save_response("a.mbtiles",
                  http_get_ok(&daemon, "/export/hills/terrain-rgb.mbtiles?" AREA_QUERY));
    unpack_mbtiles("a.mbtiles", "raster", "png");
    expect_daemons_tiles(&daemon, "raster", "terrain-rgb", "png", "compression=small");
    ck_assert_str_eq(
        shell_ok("sqlite3 a.mbtiles 'PRAGMA integrity_check' \"SELECT value FROM metadata "
                 "WHERE name IN ('bounds', 'encoding', 'format', 'maxzoom') ORDER BY name\""),
        "ok\n-180,-10,180,30\nmapbox\npng\n4\n");

    save_response("b.mbtiles", http_get_ok(&daemon, "/export/hills/contours.mbtiles?" AREA_QUERY));
    unpack_mbtiles("b.mbtiles", "vector", "mvt.gz");
    shell_ok("gunzip -r vector");
    expect_daemons_tiles(&daemon, "vector", "contours", "mvt", "");
    EXPECT_CONTAINS(shell_ok("ogrinfo -so b.mbtiles"), "1: contours");

    static const char *const TYPES[][2] = {{"height --format tif", "image/tiff\n"},
                                           {"mesh", "model/gltf-binary\n"},
                                           {"contours --format geojson", "application/geo+json\n"},
                                           {"contours", "pbf\n"},
                                           {"relief --format webp", "webp\n"}};
    for (size_t i = 0; i < COUNT_OF(TYPES); i++)
        ck_assert_str_eq(
            shell_ok("reliefd export hills -o d.mbtiles --force --tiles 0/0/0 --size 32 --layer %s "
                     ">log; sqlite3 d.mbtiles \"SELECT value FROM metadata WHERE name = 'format'\"",
                     TYPES[i][0]),
            TYPES[i][1]);

    /* GDAL places the tiles by itself, so its picture must equal the region. */
    shell_ok(
        "set -e; export='reliefd export hills --layer terrarium --tiles 5/9-10/11-12 --size 64'\n"
        "$export -o c.mbtiles; $export -o c.tif\n"
        "for file in c.mbtiles c.tif; do\n"
        "  gdal_translate -q -of ENVI -b 1 -b 2 -b 3 -co INTERLEAVE=BIP $file $file.raw\n"
        "done; cmp c.mbtiles.raw c.tif.raw");
    daemon_stop(&daemon);
}

TEST(a_curl_config_fetches_the_same_tiles_and_fails_loudly) {
    Daemon daemon = daemon_start("");
    const char *seed = "seed=%22%5B1-2%5D%0Aoutput%20%7Ba,b%7D%231";
    save_response(
        "config",
        http_get_ok(&daemon, "/export/hills/height.curl?" AREA_QUERY "&format=f32&%s", seed));
    shell_ok("mkdir got && cd got && curl -sS --parallel -K ../config");
    expect_daemons_tiles(&daemon, "got", "height", "f32", seed);
    expect_failure(shell("mkdir bad && cd bad && sed '0,/hills/s//nowhere/' ../config | curl -sS "
                         "--parallel -K -"),
                   22, "404");
    shell_ok("test ! -e bad/0/0/0.f32");

    shell_ok("set -e; mkdir config.tms tar.tms; "
             "query='tiles=3/2/1-2&size=32&scheme=tms&compression=fast'\n"
             "curl -sSf \"%s/export/hills/height.tar?$query\" | tar x -C tar.tms --exclude "
             "metadata.json\n"
             "curl -sSf \"%s/export/hills/height.curl?$query\" | (cd config.tms; curl -sS -K -)\n"
             "diff -r config.tms tar.tms",
             daemon.url, daemon.url);
    expect_same_bytes(read_output("tar.tms/3/2/1.png"),
                      bytes_of(http_get_ok(&daemon, "/tiles/hills/height/3/2/6.png?size=32")),
                      "tms");
    daemon_stop(&daemon);
}

TEST(shards_are_disjoint_and_together_equal_the_whole) {
    shell_ok(
        "set -e; export='reliefd export hills --layer height --range fit " AREA_FLAGS "'\n"
        "$export -o whole; mkdir unpacked\n"
        "for i in 0 1 2 3 4; do $export -o shared --shard $i/5 & jobs=\"$jobs $!\"; done\n"
        "for i in 0 1 2 3 4; do $export -o $i.tar --shard $i/5; tar xf $i.tar -C unpacked; done\n"
        "for job in $jobs; do wait $job; done\n"
        "diff -r whole shared; diff -r whole unpacked");
    ck_assert_str_eq(tiles_in("whole"), AREA_TILES);
    ck_assert_str_eq(shell_ok("for i in 0 1 2 3 4; do tar tf $i.tar | grep -c png; done"),
                     "5\n5\n4\n4\n4\n");
}

TEST(the_bytes_do_not_depend_on_the_number_of_threads) {
    shell_ok("set -e; for n in 1 5; do mkdir $n\n"
             "  for ext in tar pmtiles mbtiles; do reliefd export hills -o $n/a.$ext " AREA_FLAGS
             " --threads $n; done\n"
             "  for ext in png tif; do reliefd export hills -o $n/a.$ext --tiles 4/1/1 --width 90 "
             "--height 1500 --threads $n; done\n"
             "done; diff -r 1 5");
}

/* The export is stopped and let go in turns, so that the kill comes in the middle. On a busy
 * machine it may still get to its last tile, and is then run again. */
TEST(a_killed_folder_resumes_to_the_same_folder) {
    const char *export =
        "reliefd export hills --size 32 --tiles 0/0/0 --zoom 0-5 --compression fast --threads 3";
    shell_ok("%s -o whole", export);
    CommandResult killed =
        shell("for try in $(seq 20); do rm -rf cut; %s -o cut & job=$!\n"
              "  while kill -STOP $job && [ ! -e cut/2/0/0.png ]; do kill -CONT $job; done\n"
              "  kill -KILL $job; wait $job; status=$?\n"
              "  [ -e cut/5/31/0.png ] || exit $status\n"
              "done",
              export);
    ck_assert_int_eq(killed.status, 128 + SIGKILL);
    shell_ok("test -e cut/UNFINISHED && ! diff -r cut whole | grep -v '^Only in' && mkdir -p "
             "cut/5/9 && : >cut/5/9/9.png");
    long kept = strtol(shell_ok("find cut -name '*.png' -size +0 | wc -l"), NULL, 10);
    ck_assert(kept > 0 && kept < 1365);
    EXPECT_CONTAINS(shell_ok("%s -o cut", export), test_format("1365 tiles (%ld were there", kept));
    shell_ok("diff -r cut whole");
}

/* The metadata of release 1.0 has neither `v` nor `water`. */
TEST(a_folder_of_pictures_from_another_release_resumes_with_a_warning) {
    static const char *const LAYERS[] = {"terrarium", "relief"};
    for (size_t i = 0; i < COUNT_OF(LAYERS); i++) {
        const char *export =
            test_format("reliefd export hills --size 32 -o %zu/ --layer %s --tiles", i, LAYERS[i]);
        shell_ok("%s 1/0/0 && sed -i '/^  \"v\":/d; s/,\"water\":\"default\"//' %zu/metadata.json",
                 export, i);
        for (int again = 0; again < 2; again++) {
            const char *printed = shell_ok("%s 1/0-1/0", export);
            EXPECT_CONTAINS(printed, "were there already");
            ck_assert((strstr(printed, "another release drew") != NULL) == (i == 1));
        }
        shell_ok("%s 1/0-1/0 --force", export);
        ck_assert(!strstr(shell_ok("%s 1/0-1/0", export), "warning"));
    }
    shell_ok("reliefd export hills --size 32 -o cover/ --layer cover --tiles 0/0/0");
    expect_failure(
        shell(
            "reliefd export hills --size 32 -o cover/ --layer cover --tiles 0/0/0 --channels sand"),
        1, "begun with channels");
}

TEST(a_folder_never_mixes_settings) {
    static const char *const OTHERS[][2] = {
        {"peaks", "another recipe"},
        {"hills --seed 2", "seed \"1\", not \"2\""},
        {"hills --layer relief", "layer \"terrarium\", not \"relief\""},
        {"hills --format webp", "format"},
        {"hills --water bed", "water"},
        {"hills --scheme tms", "scheme"},
        {"hills --grid vertex", "grid \"center\", not \"vertex\""},
        {"hills --range 0,5", "range"},
    };
    shell_ok("reliefd export hills --seed 1 --size 32 -o out --tiles 2/1/1 && echo mine "
             ">out/2/1/notes.txt && cp -r out before");
    for (size_t i = 0; i < COUNT_OF(OTHERS); i++)
        expect_failure(shell("reliefd export %s %s --size 32 -o out --tiles 2/2/2", OTHERS[i][0],
                             strstr(OTHERS[i][0], "seed") ? "" : "--seed 1"),
                       1, OTHERS[i][1]);
    shell_ok("diff -r out before");

    shell_ok("reliefd export hills --seed 1 --size 32 -o out --tiles 3/4/4");
    ck_assert_str_eq(tiles_in("out"), "2/1/1 2/1/notes 3/4/4 ");
    json_t *metadata = read_output_json("out/metadata.json");
    ck_assert_int_eq(json_integer_value(json_object_get(metadata, "minzoom")), 2);
    ck_assert_int_eq(json_integer_value(json_object_get(metadata, "maxzoom")), 3);
    ck_assert(json_element(metadata, "bounds", 0) == -90 &&
              json_element(metadata, "bounds", 2) == 45);

    shell_ok("echo damaged >out/2/1/1.png && reliefd export hills --seed 1 --size 32 -o out "
             "--tiles 2/1/1 --force && cmp out/2/1/1.png before/2/1/1.png");
    shell_ok("reliefd export hills --seed 2 --size 32 -o out --tiles 1/0/0 --force");
    ck_assert_str_eq(tiles_in("out"), "1/0/0 2/1/notes ");

    shell_ok("mkdir -p photos/12/1 other && echo mine >photos/12/1/5.png && echo {} "
             ">other/metadata.json");
    expect_failure(shell("reliefd export hills -o photos --tiles 12/1/5 --force"), 1,
                   "another folder");
    expect_failure(shell("reliefd export hills -o other --tiles 12/1/5 --force"), 1,
                   "not from reliefd");
    ck_assert_str_eq(shell_ok("cat photos/12/1/5.png other/*"), "mine\n{}\n");
}

TEST(a_dry_run_counts_and_estimates_but_writes_nothing) {
    const char *export = "reliefd export hills -o a.pmtiles --size 32 --tiles 2/1/1 --zoom 2-6";
    const char *start = "a.pmtiles: 341 tiles, about ",
               *estimate = shell_ok("%s --dry-run", export);
    ck_assert_str_eq(shell_ok("ls -A"), "");
    EXPECT(strncmp(estimate, start, strlen(start)) == 0 && strstr(estimate, " kB"), "%s", estimate);
    shell_ok("%s", export);
    ck_assert_double_eq_tol(strtod(estimate + strlen(start), NULL) * 1000 /
                                (double)read_output("a.pmtiles").size,
                            1, 0.15);

    /* (4^25 - 1) / 3 */
    EXPECT_CONTAINS(
        shell_ok("reliefd export hills -o all --size 32 --tiles 0/0/0 --zoom 0-24 --dry-run"),
        "375299968947541 tiles");
    EXPECT_CONTAINS(shell_ok("reliefd export hills -o a.f32 --tiles 0/0/0 --width 50000 --dry-run"),
                    "50000 x 50000 samples, 801.5 m apart, about 10 GB");
}
