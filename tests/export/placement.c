/* Where samples lie: center and spacing, longitude and latitude, and a COG's overviews. */
#include "base/mercator.h"
#include "export/export.h"
#include "support/exports.h"
#include "support/plans.h"
#include "support/worlds.h"

#define SPHERE                                                                                     \
    "{'format': 1, 'geometry': 'sphere', 'height': {'type': 'perlin', 'scale': 900, 'tiling': "    \
    "900000}}"

static double height_at(const Daemon *daemon, const char *world, double lon, double lat) {
    json_t *reply =
        response_json(http_get_ok(daemon, "/height/%s?lon=%.12f&lat=%.12f", world, lon, lat));
    return json_number_value(json_object_get(reply, "height"));
}

static float sample_of(Response response, size_t index) {
    float value;
    ck_assert_uint_lt(index, response.size / sizeof value);
    memcpy(&value, response.body + index * sizeof value, sizeof value);
    return value;
}

static void read_extent(Response response, double edges[4]) {
    char *text = (char *)response_header(response, "X-Extent");
    for (int i = 0; i < 4; i++)
        edges[i] = strtod(text + (i > 0), &text);
}

TEST(center_and_spacing_give_world_metres_in_a_flat_world) {
    Daemon daemon = daemon_start("");
    Response response = http_get_ok(
        &daemon,
        "/export/peaks/height.f32?center=3.5,60&spacing=7.5&width=21&height=11&detail=full");
    ck_assert_str_eq(response_header(response, "X-Samples"), "21,11");
    ck_assert_str_eq(response_header(response, "X-Spacing"), "7.5,7.5");
    double edges[4], x = metres_from_longitude(3.5), y = metres_from_latitude(60);
    read_extent(response, edges);
    const double expected[] = {x - 78.75, y - 41.25, x + 78.75, y + 41.25};
    for (int i = 0; i < 4; i++)
        ck_assert_double_eq_tol(edges[i], expected[i], 1e-5);
    ck_assert_double_eq_tol(sample_of(response, 5 * 21 + 10), height_at(&daemon, "peaks", 3.5, 60),
                            0.001);

    /* Each pair names the same samples or tiles. `peaks` opens on 3.5, 46.5. */
    static const char *const SAME[][2] = {
        {"height.f32?spacing=30&width=8", "height.f32?center=3.5,46.5&spacing=30&width=8&height=8"},
        {"height.f32?extent=0,0,1000,500&spacing=50", "height.f32?extent=0,0,1000,500&width=20"},
        {"height.f32?center=0,0&spacing=50&width=21&grid=vertex&shift=1,-1",
         "height.f32?extent=500,500,1500,1500&width=21&grid=vertex"},
        {"height.tar?center=0,0&spacing=80&width=10&size=32",
         "height.tar?extent=-400,-400,400,400&zoom=14&size=32"},
        {"height.f32?bbox=3.3,%2046.4,%203.7,%2046.6&width=9",
         "height.f32?bbox=3.3,46.4,3.7,46.6&width=9"},
    };
    for (size_t i = 0; i < COUNT_OF(SAME); i++)
        expect_same_bytes(bytes_of(http_get_ok(&daemon, "/export/peaks/%s", SAME[i][0])),
                          bytes_of(http_get_ok(&daemon, "/export/peaks/%s", SAME[i][1])),
                          SAME[i][0]);
    response = http_get_ok(&daemon, "/export/peaks/mesh.glb?center=0,0&spacing=50&width=20");
    ck_assert_str_eq(response_header(response, "X-Extent"),
                     "-500.000000,-500.000000,500.000000,500.000000");
    daemon_stop(&daemon);
}

TEST(spacing_is_in_ground_metres_on_a_sphere) {
    static const double LATITUDES[] = {0, 45, -70, 88};
    Daemon daemon = daemon_start("");
    const char *world = inline_recipe(SPHERE);
    for (size_t i = 0; i < COUNT_OF(LATITUDES); i++) {
        double latitude = LATITUDES[i], edges[4];
        Response response = http_get_ok(
            &daemon,
            "/export/%s/height.f32?center=180,%g&spacing=20&width=101&grid=vertex&detail=full",
            world, latitude);
        ck_assert_str_eq(response_header(response, "X-Spacing"), "20,20");
        ck_assert_str_eq(response_header(response, "X-Warning"), "");
        read_extent(response, edges);
        double north = latitude_from_metres(edges[3]), east = longitude_from_metres(edges[2]);
        double radians = (east - longitude_from_metres(edges[0])) * M_PI / 180;
        ck_assert_double_eq_tol(radians * EARTH_RADIUS * cos(latitude * M_PI / 180), 2000, 0.01);
        ck_assert_double_eq_tol(
            (north - latitude_from_metres(edges[1])) * M_PI / 180 * EARTH_RADIUS, 2000, 0.02);
        ck_assert_double_eq_tol(sample_of(response, 100), height_at(&daemon, world, east, north),
                                0.001);
    }
    Response wide =
        http_get_ok(&daemon, "/export/%s/height.f32?center=0,60&spacing=10000&width=50", world);
    EXPECT_CONTAINS(response_header(wide, "X-Warning"), "cannot keep one spacing");
    daemon_stop(&daemon);
}

TEST(a_geographic_export_covers_the_whole_globe) {
    Daemon daemon = daemon_start("");
    const char *world = inline_recipe(SPHERE);
    const char *globe = "crs=EPSG:4326&bbox=-180,-90,180,90&width=361&grid=vertex&detail=full";
    Response raw = http_get_ok(&daemon, "/export/%s/height.f32?%s", world, globe);
    ck_assert_str_eq(response_header(raw, "X-Samples"), "361,181");
    ck_assert_str_eq(response_header(raw, "X-Spacing"), "1,1");
    save_response("globe.tif", http_get_ok(&daemon, "/export/%s/height.tif?%s", world, globe));
    EXPECT_CONTAINS(shell_ok("gdalinfo globe.tif"), "ID[\"EPSG\",4326]]");
    static const int PLACES[][2] = {{0, 0}, {-120, 33}, {77, -61}, {180, 87}, {10, -90}};
    for (size_t i = 0; i < COUNT_OF(PLACES); i++) {
        int lon = PLACES[i][0], lat = PLACES[i][1];
        float height = sample_of(raw, (size_t)(90 - lat) * 361 + 180 + lon);
        /* Rows are interpolated from a Mercator grid; the land varies by hundreds of metres. */
        ck_assert_double_eq_tol(height, height_at(&daemon, world, lon, lat), 1);
        ck_assert_double_eq_tol(atof(shell_ok("gdallocationinfo -valonly -wgs84 globe.tif %g %g",
                                              lon - 0.4, lat + 0.4)),
                                height, 0.001);
    }
    daemon_stop(&daemon);

    shell_ok(
        "reliefd export hills -o a.png --layer relief --crs 4326 --bbox 170,10,-170,20 --width 40");
    json_t *sidecar = read_output_json("a.png.json");
    ck_assert_str_eq(json_string_value(json_object_get(sidecar, "crs")), "EPSG:4326");
    const double extent[] = {170, 10, 190, 20};
    for (size_t i = 0; i < 4; i++)
        ck_assert_double_eq_tol(json_element(sidecar, "extent", i), extent[i], 1e-9);
}

static const char *band_checksums(const char *name) {
    return shell_ok("gdalinfo -checksum %s | grep ' Checksum='", name);
}

TEST(a_cog_passes_gdals_validator_and_has_the_plain_pixels) {
    static const char *const CASES[][2] = {
        {"--bbox 3.3,46.4,3.7,46.6 --width 1100 --height 515", "550x258, 275x129, 138x65\n"},
        {"--tiles 9/260/181 --layer relief --grid vertex", "129x129\n"},
        {"--bbox -180,-90,180,90 --crs EPSG:4326 --width 600 --layer hillshade",
         "300x150, 150x75\n"},
        {"--tiles 9/260/181 --size 32", ""},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        shell_ok("set -e; export='reliefd export peaks --force %s'\n"
                 "$export -o cog.tif --layout cog; $export -o plain.tif\n"
                 "for name in cog plain; do gdal_translate -q -of ENVI $name.tif $name.raw; done\n"
                 "cmp cog.raw plain.raw; grep 'map info' cog.hdr >place; grep -Ff place plain.hdr",
                 CASES[i][0]);
        EXPECT_CONTAINS(
            shell_ok("/usr/bin/python3 -m osgeo_utils.samples.validate_cloud_optimized_geotiff "
                     "--full-check=yes cog.tif"),
            "cog.tif is a valid cloud optimized GeoTIFF");
        ck_assert_str_eq(shell_ok("gdalinfo cog.tif | sed -n '/Overviews: /{s/.*: //p;q}'"),
                         CASES[i][1]);
    }
}

/* An overview holds the same area at half the width. */
TEST(a_cogs_overview_lies_on_the_full_image) {
    shell_ok("set -e; export='reliefd export peaks --extent 385000,5855000,395000,5865000'\n"
             "$export -o cog.tif --layout cog --width 1000; $export -o half.tif --width 500\n"
             "gdal_translate -q -oo OVERVIEW_LEVEL=0 cog.tif overview.tif");
    ck_assert_str_eq(band_checksums("overview.tif"), band_checksums("half.tif"));
}

TEST(an_extent_that_looks_like_degrees_is_doubted) {
    EXPECT_CONTAINS(shell_ok("reliefd export hills -o a.f32 --extent 7,45,9,47 --width 4"),
                    "warning: extent=7,45,9,47 looks like degrees");
    ck_assert_double_eq_tol(json_element(read_output_json("a.f32.json"), "spacing", 0), 0.5, 1e-9);
    ck_assert(!strstr(shell_ok("reliefd export hills -o b.f32 --extent 0,0,400,400 --width 4"),
                      "warning"));
    test_write_text("sphere.json", test_json(SPHERE));
    expect_failure(shell("reliefd export sphere.json -o c.f32 --extent 7,45,9,47 --width 4"), 2,
                   "use bbox for degrees");
}

TEST(bad_places_name_their_cause) {
    static const char *const CASES[][2] = {
        {"hills -o a.png --center 1,2 --width 9", "center needs spacing"},
        {"hills -o a.png --center 1,2 --spacing 9", "center needs spacing"},
        {"hills -o a.png --center 46,120 --spacing 9 --width 9", "longitude first"},
        {"hills -o a.png --center 1,2 --bbox 0,0,1,1 --spacing 9 --width 9", "exactly one of"},
        {"hills -o a.png --center 1,2 --spacing 9 --width 9 --zoom 3", "not both"},
        {"hills -o a.png --center 1,2 --spacing 0 --width 9", "spacing=0"},
        {"hills -o a.png --center 0,85 --spacing 1000 --width 999", "where a flat world ends"},
        {"hills -o a.png --center 0,0 --spacing 1e6 --width 99 --height 1", "round the world"},
        {"sphere.json -o a.png --center 0,90 --spacing 1 --width 9", "over a pole"},
        {"hills -o a.png --center 0,0 --spacing 1 --width 9 --shift 0.5,0", "whole numbers"},
        {"hills -o a.png --bbox 0,0,1,1 --width 9 --shift 1,0", "shift needs center"},
        {"hills -o a.png --bbox 0,0,1,1 --width 9 --spacing 9", "not both"},
        {"hills -o a.png --bbox 0,0,1,1 --width 9 --crs EPSG:32632", "EPSG:3857 or EPSG:4326"},
        {"hills -o a.png --bbox 0,9,1,1 --width 9 --crs 4326", "south below north"},
        {"hills -o a.glb --bbox 0,0,1,1 --width 9 --crs 4326", "is for rasters"},
        {"hills -o a.tar --bbox 0,0,1,1 --zoom 1 --crs 4326", "only a region"},
        {"hills -o a.png --bbox 0,0,1,1 --width 9 --layout cog", "only a region in tif"},
        {"hills -o a.webp --bbox 0,0,1,1 --width 9 --height 16384", "16383 a side"},
    };
    test_write_text("sphere.json", test_json(SPHERE));
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        expect_failure(shell("reliefd export %s", CASES[i][0]), 2, CASES[i][1]);
}

static Plan plan_of(const char *file, const char *query) {
    return test_plan(test_builtin("hills"), file, query);
}

TEST(plans_share_an_identity_only_if_they_share_their_bytes) {
    static const char *const CASES[][2] = {
        {"height.tif", "tiles=3/1/1"},
        {"height.png", "tiles=3/1/1"},
        {"relief.png", "tiles=3/1/1"},
        {"height.tif", "tiles=3/1/2"},
        {"height.tif", "tiles=3/1/1&seed=2"},
        {"height.tif", "tiles=3/1/1&layout=cog"},
        {"height.tif", "tiles=3/1/1&crs=4326"},
        {"height.tif", "tiles=3/1/1&shard=0/2"},
        {"height.png", "tiles=3/1/1&range=fit"},
        {"height.tar", "tiles=3/1/1"},
        {"height.tar", "tiles=3/1/1&format=r16"},
        {"height.tar", "tiles=3/1/1&zoom=2-3"},
        {"height.tar", "tiles=3/1/6&scheme=tms"},
        {"kit.zip", "width=505"},
        {"kit.zip", "width=505&engine=unreal"},
        {"kit.zip", "width=505&shift=1,0"},
    };
    Digest identities[COUNT_OF(CASES)];
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Plan plan = plan_of(CASES[i][0], CASES[i][1]);
        identities[i] = plan_identity(&plan);
        for (size_t other = 0; other < i; other++)
            EXPECT(memcmp(&identities[i], &identities[other], sizeof(Digest)) != 0,
                   "cases %zu and %zu have one identity", other, i);
    }
    Plan same = plan_of("height.tif", "zoom=3&TILES=3/1-1/1&grid=center");
    ck_assert_mem_eq(plan_identity(&same).bytes, identities[0].bytes, sizeof(Digest));
}

TEST(the_known_size_is_nearly_all_of_a_raw_tar) {
    Plan plan = plan_of("height.tar", "tiles=2/0-1/0&format=f32&grid=vertex&size=32");
    /* Each tile has a header, and 33 x 33 x 4 bytes in nine blocks. */
    ck_assert_uint_eq(export_known_size(&plan), 2 * 10 * 512);
    shell_ok("reliefd export hills -o a.tar --layer height --tiles 2/0-1/0 --format f32 "
             "--grid vertex --size 32");
    ck_assert_uint_gt(read_output("a.tar").size, export_known_size(&plan));
    plan = plan_of("height.pmtiles", "tiles=2/0-1/0&format=f32");
    ck_assert_uint_eq(export_known_size(&plan), 0);
}

static void expect_same_on_threads(const char *world, const char *file_and_flags) {
    shell_ok("set -e; reliefd export %s --threads 1 -o a.%s\n"
             "TZ=Asia/Tokyo reliefd export %s --threads 3 -o b.%s\n"
             "rm -f *.json; cmp a.* b.*; rm a.* b.*",
             world, file_and_flags, world, file_and_flags);
}

TEST(exports_are_the_same_bytes_on_any_number_of_threads) {
    static const char *const CASES[] = {"tif --layout cog --spacing 30 --width 600",
                                        "png --spacing 30 --width 300 --range fit",
                                        "zip --engine blender --width 300",
                                        "mbtiles --tiles 2/0-3/0-3 --size 32",
                                        "pmtiles --tiles 2/0-3/0-3 --size 32",
                                        "tar --tiles 2/0-3/0-3 --size 32",
                                        "webp --spacing 30 --width 400",
                                        "geojson --spacing 30 --width 400",
                                        "glb --spacing 30 --width 400",
                                        "obj --spacing 30 --width 400"};
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        expect_same_on_threads("peaks", CASES[i]);
}

/* Three blocks of rivers, and two bands of items. */
TEST(a_landscapes_kit_is_the_same_bytes_on_any_number_of_threads) {
    expect_same_on_threads("isle", "zip --spacing 4 --width 1030 --height 130 --range -50,900");
}
