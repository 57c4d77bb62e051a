/* What the layers' URLs promise. */
#include "support/daemon.h"
#include "support/images.h"
#include "support/landscapes.h"
#include "support/worlds.h"

#include <png.h>

enum { SIZE = 64, COUNT = SIZE * SIZE };

#define LANDSCAPE inline_recipe(SMALL_LANDSCAPE)

/* The tile of any world where SMALL_LANDSCAPE has its centre. */
static Response tile(const Daemon *daemon, const char *world, const char *layer, int zoom,
                     const char *ending) {
    TileAddress at = test_tile_at(world_center(test_recipe(SMALL_LANDSCAPE)), zoom);
    return http_get(daemon, "/tiles/%s/%s/%d/%u/%u.%s%csize=%d", world, layer, zoom, at.x, at.y,
                    ending, strchr(ending, '?') ? '&' : '?', SIZE);
}

static const float *floats_of(Response response) {
    EXPECT(response.status == 200 && response.size == COUNT * sizeof(float), "%.200s",
           response.body);
    return memcpy(test_memory(COUNT, sizeof(float)), response.body, response.size);
}

static Image image_of(Response response) {
    EXPECT(response.status == 200, "%s", response.body);
    return decode_png(response.body, response.size);
}

TEST(depth_lies_between_the_water_s_surface_and_its_bed) {
    Daemon daemon = daemon_start("");
    int inland = 0, at_sea = 0;
    for (int zoom = 0; zoom < 4; zoom++) {
        const float *plain = floats_of(tile(&daemon, "continents", "height", zoom, "f32"));
        const float *surface =
            floats_of(tile(&daemon, "continents", "height", zoom, "f32?water=surface"));
        const float *bed = floats_of(tile(&daemon, "continents", "height", zoom, "f32?water=bed"));
        const float *depth = floats_of(tile(&daemon, "continents", "depth", zoom, "f32"));
        for (int i = 0; i < COUNT; i++) {
            EXPECT(surface[i] == MAX(plain[i], 0) && bed[i] <= plain[i] &&
                       fabsf(surface[i] - bed[i] - depth[i]) < 0.002f,
                   "%g, %g, %g and %g do not agree", plain[i], surface[i], bed[i], depth[i]);
            inland += plain[i] > 0 && depth[i] > 0;
            at_sea += plain[i] < 0;
        }
    }
    ck_assert(inland > 0 && at_sea > 0);
    const char *sea = inline_world("-70");
    for (int quad = 0; quad < 2; quad++)
        EXPECT_CONTAINS(http_get_ok(&daemon, "/tiles/%s/mesh/3/1/1.obj?water=surface&lattice=%s",
                                    sea, quad ? "quad" : "tri")
                            .body,
                        "\nv 0 0 ");
    daemon_stop(&daemon);
}

static uint32_t colour_at(const json_t *text) {
    return (uint32_t)strtoul(json_string_value(text) + 1, NULL, 16);
}

static double stop_value(const json_t *stops, size_t index) {
    return json_number_value(json_array_get(json_array_get(stops, index), 0));
}

TEST(a_map_has_the_colours_that_its_key_gives_its_numbers) {
    Daemon daemon = daemon_start("");
    static const char *const LAYERS[] = {"temperature", "rainfall"};
    for (size_t n = 0; n < COUNT_OF(LAYERS); n++) {
        const json_t *key = json_object_get(
            response_json(http_get(&daemon, "/tiles/%s/%s.json", LANDSCAPE, LAYERS[n])), "key");
        const json_t *stops = json_object_get(key, "stops");
        const float *values = floats_of(tile(&daemon, LANDSCAPE, LAYERS[n], 12, "f32"));
        Image map = image_of(tile(&daemon, LANDSCAPE, LAYERS[n], 12, "png"));
        for (int i = 0; i < COUNT; i++) {
            size_t low = 0;
            while (low + 2 < json_array_size(stops) && values[i] > stop_value(stops, low + 1))
                low++;
            double share = (values[i] - stop_value(stops, low)) /
                           (stop_value(stops, low + 1) - stop_value(stops, low));
            for (int c = 0; c < 3; c++) {
                double from =
                    colour_at(json_array_get(json_array_get(stops, low), 1)) >> (16 - 8 * c) & 255;
                double to =
                    colour_at(json_array_get(json_array_get(stops, low + 1), 1)) >> (16 - 8 * c) &
                    255;
                EXPECT(fabs(map.bytes[3 * i + c] - (from + (to - from) * CLAMP(share, 0, 1))) <
                           0.51,
                       "%s is off at %g", LAYERS[n], values[i]);
            }
        }
    }
    daemon_stop(&daemon);
}

TEST(a_climate_pixel_is_its_class_in_the_colour_of_the_key) {
    Daemon daemon = daemon_start("");
    const json_t *classes = json_object_get(
        json_object_get(response_json(http_get(&daemon, "/tiles/%s/climate.json", LANDSCAPE)),
                        "key"),
        "classes");
    ck_assert_str_eq(json_string_value(json_object_get(json_array_get(classes, 10 - 1), "name")),
                     "Cfb");
    Response file = tile(&daemon, LANDSCAPE, "climate", 12, "png");
    Image indices = image_of(file);
    png_image image = {.version = PNG_IMAGE_VERSION};
    uint8_t *rgb = test_memory(COUNT, 3);
    ck_assert(png_image_begin_read_from_memory(&image, file.body, file.size));
    image.format = PNG_FORMAT_RGB;
    ck_assert(png_image_finish_read(&image, NULL, rgb, 0, NULL));
    const float *heights = floats_of(tile(&daemon, LANDSCAPE, "height", 12, "f32"));
    for (int i = 0; i < COUNT; i++) {
        int class = indices.bytes[i];
        EXPECT(class >= 1 && class <= 32 && (heights[i] > -20 || class == 32) &&
                   (heights[i] < 20 || class < 32),
               "class %d at %g m", class, heights[i]);
        EXPECT(colour_at(json_object_get(json_array_get(classes, (size_t) class - 1), "color")) ==
                   (uint32_t)(rgb[3 * i] << 16 | rgb[3 * i + 1] << 8 | rgb[3 * i + 2]),
               "class %d has another colour", class);
    }
    expect_http_error(tile(&daemon, "hills", "climate", 0, "png"), 404, "`landscape`");
    expect_http_error(http_get(&daemon, "/tiles/hills/rainfall.json"), 404, "has no rainfall");
    daemon_stop(&daemon);
}

TEST(channels_picks_covers_that_add_up) {
    Daemon daemon = daemon_start("");
    Image four =
        image_of(tile(&daemon, "islands", "cover", 7, "png?channels=rock,soil,grass,forest"));
    Image three = image_of(tile(&daemon, "islands", "cover", 7, "png?channels=sand,snow,water"));
    Image one = image_of(tile(&daemon, "islands", "cover", 7, "png?channels=water"));
    ck_assert(four.channels == 4 && three.channels == 3 && one.channels == 1);
    const float *heights = floats_of(tile(&daemon, "islands", "height", 7, "f32"));
    for (int i = 0; i < COUNT; i++) {
        const uint8_t *a = four.bytes + 4 * i, *b = three.bytes + 3 * i;
        EXPECT(a[0] + a[1] + a[2] + a[3] + b[0] + b[1] + b[2] == 255, "pixel %d does not add up",
               i);
        EXPECT(one.bytes[i] == b[2] && (heights[i] < 0 ? b[2] >= 127 : b[2] <= 128),
               "water is %d at %g m", b[2], heights[i]);
    }
    expect_http_error(tile(&daemon, "hills", "cover", 0, "png?channels=rock,soil"), 400,
                      "three for RGB");
    expect_http_error(tile(&daemon, "hills", "cover", 0, "png?channels=rock,soil,sand,snow,water"),
                      400, "four for RGBA");
    expect_http_error(tile(&daemon, "hills", "cover", 0, "png?channels=forrest"), 400,
                      "did you mean \"forest\"");
    daemon_stop(&daemon);
}

TEST(an_option_that_a_layer_does_not_read_and_pbf_share_the_cache) {
    Daemon daemon = daemon_start("");
    ck_assert_int_eq(tile(&daemon, "hills", "terrarium", 5, "png").status, 200);
    ck_assert_str_eq(
        response_header(tile(&daemon, "hills", "terrarium", 5, "png?azimuth=10"), "X-Cache"),
        "HIT");
    ck_assert_int_eq(tile(&daemon, "hills", "contours", 5, "mvt").status, 200);
    ck_assert_str_eq(response_header(tile(&daemon, "hills", "contours", 5, "pbf"), "X-Cache"),
                     "HIT");
    daemon_stop(&daemon);
}

TEST(the_fingerprint_alone_does_not_pin_a_picture) {
    Daemon daemon = daemon_start("");
    const char *url = json_string_value(json_array_get(
        json_object_get(response_json(http_get(&daemon, "/tiles/hills/relief.json")), "tiles"), 0));
    Response pinned = tile(&daemon, "hills", "relief", 0, test_format("png%s", strchr(url, '?')));
    EXPECT_CONTAINS(response_header(pinned, "Cache-Control"), "immutable");
    Response old = tile(&daemon, "hills", "relief", 0,
                        test_format("png?v=%s", test_builtin("hills")->fingerprint));
    ck_assert_int_eq(old.status, 200);
    ck_assert_str_eq(response_header(old, "Cache-Control"), "public, max-age=60");
    daemon_stop(&daemon);
}

TEST(a_style_has_a_level_sea_and_a_sphere_s_has_the_globe) {
    Daemon daemon = daemon_start("");
    const char *projection = NULL, *url;
    json_t *style = response_json(http_get(&daemon, "/styles/planet.json"));
    ck_assert_int_eq(json_unpack(style, "{s{ss} s{s{s[s]}}}", "projection", "type", &projection,
                                 "sources", "terrain", "tiles", &url),
                     0);
    ck_assert_str_eq(projection, "globe");
    EXPECT_CONTAINS(url, "water=surface");
    Response flat = http_get_ok(&daemon, "/styles/hills.json?water=bed");
    ck_assert(!strstr(flat.body, "projection") && !strstr(flat.body, "water=surface"));
    daemon_stop(&daemon);
}
