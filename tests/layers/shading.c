#include "layers/shading.h"
#include "layers/landcover.h"

#include "base/scratch.h"
#include "base/simd.h"
#include "formats/image/webp.h"
#include "support/plane.h"

#include <webp/decode.h>

static const LayerOptions SUN = {.seed = 1, .size = 64, .azimuth = 315, .altitude = 45};

static Raster paint(Painter *painter, const Scene *scene, Grid window) {
    Error error;
    Raster raster;
    ScratchMark mark = scratch_mark();
    EXPECT_OK(painter(scene, &window, &raster, &error), error);
    size_t size = raster_row_bytes(&raster) * (size_t)raster.height;
    raster.pixels = memcpy(test_memory(size + SCRATCH_SLACK, 1), raster.pixels, size);
    scratch_release(mark);
    return raster;
}

static const uint8_t *pixel(const Raster *raster, int x, int y) {
    return (uint8_t *)raster->pixels + y * raster_row_bytes(raster) +
           x * pixel_bytes(raster->format);
}

/* The part is also taken from the next copy of the world to the east. */
static void expect_windows_agree(Painter *painter, const Scene *scene, bool wraps) {
    Error error;
    SimdLevel best = simd_level();
    Raster whole = paint(painter, scene, scene->grid);
    for (SimdLevel level = SIMD_SCALAR; level < SIMD_COUNT; level++) {
        if (!simd_select(simd_name(level), &error))
            continue;
        Grid window = grid_window(&scene->grid, 13, 21, 37, 43);
        window.origin.x += wraps ? WORLD_UNITS : 0;
        Raster part = paint(painter, scene, window);
        for (int y = 0; y < part.height; y++)
            EXPECT(!memcmp(pixel(&part, 0, y), pixel(&whole, 13, 21 + y), raster_row_bytes(&part)),
                   "%s: row %d differs under %s", scene->world->title, y, simd_name(level));
    }
    EXPECT_OK(simd_select(simd_name(best), &error), error);
}

TEST(a_pixel_is_the_same_in_every_window_and_under_every_kernel) {
    const World *worlds[] = {
        test_builtin("continents"), test_builtin("peaks"),
        test_recipe("{'format':1,'palette':[[300,'#102030'],[500,'#ff0000'],[500,'#00ff00'],"
                    "[700,'#ffffff']],'height':{'type':'perlin','tiling':9000}}")};
    for (size_t i = 0; i < COUNT_OF(worlds); i++) {
        Position center = world_center(worlds[i]);
        Scene scenes[] = {test_scene(worlds[i], SUN, (TileAddress){0}),
                          test_scene(worlds[i], SUN, test_tile_at(center, 5)),
                          scene_of_region(worlds[i], &SUN, center, units_from_metres(310000),
                                          units_from_metres(530000), 70, 90)};
        for (size_t s = 0; s < COUNT_OF(scenes); s++) {
            expect_windows_agree(paint_relief, &scenes[s], s == 0);
            expect_windows_agree(paint_hillshade, &scenes[s], s == 0);
        }
    }
}

TEST(hillshade_of_a_plane_follows_the_formula_in_oblong_pixels) {
    LayerOptions options = {.azimuth = 90, .altitude = 30};
    Scene scene = scene_of_region(test_plane(-0.2, 0.1), &options, position_from_metres(0, 0),
                                  units_from_metres(800), units_from_metres(2400), 8, 8);
    /* A spacing of 300 m makes the default exaggeration 2. */
    double cosine = (0.5 + 0.4 * sqrt(0.75)) / sqrt(1 + 0.4 * 0.4 + 0.2 * 0.2);
    Raster raster = paint(paint_hillshade, &scene, scene.grid);
    ck_assert_int_eq(*pixel(&raster, 3, 3), lrint(1 + 254 * cosine));
}

static uint32_t level_colour(const char *palette, int height, double shore) {
    World *world = test_recipe(test_format("{'format':1,%s'height':%d}", palette, height));
    if (isfinite(shore))
        test_lay_plane(world, 0.001, 0, shore);
    Scene scene = test_scene(world, SUN, (TileAddress){8, 130, 128});
    Raster raster = paint(paint_relief, &scene, scene.grid);
    const uint8_t *rgb = pixel(&raster, 9, 9);
    return (uint32_t)(rgb[0] << 16 | rgb[1] << 8 | rgb[2]);
}

static bool is_blue(uint32_t rgb) {
    return (rgb & 255) > (rgb >> 16) + 40;
}

TEST(level_ground_has_the_colour_of_its_height) {
    const char *land = "'palette':[[0,'#000000'],[100,'#c86432'],[100,'#00ff00']],";
    ck_assert_uint_eq(level_colour(land, 50, INFINITY), 0x643219);
    ck_assert_uint_eq(level_colour(land, 101, INFINITY), 0x00ff00);
    ck_assert_uint_eq(level_colour("'palette':[[-9,'#804020'],[9,'#ffffff']],", -50, INFINITY),
                      0x804020);
    ck_assert(is_blue(level_colour(land, -50, INFINITY)));
    ck_assert(is_blue(level_colour("", 0, INFINITY)));
    ck_assert(!is_blue(level_colour("", 300, INFINITY)));
    ck_assert(is_blue(level_colour("", 0, 0)));
    ck_assert_uint_eq(level_colour("", 7000, INFINITY) & 0xe0e0e0, 0xe0e0e0);
}

/* The mean difference between a raster and what libwebp decodes. */
static double webp_loss(const Raster *raster, Compression compression) {
    Error error;
    Buffer file = {0};
    ScratchMark mark = scratch_mark();
    EXPECT_OK(webp_encode(raster, compression, &file, &error), error);
    scratch_release(mark);
    int width, height;
    uint8_t *rgb = WebPDecodeRGB(file.data, file.size, &width, &height);
    ck_assert(rgb && width == raster->width && height == raster->height);
    double loss = 0;
    for (int i = 0; i < 3 * width * height; i++)
        loss += abs(rgb[i] - pixel(raster, 0, 0)[raster->format == PIXEL_GREY8 ? i / 3 : i]);
    WebPFree(rgb);
    buffer_free(&file);
    return loss / (3 * width * height);
}

TEST(webp_is_exact_for_numbers_and_close_for_pictures) {
    const World *world = test_builtin("hills");
    Scene scene = test_scene(world, SUN, test_tile_at(world_center(world), 14));
    Painter *painters[] = {paint_relief, paint_hillshade};
    for (size_t i = 0; i < COUNT_OF(painters); i++) {
        Raster raster = paint(painters[i], &scene, grid_window(&scene.grid, 0, 0, 65, 33));
        ck_assert_double_lt(webp_loss(&raster, COMPRESSION_FAST), 3);
        raster.exact = true;
        ck_assert_double_eq(webp_loss(&raster, COMPRESSION_FAST), 0);
        ck_assert_double_eq(webp_loss(&raster, COMPRESSION_SMALL), 0);
    }
    Error error;
    ck_assert(!webp_encode(&(Raster){.width = 16384, .height = 1}, 0, &(Buffer){0}, &error));
    ck_assert_int_eq(error.kind, ERROR_TOO_LARGE);
}
