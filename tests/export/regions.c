#include "support/exports.h"
#include "support/images.h"
#include "terrain/space.h"

typedef struct {
    const uint8_t *bytes;
    size_t width, height, pixel;
} Pixels;

/* Raw pixels need to be told their width. */
static Pixels pixels_of(Response response, const char *output, size_t width) {
    if (strstr(output, ".png")) {
        Image image = decode_png(response.body, response.size);
        return (Pixels){image.bytes, image.width, image.height, image.channels * image.depth / 8};
    }
    size_t pixel = strstr(output, ".f32") ? 4 : 2;
    EXPECT(width && response.size % (width * pixel) == 0, "%s has a broken row", output);
    return (Pixels){(const uint8_t *)response.body, width, response.size / pixel / width, pixel};
}

/* Compares wherever the tile, with its corner at (left, top), lies in the region. */
static size_t expect_tile_in(Pixels region, Pixels tile, long left, long top, const char *what) {
    size_t compared = 0;
    for (long y = MAX(top, 0); y < MIN(top + (long)tile.height, (long)region.height); y++)
        for (long x = MAX(left, 0); x < MIN(left + (long)tile.width, (long)region.width); x++) {
            EXPECT(memcmp(region.bytes + (y * region.width + x) * region.pixel,
                          tile.bytes + ((y - top) * tile.width + x - left) * tile.pixel,
                          tile.pixel) == 0,
                   "%s differs from its tile at %ld, %ld", what, x, y);
            compared++;
        }
    return compared;
}

/* 640 x 256 samples are two bands, each painted in two steps. */
TEST(a_region_equals_the_mosaic_of_its_tiles_across_the_antimeridian) {
    static const struct {
        const char *layer, *extension, *query;
        int extra;
    } CASES[] = {
        {"height", "f32", "", 0},
        {"height", "f32", "&grid=vertex&buffer=3", 7},
        {"height", "r16", "&range=-4000,2000", 0},
        {"height", "png", "&grid=vertex", 1},
        {"terrarium", "png", "&compression=small", 0},
        {"terrain-rgb", "png", "&seed=9", 0},
        {"relief", "png", "", 0},
        {"hillshade", "png", "", 0},
        {"normal", "png", "", 0},
    };
    Daemon daemon = daemon_start("--threads 3");
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const char *output = test_format("%s.%s", CASES[i].layer, CASES[i].extension);
        size_t extra = CASES[i].extra;
        Pixels region =
            pixels_of(http_get_ok(&daemon, "/export/peaks/%s?tiles=7/126-2/40-41&size=128%s",
                                  output, CASES[i].query),
                      output, 640 + extra);
        ck_assert(region.width == 640 + extra && region.height == 256 + extra);
        for (int tile = 0; tile < 10; tile++) {
            Response response = http_get_ok(&daemon, "/tiles/peaks/%s/7/%d/%d.%s?size=128%s",
                                            CASES[i].layer, (126 + tile % 5) % 128, 40 + tile / 5,
                                            CASES[i].extension, CASES[i].query);
            size_t compared = expect_tile_in(region, pixels_of(response, output, 128 + extra),
                                             tile % 5 * 128, tile / 5 * 128, output);
            ck_assert_uint_eq(compared, (128 + extra) * (128 + extra));
        }
    }
    daemon_stop(&daemon);
}

static double pixel_row(double latitude, double pixels) {
    return (1 - log(tan(M_PI / 4 + latitude * M_PI / 360)) / M_PI) / 2 * pixels;
}

TEST(a_bbox_grows_to_the_samples_of_its_zoom) {
    Daemon daemon = daemon_start("");
    long west = (long)floor((170.3 + 180) / 360 * 1024),
         east = (long)ceil((-160.1 + 540) / 360 * 1024);
    long north = (long)floor(pixel_row(20.2, 1024)), south = (long)ceil(pixel_row(-9.7, 1024));
    Response response =
        http_get_ok(&daemon, "/export/hills/height.png?bbox=170.3,-9.7,-160.1,20.2&zoom=2");
    ck_assert_str_eq(response_header(response, "X-Samples"),
                     test_format("%ld,%ld", east - west, south - north));
    Pixels region = pixels_of(response, ".png", 0);
    size_t compared = 0;
    for (int x = 3; x <= 4; x++)
        for (int y = 1; y <= 2; y++)
            compared += expect_tile_in(
                region,
                pixels_of(http_get_ok(&daemon, "/tiles/hills/height/2/%d/%d.png", x, y), ".png", 0),
                x * 256 - west, y * 256 - north, "the region");
    ck_assert_uint_eq(compared, region.width * region.height);

    /* The same area as MapLibre reports it, the poles, and a tile's bounds rounded outwards. */
    static const char *const SAME[][2] = {
        {"bbox=170.3,-9.7,199.9,20.2&zoom=2", "bbox=170.3,-9.7,-160.1,20.2&zoom=2"},
        {"bbox=-180,-90,180,90&zoom=0", "tiles=0/0/0"},
        {"extent=-20037509,-20037509,20037509,20037509&zoom=0", "tiles=0/0/0"},
        {"bbox=3.515625,46.316584,3.867188,46.558861&zoom=10", "tiles=10/522/362"},
        {"tiles=2/1/0&scheme=tms", "tiles=2/1/3"},
    };
    for (size_t i = 0; i < COUNT_OF(SAME); i++)
        expect_same_bytes(bytes_of(http_get_ok(&daemon, "/export/hills/height.r16?%s", SAME[i][0])),
                          bytes_of(http_get_ok(&daemon, "/export/hills/height.r16?%s", SAME[i][1])),
                          SAME[i][0]);
    daemon_stop(&daemon);
}

/* One bell, whose formula gives the height anywhere. */
#define BELL_RECIPE                                                                                \
    "{\"format\": 1, \"height\": {\"type\": \"quev\", \"centers\": [{\"x\": 3000, \"y\": 2500,"    \
    " \"height\": 900, \"base\": 2, \"exponent\": 2, \"zoom\": 2000}]}}"

static double bell_height(double x, double y) {
    return 900 * pow(2, -pow(hypot(x - 3000, y - 2500) / 2000, 2));
}

TEST(width_and_height_are_exact_and_a_fitted_range_spends_every_bit) {
    test_write_text("bell.json", BELL_RECIPE);
    shell_ok("reliefd export bell.json -o a.png --extent 0,1000,10080,4003 --width 1009 "
             "--grid vertex --range fit --detail full");
    Bytes file = read_output("a.png");
    Image image = decode_png(file.bytes, file.size);
    ck_assert(image.width == 1009 && image.height == 301 && image.depth == 16);

    json_t *sidecar = read_output_json("a.png.json");
    const double extent[] = {0, 1003, 10080, 4003};
    for (size_t i = 0; i < 4; i++)
        ck_assert_double_eq_tol(json_element(sidecar, "extent", i), extent[i], 1e-6);
    ck_assert_double_eq_tol(json_element(sidecar, "spacing", 1), 10, 1e-9);
    double low = json_element(sidecar, "range", 0), high = json_element(sidecar, "range", 1);
    uint32_t least = UINT32_MAX, most = 0;
    for (int y = 0; y < image.height; y++)
        for (int x = 0; x < image.width; x++) {
            uint32_t code = image_code(&image, (size_t)y * image.width + x);
            least = MIN(least, code);
            most = MAX(most, code);
            EXPECT(fabs(low + code * (high - low) / 65535 - bell_height(10 * x, 4003 - 10 * y)) <
                       0.02,
                   "the height at %d, %d is wrong", x, y);
        }
    ck_assert(least == 0 && most == 65535);

    shell_ok("mkdir worlds && mv bell.json worlds");
    Daemon daemon = daemon_start(test_format("--worlds %s/worlds", test_folder()));
    const char *region =
        "/export/bell/height.png?extent=0,1000,10080,4003&width=1009&grid=vertex&detail=full";
    Response fitted = http_get_ok(&daemon, "%s&range=fit", region);
    const char *range = response_header(fitted, "X-Height-Range");
    ck_assert_str_eq(range, test_format("%.17g,%.17g", low, high));
    expect_same_bytes(bytes_of(fitted), file, "the daemon's file");
    expect_same_bytes(bytes_of(http_get_ok(&daemon, "%s&range=%s", region, range)), file, range);
    ck_assert_str_eq(response_header(fitted, "Content-Disposition"),
                     "attachment; filename=\"bell-height.png\"");

    static const char *const SIZES[][3] = {
        {"width=4097&height=3&grid=vertex", "4097,3", "2,2048"},
        {"height=64", "128,64", "64,64"},
        {"width=1&height=1", "1,1", "8192,4096"},
    };
    for (size_t i = 0; i < COUNT_OF(SIZES); i++) {
        Response response =
            http_get_ok(&daemon, "/export/bell/height.png?extent=0,0,8192,4096&%s", SIZES[i][0]);
        image = decode_png(response.body, response.size);
        ck_assert_str_eq(test_format("%d,%d", image.width, image.height), SIZES[i][1]);
        ck_assert_str_eq(response_header(response, "X-Spacing"), SIZES[i][2]);
    }
    Response flat =
        http_get_ok(&daemon, "/export/%s/height.r16?tiles=0/0/0&range=fit", inline_world("7"));
    ck_assert_str_eq(response_header(flat, "X-Height-Range"), "7,8");
    daemon_stop(&daemon);
}

static void expect_bounds(const char *name, const double expected[4], const char *kind) {
    shell_ok("gdalinfo -json %s >info", name);
    json_t *corners = json_object_get(read_output_json("info"), "cornerCoordinates");
    for (size_t i = 0; i < 4; i++)
        ck_assert_double_eq_tol(json_element(corners, i < 2 ? "lowerLeft" : "upperRight", i % 2),
                                expected[i], 0.002);
    const char *info = (const char *)read_output("info").bytes;
    EXPECT_CONTAINS(info, "ID[\\\"EPSG\\\",3857]]");
    EXPECT_CONTAINS(info, "\"COMPRESSION\":\"DEFLATE\"");
    EXPECT_CONTAINS(info, test_format("\"AREA_OR_POINT\":\"%s\"", kind));
}

TEST(gdal_reads_the_bounds_and_heights_of_both_grids) {
    test_write_text("bell.json", BELL_RECIPE);
    for (int vertex = 0; vertex <= 1; vertex++) {
        shell_ok(
            "reliefd export bell.json -o a.tif --force --extent 0,1000,6000,7000 --detail full "
            "--width %d --height %d --grid %s",
            600 + vertex, 300 + vertex, vertex ? "vertex" : "center");
        expect_bounds(
            "a.tif",
            (double[]){-5 * vertex, 1000 - 10 * vertex, 6000 + 5 * vertex, 7000 + 10 * vertex},
            vertex ? "Point" : "Area");
        /* Each point is off its sample by 0.4 of a cell, to one side and then to the other. */
        static const int SAMPLES[][2] = {{0, 0}, {599, 299}, {255, 255}, {256, 256}, {400, 150}};
        const char *points = "";
        double expected[2 * COUNT_OF(SAMPLES)];
        for (size_t i = 0; i < COUNT_OF(expected); i++) {
            const int *sample = SAMPLES[i / 2];
            double x = 10 * sample[0] + 5 * !vertex, off = i % 2 ? 0.4 : -0.4;
            double y = 7000 - 20 * sample[1] - 10 * !vertex;
            expected[i] = bell_height(x, y);
            points = test_format("%s%f %f\n", points, x + 10 * off, y + 20 * off);
        }
        char *heights =
            (char *)shell_ok("printf -- '%s' | gdallocationinfo -valonly -geoloc a.tif", points);
        for (size_t i = 0; i < COUNT_OF(expected); i++)
            ck_assert_double_eq_tol(strtod(heights, &heights), expected[i], 0.01);
    }
}

TEST(a_geotiff_holds_the_same_pixels_as_other_formats) {
    Daemon daemon = daemon_start("");
    const char *const SAME[][3] = {
        {"/tiles/peaks/height/1/1/0.tif?grid=vertex", "/tiles/peaks/height/1/1/0.f32?grid=vertex"},
        {"/export/peaks/height.tif?tiles=6/63-0/20&buffer=5",
         "/export/peaks/height.f32?tiles=6/63-0/20&buffer=5"},
        {"/export/peaks/relief.tif?tiles=6/1/20&width=300",
         "/export/peaks/relief.png?tiles=6/1/20&width=300"},
        {"/export/peaks/hillshade.tif?tiles=6/1/20&size=32",
         "/tiles/peaks/hillshade/6/1/20.png?size=32"},
    };
    for (size_t i = 0; i < COUNT_OF(SAME); i++) {
        Response tiff = http_get_ok(&daemon, "%s", SAME[i][0]);
        ck_assert_str_eq(response_header(tiff, "Content-Type"), "image/tiff");
        save_response(test_format("%zu.tif", i), tiff);
        ck_assert_str_eq(
            shell_ok("gdal_translate -q -of ENVI -co INTERLEAVE=BIP %zu.tif pixels", i), "");
        Pixels expected = pixels_of(http_get_ok(&daemon, "%s", SAME[i][1]), SAME[i][1], 1);
        expect_same_bytes(
            read_output("pixels"),
            (Bytes){expected.bytes, expected.width * expected.height * expected.pixel}, SAME[i][0]);
    }
    double half = WORLD_METRES / 2, inset = half / 512;
    expect_bounds("0.tif", (double[]){-inset, -inset, half + inset, half + inset}, "Point");
    daemon_stop(&daemon);
}

/* A tile is made in one step, and a region of this size in several bands and pieces. */
static void expect_region_is_tile(const Daemon *daemon, const char *world, const char *tile,
                                  const char *layer, const char *extension, const char *query) {
    expect_same_bytes(bytes_of(http_get_ok(daemon, "/export/%s/%s.%s?tiles=%s&size=512&%s", world,
                                           layer, extension, tile, query)),
                      bytes_of(http_get_ok(daemon, "/tiles/%s/%s/%s.%s?size=512&%s", world, layer,
                                           tile, extension, query)),
                      test_format("%s.%s?%s", layer, extension, query));
}

TEST(a_region_of_one_tile_is_that_tile_in_formats_that_need_all_samples) {
    static const char *const OUTPUTS[][3] = {
        {"mesh", "glb", "skirt=20"}, {"mesh", "obj", "skirt=20&lattice=quad"},
        {"terrarium", "webp", ""},   {"relief", "webp", ""},
        {"contours", "geojson", ""}, {"rivers", "geojson", ""}};
    Daemon daemon = daemon_start("--threads 3");
    for (size_t i = 0; i < COUNT_OF(OUTPUTS); i++)
        expect_region_is_tile(&daemon, "peaks", "9/260/181", OUTPUTS[i][0], OUTPUTS[i][1],
                              OUTPUTS[i][2]);
    expect_region_is_tile(&daemon, "hills", "14/8200/8100", "items", "geojson", "");
    daemon_stop(&daemon);
}

TEST(a_region_of_one_tile_is_that_tile_on_the_planet) {
    Daemon daemon = daemon_start("--threads 3");
    expect_region_is_tile(&daemon, "planet", "8/119/114", "relief", "webp", "");
    expect_region_is_tile(&daemon, "planet", "8/119/114", "contours", "geojson", "");
    expect_region_is_tile(&daemon, "planet", "8/119/114", "mesh", "glb", "");
    expect_region_is_tile(&daemon, "planet", "8/119/114", "mesh", "obj", "lattice=quad");
    daemon_stop(&daemon);
}

TEST(exports_that_run_at_once_all_end_with_the_same_bytes) {
    for (int threads = 1; threads <= 3; threads += 2) {
        Daemon daemon = daemon_start(test_format("--threads %d --export-jobs 3", threads));
        shell_ok(
            "mkdir %d; cd %d; curl -s --fail --fail-early --parallel --parallel-immediate -o '#1' "
            "'%s/export/peaks/{relief.webp,contours.geojson,mesh.glb,mesh.obj,kit.zip}"
            "?spacing=30&width=400'",
            threads, threads, daemon.url);
        daemon_stop(&daemon);
    }
    ck_assert_str_eq(shell_ok("diff -r 1 3 && ls 1 | wc -l"), "5\n");
}

TEST(strips_join_into_the_whole_region) {
    shell_ok(
        "export=\"reliefd export peaks --bbox 3,46,4,47 --width 200 --height 302 --range fit\"\n"
        "set -e; $export -o whole.r16; $export -o whole.f32\n"
        "for i in 0 1 2; do $export -o $i.r16 --shard $i/3; $export -o $i.tif --shard $i/3; done\n"
        "cat 0.r16 1.r16 2.r16 | cmp - whole.r16\n"
        "gdalbuildvrt -q all.vrt ?.tif; gdal_translate -q -of ENVI all.vrt all; cmp all whole.f32");
    ck_assert_uint_eq(read_output("2.r16").size, 200 * 100 * 2);
}

TEST(a_region_of_items_has_its_tiles_items_or_says_why_not) {
    Daemon daemon = daemon_start("");
    Response region = http_get_ok(&daemon, "/export/peaks/items.geojson?tiles=14/8351/5795");
    EXPECT_CONTAINS(region.body, "\"tree\"");
    expect_same_bytes(bytes_of(region),
                      bytes_of(http_get_ok(&daemon, "/tiles/peaks/items/14/8351/5795.geojson")),
                      "the items");
    region = http_get_ok(&daemon, "/export/peaks/items.geojson?tiles=14/8351/5795&zoom=12");
    EXPECT_CONTAINS(response_header(region, "X-Warning"), "\"tree\" start at zoom 14");
    daemon_stop(&daemon);
}

TEST(a_geotiff_keeps_a_palette_and_four_channels) {
    shell_ok("set -e; export='reliefd export isle --tiles 13/4096/4096 --size 64'\n"
             "for layer in climate 'cover --channels rock,grass,forest,water'; do\n"
             "  for file in a.png a.tif; do\n"
             "    $export -o $file --force --layer $layer\n"
             "    gdal_translate -q -of ENVI -co INTERLEAVE=BIP $file $file.raw\n"
             "    gdalinfo $file | sed -n '/^ *[0-9]: /p' >$file.colours\n"
             "  done; cmp a.png.raw a.tif.raw; cmp a.png.colours a.tif.colours\n"
             "  cat a.tif.colours >>colours\n"
             "done; test $(wc -l <colours) = 10");
}
