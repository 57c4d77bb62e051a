#include "layers/heights.h"

#include "base/scratch.h"
#include "base/simd.h"
#include "support/images.h"
#include "support/worlds.h"
#include "tiles/outputs.h"

/* height = zero + code * unit, by each format's definition. */
typedef struct {
    const char *layer;
    int zoom;
    double precision;
    double zero, unit, step, top;
} Encoding;

/* Terrarium's step follows the spacing of a 32-sample tile: 1,223 m at zoom 10, 76 m at zoom 14. */
static const Encoding ENCODINGS[] = {
    {"terrarium", 10, 0, -32768, 1.0 / 256, 1, 32767},
    {"terrarium", 14, 0, -32768, 1.0 / 256, 0.125, 32767.875},
    {"terrarium", 22, 0, -32768, 1.0 / 256, 1.0 / 256, 32768 - 1.0 / 256},
    {"terrarium", 10, 1.0 / 256, -32768, 1.0 / 256, 1.0 / 256, 32768 - 1.0 / 256},
    {"terrain-rgb", 10, 0, -10000, 0.1, 0.1, 1667721.5},
    {"height", 10, 0, -500, 3500.0 / 65535, 3500.0 / 65535, 3000},
};

/* 33 samples a side, so that no row or tile is a whole number of vectors. */
static void expect_nearest(const Encoding *encoding, const World *world) {
    LayerOptions options = {.seed = 5,
                            .size = 32,
                            .grid = GRID_VERTEX,
                            .range = {-500, 3000},
                            .precision = encoding->precision};
    Scene scene = test_scene(world, options, (TileAddress){encoding->zoom, 300, 700});
    const float *heights = test_scene_heights(&scene);
    Buffer file = {0};
    Error error;
    EXPECT_OK(output_render(output_find(encoding->layer, "png", &error), &scene, &file, &error),
              error);
    Image image = decode_png(file.data, file.size);
    buffer_free(&file);
    EXPECT(image.width == 33 && image.height == 33, "%d x %d", image.width, image.height);
    for (size_t i = 0; i < grid_count(&scene.grid); i++) {
        double decoded = encoding->zero + image_code(&image, i) * encoding->unit;
        double expected = CLAMP(heights[i], encoding->zero, encoding->top);
        EXPECT(fabs(decoded - expected) <= encoding->step / 2 + 1e-9 &&
                   fabs(remainder(decoded - encoding->zero, encoding->step)) < 1e-6,
               "%s at zoom %d on %s: %.4f m came back as %.4f", encoding->layer, encoding->zoom,
               simd_name(simd_level()), heights[i], decoded);
    }
}

static void expect_nearest_everywhere(const char *height_node) {
    const World *world = test_world(height_node);
    Error error;
    for (SimdLevel level = 0; level < SIMD_COUNT; level++)
        if (simd_select(simd_name(level), &error))
            for (size_t i = 0; i < COUNT_OF(ENCODINGS); i++)
                expect_nearest(&ENCODINGS[i], world);
}

TEST(pngs_match_the_floats_within_half_a_step) {
    expect_nearest_everywhere("{'type': 'perlin', 'scale': 3000, 'tiling': 5000, 'octaves': 16}");
    expect_nearest_everywhere("{'type': 'perlin', 'scale': -900, 'tiling': 5000, 'octaves': 16}");
    expect_nearest_everywhere("{'type': 'perlin', 'scale': 2e6, 'tiling': 5000}");
}

TEST(heights_clamp_at_the_ends_and_never_wrap) {
    static const char *const HEIGHTS[] = {"-1e9",     "-32768.7",  "-32767.6",  "-10000.06",
                                          "-500.04",  "3000.04",   "32767.6",   "32767.999",
                                          "32768.25", "1667721.4", "1667721.7", "1e9"};
    for (size_t i = 0; i < COUNT_OF(HEIGHTS); i++)
        expect_nearest_everywhere(HEIGHTS[i]);
}

TEST(every_kernel_rounds_a_tie_to_even) {
    Error error;
    for (SimdLevel level = 0; level < SIMD_COUNT; level++) {
        if (!simd_select(simd_name(level), &error))
            continue;
        for (int metres = 0; metres < 2; metres++) {
            const World *world = test_world(test_format("%d.5", metres));
            Scene scene = test_scene(world, (LayerOptions){.size = 32}, (TileAddress){0});
            Raster raster;
            EXPECT_OK(paint_terrarium(&scene, &scene.grid, &raster, &error), error);
            ck_assert_mem_eq(raster.pixels, ((uint8_t[]){128, 2 * metres, 0}), 3);
        }
    }
    scratch_release(0);
}
