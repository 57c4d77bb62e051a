/* For every row of the layer table, an exported region against the four tiles that it covers. */
#include "support/exports.h"
#include "support/images.h"
#include "support/landscapes.h"
#include "support/worlds.h"
#include "tiles/outputs.h"

#include <tiffio.h>
#include <webp/decode.h>

enum { SIZE = 64 };

/* Two tiles by two, from a north-west one. */
typedef struct {
    const Daemon *daemon;
    const char *world;
    TileAddress tile;
    const World *parsed;
} Square;

static Response region_of(const Square *square, const Output *output) {
    TileAddress at = square->tile;
    return http_get(square->daemon, "/export/%s/%s.%s?tiles=%d/%u-%u/%u-%u&size=%d", square->world,
                    output->layer, output->format->extension, at.zoom, at.x, at.x + 1, at.y,
                    at.y + 1, SIZE);
}

static Response tile_of(const Square *square, const Output *output, unsigned quarter) {
    TileAddress at = square->tile;
    return http_get_ok(square->daemon, "/tiles/%s/%s/%d/%u/%u.%s?size=%d", square->world,
                       output->layer, at.zoom, at.x + quarter % 2, at.y + quarter / 2,
                       output->format->extension, SIZE);
}

static bool is_format(const Output *output, const char *extension) {
    return strcmp(output->format->extension, extension) == 0;
}

typedef struct {
    const uint8_t *bytes;
    size_t pixel, stride;
} Pixels;

static Pixels decode_tiff(Response file, size_t side) {
    TIFFSetWarningHandler(NULL);
    TIFF *tiff = TIFFOpen(test_write_file("raster.tif", file.body, file.size), "r");
    uint32_t width = 0, tile_width = 0;
    ck_assert(tiff && TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &width) &&
              TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &tile_width));
    ck_assert(width == side && tile_width >= side);
    uint8_t *bytes = test_memory((size_t)TIFFTileSize(tiff), 1);
    ck_assert_int_gt(TIFFReadEncodedTile(tiff, 0, bytes, -1), 0);
    size_t stride = (size_t)TIFFTileRowSize(tiff);
    TIFFClose(tiff);
    return (Pixels){bytes, stride / tile_width, stride};
}

static Pixels decode(const Output *output, Response file, size_t side) {
    if (is_format(output, "tif"))
        return decode_tiff(file, side);
    if (is_format(output, "png")) {
        Image image = decode_png(file.body, file.size);
        ck_assert(image.width == (int)side && image.height == (int)side);
        size_t pixel = (size_t)(image.channels * image.depth / 8);
        return (Pixels){image.bytes, pixel, pixel * side};
    }
    if (is_format(output, "webp")) {
        uint8_t *rgb = test_memory(side * side, 3);
        ck_assert(WebPDecodeRGBInto((const uint8_t *)file.body, file.size, rgb, 3 * side * side,
                                    (int)(3 * side)));
        return (Pixels){rgb, 3, 3 * side};
    }
    size_t pixel = pixel_bytes(output->pixels);
    ck_assert_uint_eq(file.size, side * side * pixel);
    return (Pixels){(const uint8_t *)file.body, pixel, pixel * side};
}

/* Each comparison returns whether there was anything to compare. */
static bool compare_rasters(const Square *square, const Output *output, Response region) {
    Pixels whole = decode(output, region, 2 * SIZE);
    double difference = 0;
    bool varies = false;
    for (unsigned quarter = 0; quarter < 4; quarter++) {
        Pixels part = decode(output, tile_of(square, output, quarter), SIZE);
        ck_assert_uint_eq(part.pixel, whole.pixel);
        const uint8_t *corner =
            whole.bytes + (quarter / 2 * whole.stride + quarter % 2 * whole.pixel) * SIZE;
        for (size_t y = 0; y < SIZE; y++)
            for (size_t i = 0; i < SIZE * part.pixel; i++) {
                difference += abs(part.bytes[y * part.stride + i] - corner[y * whole.stride + i]);
                varies |= corner[y * whole.stride + i] != whole.bytes[i % whole.pixel];
            }
    }
    bool lossy = is_format(output, "webp") && output->content == CONTENT_PICTURE;
    difference /= (double)(4 * SIZE * SIZE * whole.pixel);
    EXPECT(difference <= (lossy ? 2 : 0), "%s %s.%s: the mosaic is off by %g a byte", square->world,
           output->layer, output->format->extension, difference);
    return varies;
}

/* Sums that do not depend on how a shape is cut up, or on the order of its parts. */
typedef struct {
    double count, sum, moment;
} Totals;

static void expect_same_totals(const Square *square, const Output *output, Totals whole,
                               Totals parts) {
    EXPECT(whole.count == parts.count && fabs(whole.sum - parts.sum) <= 1e-5 * fabs(whole.sum) &&
               fabs(whole.moment - parts.moment) <= 1e-5 * fabs(whole.moment),
           "%s %s.%s: the region has %g, %.9g and %.9g, and its tiles %g, %.9g and %.9g",
           square->world, output->layer, output->format->extension, whole.count, whole.sum,
           whole.moment, parts.count, parts.sum, parts.moment);
}

static void add_corner(Totals *totals, double height) {
    totals->count++;
    totals->sum += height;
    totals->moment += height * height;
}

static void add_obj(Totals *totals, const char *text) {
    double *heights = test_memory(strlen(text) / 8, sizeof *heights);
    size_t count = 0;
    for (const char *line = text; *line; line = strchr(line, '\n') + 1) {
        char *rest;
        if (strncmp(line, "v ", 2) == 0) {
            strtod(line + 2, &rest);
            heights[++count] = strtod(rest, NULL);
        }
        for (int corner = 0; *line == 'f' && corner < 3; corner++) {
            rest = strchr(corner ? rest : line, ' ');
            add_corner(totals, heights[strtoul(rest, &rest, 10)]);
        }
    }
}

static void add_glb(Totals *totals, const char *file) {
    enum { JSON_START = 20, CHUNK_HEAD = 8 };
    uint32_t json_size;
    memcpy(&json_size, file + JSON_START - CHUNK_HEAD, sizeof json_size);
    json_t *document = json_loadb(file + JSON_START, json_size, 0, NULL);
    int stride, start, size;
    ck_assert_int_eq(json_unpack(document, "{s[{si} {si si}]}", "bufferViews", "byteStride",
                                 &stride, "byteOffset", &start, "byteLength", &size),
                     0);
    json_decref(document);
    const char *binary = file + JSON_START + json_size + CHUNK_HEAD;
    for (int at = start; at < start + size; at += 2) {
        uint16_t index;
        float position[3];
        memcpy(&index, binary + at, sizeof index);
        memcpy(position, binary + (size_t)index * (size_t)stride, sizeof position);
        add_corner(totals, position[1]);
    }
}

/* Points are counted, lines measured, and rings give their signed area. */
static void add_coordinates(Totals *totals, const json_t *list, bool rings, double weight) {
    const json_t *first = json_array_get(list, 0);
    double amount = 0;
    if (json_is_number(first)) {
        totals->count++;
        amount = json_number_value(first) + json_number_value(json_array_get(list, 1));
    } else if (!json_is_number(json_array_get(first, 0))) {
        for (size_t i = 0; i < json_array_size(list); i++)
            add_coordinates(totals, json_array_get(list, i), rings, weight);
    } else {
        double origin[2] = {0}, from[2] = {0};
        for (size_t i = 0; i < json_array_size(list); i++) {
            double x = json_number_value(json_array_get(json_array_get(list, i), 0));
            double y = asinh(tan(json_number_value(json_array_get(json_array_get(list, i), 1)) *
                                 M_PI / 180)) *
                       180 / M_PI;
            EXPECT(fabs(x) <= 180, "a longitude is %g", x);
            if (i == 0)
                origin[0] = x, origin[1] = y;
            x -= origin[0], y -= origin[1];
            amount += rings ? (from[0] * y - x * from[1]) / 2 : hypot(x - from[0], y - from[1]);
            from[0] = x, from[1] = y;
        }
    }
    totals->sum += amount;
    totals->moment += amount * weight;
}

static void add_geojson(Totals *totals, Response file) {
    const json_t *features = json_object_get(response_json(file), "features");
    for (size_t i = 0; i < json_array_size(features); i++) {
        const json_t *feature = json_array_get(features, i),
                     *geometry = json_object_get(feature, "geometry");
        const json_t *properties = json_object_get(feature, "properties");
        double weight = json_number_value(json_object_get(properties, "height")) +
                        json_number_value(json_object_get(properties, "flow"));
        add_coordinates(totals, json_object_get(geometry, "coordinates"),
                        strstr(json_string_value(json_object_get(geometry, "type")), "Polygon"),
                        weight);
    }
}

static void add_file(Totals *totals, const Output *output, Response file) {
    if (is_format(output, "obj"))
        add_obj(totals, file.body);
    else if (is_format(output, "glb"))
        add_glb(totals, file.body);
    else
        add_geojson(totals, file);
}

static bool compare_shapes(const Square *square, const Output *output, Response region) {
    Totals whole = {0}, parts = {0};
    add_file(&whole, output, region);
    for (unsigned quarter = 0; quarter < 4; quarter++)
        add_file(&parts, output, tile_of(square, output, quarter));
    expect_same_totals(square, output, whole, parts);
    return whole.sum != 0;
}

static bool compare(const Square *square, const Output *output) {
    Response region = region_of(square, output);
    EXPECT(region.status == 200, "%s %s.%s: %s", square->world, output->layer,
           output->format->extension, region.body);
    return (output->kind == OUTPUT_RASTER ? compare_rasters : compare_shapes)(square, output,
                                                                              region);
}

/* These two describe one tile by their nature. */
static bool has_regions(const Output *output) {
    return !is_format(output, "mvt") && !is_format(output, "terrain");
}

static Square at_center(const Daemon *daemon, const char *name, const World *world, int zoom) {
    return (Square){daemon, name, test_tile_at(world_center(world), zoom), world};
}

TEST(every_layer_s_region_is_the_mosaic_or_the_union_of_its_tiles) {
    Daemon daemon = daemon_start("");
    const World *landscape = test_recipe(SMALL_LANDSCAPE);
    const Square squares[] = {at_center(&daemon, "islands", test_builtin("islands"), 7),
                              at_center(&daemon, "continents", test_builtin("continents"), 8),
                              at_center(&daemon, inline_recipe(SMALL_LANDSCAPE), landscape, 13),
                              {&daemon, "peaks", {14, 8351, 5795}, test_builtin("peaks")}};
    for (const Output *output = OUTPUTS; output < OUTPUTS + OUTPUT_COUNT; output++) {
        if (!has_regions(output)) {
            ck_assert_int_eq(region_of(squares, output).status, 404);
            continue;
        }
        bool compared = false;
        for (const Square *square = squares; square < squares + COUNT_OF(squares); square++)
            if (output_check_world(output, square->parsed, &(Error){0}))
                compared |= compare(square, output);
        EXPECT(compared, "%s.%s was empty everywhere", output->layer, output->format->extension);
    }
    daemon_stop(&daemon);
}

TEST(geojson_across_the_antimeridian_is_cut_there_and_loses_nothing) {
    Daemon daemon = daemon_start("");
    const char *world = inline_recipe("{'format': 1, 'height': {'type': 'perlin', 'tiling': 3000}, "
                                      "'items': [{'kind': 'a', 'spacing': 99}]}");
    Square square = {&daemon, world, {14, 16383, 7000}, NULL};
    ck_assert(compare(&square, output_find("contours", "geojson", &(Error){0})));
    ck_assert(compare(&square, output_find("items", "geojson", &(Error){0})));
    daemon_stop(&daemon);
}
