/* Each picture is drawn from formulas, which also say where its land and mountains are. */
#include "base/mercator.h"
#include "import/import.h"
#include "support/daemon.h"
#include "support/globe.h"

#include <png.h>
#include <webp/encode.h>

/* Coordinates are pixels from the middle of the picture, where the land's bounds have theirs. */
enum { WIDTH = 600, HEIGHT = 450, LAND_PIXELS = 440 };

/* About the pixels inside the coast of a wavy island, and of a round one beside it. */
static double inside_land(double x, double y) {
    double angle = atan2(y, x + 50),
           radius = 150 + 20 * cos(4 * angle) * cos(2 * angle) * cos(2 * angle);
    return MAX(radius - hypot(x + 50, y), 35 - hypot(x - 185, y - 90));
}

static double inside_lake(double x, double y) {
    return 28 - hypot(x + 90, y - 60);
}

static double from_range(double x, double y) {
    return hypot(MAX(fabs(x + 50) - 70, 0), y + 50);
}

typedef struct {
    double red, green, blue;
} Colour;
typedef Colour Artist(double x, double y);

static Colour grey(double value) {
    return (Colour){value, value, value};
}

static Colour coloured(double x, double y) {
    return inside_land(x, y) < 0 || inside_lake(x, y) > 0 ? (Colour){0.25, 0.5, 0.85}
           : from_range(x, y) < 14                        ? (Colour){0.47, 0.3, 0.12}
                                                          : (Colour){0.25, 0.62, 0.28};
}

/* Sandy land with a black coast and grey mountains, on a pale sea with a white margin. */
static Colour atlas(double x, double y) {
    return MAX(fabs(x) - 280, fabs(y) - 205) > 0            ? grey(1)
           : fabs(inside_land(x, y) - 1) < 1                ? grey(0)
           : inside_land(x, y) < 0 || inside_lake(x, y) > 0 ? (Colour){0.67, 0.83, 0.88}
           : from_range(x, y) < 14                          ? grey(0.5)
                                                            : (Colour){0.9, 0.82, 0.63};
}

/* The coast has gaps of 8 pixels, and the range is a row of carets. */
static Colour pen(double x, double y) {
    bool coast = fabs(inside_land(x, y)) < 1.3 && fabs(x + 20) > 4 && fabs(y - 90) > 4;
    bool caret = fabs(x + 50) < 80 && fabs(y + 57 - 2 * fabs(fmod(x + 400, 16) - 8)) < 2;
    return grey(coast || caret || fabs(inside_lake(x, y)) < 1.3 ? 0.15 : 1);
}

/* In pencil, on paper that lies on a table, with grain, a shadow and light from one side. */
static Colour photo(double x, double y) {
    double light = (0.72 - x / 1500) * (1 - 0.25 / (1 + exp((150 - x - y) / 6)));
    double grain = 0.04 * hash_to_unit(hash_mix((uint64_t)(int64_t)(x * 4096 + y)));
    double paper = MAX(fabs(x + y / 30) - 275, fabs(y - x / 30) - 200) > 0
                       ? 0.25
                       : 0.55 + 0.45 * pen(x, y).red;
    return (Colour){paper * light + grain, 0.97 * paper * light + grain,
                    0.9 * paper * light + grain};
}

static Colour heightmap(double x, double y) {
    double inside = MIN(inside_land(x, y), -inside_lake(x, y));
    return grey(
        inside < 0 ? 0 : 0.04 + MIN(inside, 60) / 600 + 0.85 * exp(-pow(from_range(x, y) / 22, 2)));
}

static Colour silhouette(double x, double y) {
    return MIN(inside_land(x, y), -inside_lake(x, y)) > 0 ? (Colour){0.3, 0.7, 0.3} : grey(1);
}

static Colour blank_photo(double x, double y) {
    return grey(0.8 - x / 1500 + y / 3000);
}

static Colour open_sea(double x, double y) {
    return coloured(x + 1000, y);
}

static Colour islets(double x, double y) {
    return coloured(sin(x / 3.1 + sin(y / 9)) * sin(y / 2.9 + sin(x / 11)) > 0.35 ||
                            inside_land(x, y) > 0
                        ? 0
                        : 1000,
                    0);
}

static Buffer picture_of(Artist *paint, bool lossy) {
    uint8_t *pixels = test_memory((size_t)WIDTH * HEIGHT, 3), *next = pixels;
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            Colour colour = paint(x + 0.5 - WIDTH / 2.0, y + 0.5 - HEIGHT / 2.0);
            *next++ = (uint8_t)(255 * MIN(colour.red, 1));
            *next++ = (uint8_t)(255 * MIN(colour.green, 1));
            *next++ = (uint8_t)(255 * MIN(colour.blue, 1));
        }
    }
    Buffer file = {test_memory(MEGABYTE, 1), .size = MEGABYTE};
    if (lossy) {
        uint8_t *webp;
        file.size = WebPEncodeRGB(pixels, WIDTH, HEIGHT, 3 * WIDTH, 70, &webp);
        memcpy(file.data, webp, file.size);
        WebPFree(webp);
    } else {
        png_image image = {.version = PNG_IMAGE_VERSION,
                           .width = WIDTH,
                           .height = HEIGHT,
                           .format = PNG_FORMAT_RGB,
                           .flags = PNG_IMAGE_FLAG_FAST};
        EXPECT(png_image_write_to_memory(&image, file.data, &file.size, 0, pixels, 0, NULL), "%s",
               image.message);
    }
    return file;
}

static const ImportOptions USUAL = {MAP_ANY, {0, 42}, 3e6};

/* The recipe, or the error's message. */
static const char *import(Buffer file, ImportOptions options, Warnings *warnings) {
    Buffer recipe = {0};
    Error error = {0};
    bool ok = import_picture(file.data, file.size, &options, &recipe, warnings, &error);
    const char *text = test_format("%s", ok ? (char *)recipe.data : error.message);
    buffer_free(&recipe);
    return text;
}

static World *world_of(const char *recipe, bool with_landscape) {
    EXPECT(recipe[0] == '{', "%s", recipe);
    const char *input = strstr(recipe, "{\"type\":\"sketch\"");
    return with_landscape ? test_recipe(recipe)
                          : test_sphere(test_format("%.*s", (int)strlen(input) - 2, input));
}

static void expect_as_drawn(const char *name, const World *world, ImportOptions options,
                            bool has_range) {
    enum { STEP = 3, COLUMNS = WIDTH / STEP, ROWS = HEIGHT / STEP };
    double pixel = options.width / cos(options.center[1] * M_PI / 180) / LAND_PIXELS;
    Position middle = test_place(options.center[0], options.center[1]);
    int64_t step = units_from_metres(STEP * pixel);
    Samples samples = samples_on_grid((Grid){
        {middle.x - step * COLUMNS / 2, middle.y - step * ROWS / 2}, step, step, COLUMNS, ROWS});
    const float *water = samples.channels[CHANNEL_WATER] =
        test_memory(samples.count, sizeof(float));
    const float *heights = test_heights(world, 1, STEP * pixel, samples);
    double both = 0, either = 0, sums[3] = {0}, counts[3] = {0};
    for (int i = 0; i < COLUMNS * ROWS; i++) {
        int x = i % COLUMNS * STEP - WIDTH / 2, y = i / COLUMNS * STEP - HEIGHT / 2;
        bool drawn = inside_land(x, y) > 0, made = heights[i] > 0;
        both += drawn && made;
        either += drawn || made;
        int zone = inside_lake(x, y) > 12           ? 0
                   : from_range(x, y) < 8           ? 1
                   : drawn && from_range(x, y) > 70 ? 2
                                                    : -1;
        if (zone >= 0) {
            sums[zone] += zone ? MAX(heights[i], 0) : water[i];
            counts[zone]++;
        }
    }
    double lake = sums[0] / counts[0], range = sums[1] / counts[1], plain = sums[2] / counts[2];
    EXPECT(both / either > 0.88 && lake > 0.8 &&
               (has_range ? range > 3 * plain : range < 3 * plain),
           "%s: overlap %.3f, lake %.2f, range %.0f m, plain %.0f m", name, both / either, lake,
           range, plain);
}

TEST(each_kind_of_map_gives_the_drawn_land_lake_and_mountains) {
    static const struct {
        const char *name;
        Artist *paint;
        bool lossy;
    } MAPS[] = {{"coloured", coloured, true},
                {"atlas", atlas, false},
                {"pen", pen, false},
                {"photo", photo, true},
                {"heightmap", heightmap, false},
                {"silhouette", silhouette, false}};
    for (size_t i = 0; i < COUNT_OF(MAPS); i++) {
        Warnings warnings = {0};
        const char *recipe = import(picture_of(MAPS[i].paint, MAPS[i].lossy), USUAL, &warnings);
        expect_as_drawn(MAPS[i].name, world_of(recipe, false), USUAL, MAPS[i].paint != silhouette);
        ck_assert_uint_eq(warnings.count, 0);
    }
}

TEST(the_whole_recipe_shows_the_land_at_the_place_and_size_asked_for) {
    ImportOptions options = {MAP_COLOUR, {179, -50}, 8e5};
    expect_as_drawn("placed",
                    world_of(import(picture_of(coloured, false), options, &(Warnings){0}), true),
                    options, true);
}

TEST(an_intricate_map_still_fits_in_a_link_and_says_what_it_lost) {
    Warnings warnings = {0};
    const char *recipe = import(picture_of(islets, false), USUAL, &warnings);
    ck_assert_uint_lt(strlen(inline_recipe(recipe)), 7500);
    ck_assert(test_value_at(world_of(recipe, false), CHANNEL_COUNT, 0, 42) > 0);
    EXPECT_CONTAINS(warnings.messages[0], "small islands");
}

TEST(a_picture_without_land_or_past_a_limit_is_refused_with_the_cause) {
    Warnings warnings = {0};
    EXPECT_CONTAINS(import(picture_of(blank_photo, true), USUAL, &warnings), "found no land");
    EXPECT_CONTAINS(import(picture_of(open_sea, false), USUAL, &warnings), "found no land");
    Buffer file = picture_of(pen, false);
    EXPECT_CONTAINS(import(file, (ImportOptions){MAP_COLOUR, {0, 0}, 1e6}, &warnings),
                    "kind=colour");
    EXPECT_CONTAINS(import(file, (ImportOptions){MAP_ANY, {0, 80}, 2e7}, &warnings),
                    "does not fit");
    file.size /= 2;
    EXPECT_CONTAINS(import(file, USUAL, &warnings), "damaged");
    /* The header of a lossless WebP of 16,384 pixels a side. */
    uint8_t huge[64] = "RIFF\x38\0\0\0WEBPVP8L\x2c\0\0\0\x2f\xff\xff\xff\x0f";
    EXPECT_CONTAINS(import((Buffer){huge, .size = sizeof huge}, USUAL, &warnings),
                    "the limit is 50000000");
}

TEST(the_route_and_the_command_give_the_same_recipe) {
    Buffer file = picture_of(pen, false);
    const char *recipe = import(file, (ImportOptions){MAP_ANY, {10, -20}, 5e5}, &(Warnings){0});
    const char *path = test_write_file("map.png", file.data, file.size),
               *target = "/import?center=10,-20&width=500000";
    Daemon daemon = daemon_start("");
    Response reply = http_request(&daemon, "POST", target, "", file.data, file.size);
    ck_assert_int_eq(reply.status, 200);
    ck_assert_str_eq(reply.body, recipe);
    ck_assert_str_eq(test_command("curl -s -F map=@%s '%s%s'", path, daemon.url, target).output,
                     recipe);
    expect_http_error(http_request(&daemon, "POST", "/import", "", "GIF89a", 6), 400, "not a PNG");
    expect_http_error(http_request(&daemon, "POST", "/import?center=0,89", "", "", 0), 400,
                      "within 80");
    expect_http_error(http_get(&daemon, "/import"), 405, "POST");
    daemon_stop(&daemon);
    daemon = daemon_start("--inline-recipes=false");
    expect_http_error(http_request(&daemon, "POST", target, "", file.data, file.size), 404,
                      "switched off");
    daemon_stop(&daemon);

    const char *command =
        test_format("cd %s && %s import map.png -o map.json", test_folder(), reliefd_path());
    ck_assert_str_eq(
        test_command("%s --center 10,-20 --width 500000 && cat map.json", command).output,
        test_format("%s\n", recipe));
    EXPECT_CONTAINS(test_command("%s", command).output, "--force");
    ck_assert_int_eq(test_command("%s --force", command).status, 0);
}

TEST(the_command_writes_a_recipe_for_an_elevation_file_too) {
    test_write_text("dem.asc",
                    "ncols 2\nnrows 2\nxllcorner 7.5\nyllcorner 46.5\ncellsize 0.001\n1 2\n3 4\n");
    const char *command = test_format("cd %s && %s import dem.asc", test_folder(), reliefd_path());
    EXPECT_CONTAINS(
        test_command("%s -o dem.json && %s check dem.json", command, reliefd_path()).output,
        "a valid recipe");
    EXPECT_CONTAINS(test_command("%s --width 5000", command).output, "this is an elevation file");
}
