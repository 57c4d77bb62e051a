#include "formats/image/png.h"

#include "base/scratch.h"
#include "base/simd.h"
#include "formats/compression/deflate.h"
#include "formats/compression/huffman.h"
#include "layers/heights.h"
#include "support/images.h"
#include "support/worlds.h"

#include <png.h>
#include <zlib.h>

static size_t random_below(uint64_t *random, size_t limit) {
    return (size_t)(random_next(random) % limit);
}

/* Stretches of noise, small residuals, runs and copies from any distance, in random proportions. */
static void fill_with_patterns(uint8_t *bytes, size_t size, uint64_t *random) {
    size_t longest = (size_t)4 << random_below(random, 14), kinds = 1 + random_below(random, 15);
    for (size_t at = 0; at < size;) {
        size_t kind = random_below(random, 4), length = 1 + random_below(random, longest);
        size_t distance = 1 + random_below(random, (size_t)1 << random_below(random, 17));
        if (!(kinds >> kind & 1))
            continue;
        for (size_t end = MIN(size, at + length); at < end; at++) {
            uint64_t noise = random_next(random);
            const uint8_t choices[] = {noise, __builtin_ctzll(noise | 1ull << 40), distance,
                                       at >= distance ? bytes[at - distance] : noise};
            bytes[at] = choices[kind];
        }
    }
}

/* Memory that is reused holds anything, which must not reach a stream. */
static void spoil_slack(uint8_t *end, uint64_t *random) {
    memset(end, (int)random_below(random, 256), SCRATCH_SLACK);
}

static bool select_level(SimdLevel level) {
    Error error;
    return simd_select(simd_name(level), &error);
}

TEST(zlib_reads_every_stream_and_kernels_agree) {
    uint64_t random = 1;
    Error error;
    for (int trial = 0; trial < 200; trial++) {
        size_t row_size = 1 + random_below(&random, (size_t)2 << trial % 13);
        size_t rows = trial % 16 ? 1 + random_below(&random, 12) : 1 + 300000 / row_size;
        Residuals residuals = {scratch_take(rows, row_size, &error), rows * row_size, row_size};
        uint8_t *inflated = scratch_take(rows, row_size, &error);
        fill_with_patterns(residuals.bytes, residuals.size, &random);

        Deflated scalar = {0}, other;
        for (SimdLevel level = 0; level < SIMD_COUNT; level++) {
            if (!select_level(level))
                continue;
            spoil_slack(residuals.bytes + residuals.size, &random);
            EXPECT_OK(deflate_fast(&residuals, &other, &error), error);
            if (level == SIMD_SCALAR)
                scalar = other;
            EXPECT(scalar.bytes && other.size == scalar.size &&
                       !memcmp(other.bytes, scalar.bytes, other.size),
                   "trial %d: %s differs from scalar", trial, simd_name(level));
        }
        uLongf size = residuals.size, used = scalar.size;
        int status = uncompress2(inflated, &size, scalar.bytes, &used);
        EXPECT(status == Z_OK && used == scalar.size, "trial %d: zlib gives %d", trial, status);
        EXPECT(size == residuals.size && !memcmp(inflated, residuals.bytes, size),
               "trial %d: other bytes came back", trial);
        scratch_release(0);
    }
}

TEST(codes_are_complete_and_limited_for_the_steepest_counts) {
    for (int used = 0; used <= DISTANCE_SYMBOLS; used++) {
        uint32_t fibonacci[DISTANCE_SYMBOLS] = {0}, kraft_sum = 0;
        for (int i = 0; i < used; i++)
            fibonacci[i] = i < 2 ? 1 : fibonacci[i - 1] + fibonacci[i - 2];
        Codeword words[DISTANCE_SYMBOLS];
        huffman_build(fibonacci, DISTANCE_SYMBOLS, 7, words);
        for (int i = 0; i < DISTANCE_SYMBOLS; i++) {
            EXPECT(words[i].length <= 7 && (words[i].length > 0) == (i < MAX(used, 2)),
                   "of %d symbols, number %d has %d bits", used, i, words[i].length);
            kraft_sum += words[i].length ? 128u >> words[i].length : 0;
        }
        ck_assert_uint_eq(kraft_sum, 128);
    }
}

static Buffer encode(const Raster *raster, Compression compression) {
    Buffer file = {0};
    Error error;
    ScratchMark mark = scratch_mark();
    EXPECT_OK(png_encode(raster, compression, &file, &error), error);
    scratch_release(mark);
    return file;
}

static void expect_pixels(const Buffer *file, const Raster *raster) {
    Image image = decode_png(file->data, file->size);
    EXPECT(image.width == raster->width && image.height == raster->height &&
               image.channels == (raster->format == PIXEL_RGB8 ? 3 : 1) &&
               image.depth == (raster->format == PIXEL_GREY16 ? 16 : 8),
           "the header is wrong");
    size_t swap = raster->format == PIXEL_GREY16;
    for (size_t i = 0; i < raster_row_bytes(raster) * (size_t)raster->height; i++)
        EXPECT(image.bytes[i ^ swap] == ((const uint8_t *)raster->pixels)[i],
               "byte %zu of %d x %d in format %d", i, image.width, image.height, raster->format);
}

TEST(libpng_reads_every_file_and_kernels_agree) {
    uint64_t random = 2;
    Error error;
    for (int trial = 0; trial < 240; trial++) {
        Raster raster = {.format = trial % 3,
                         .width = 1 + (int)random_below(&random, (size_t)2 << trial % 11),
                         .height = 1 + (int)random_below(&random, 16)};
        size_t size = raster_row_bytes(&raster) * (size_t)raster.height;
        uint8_t *pixels = raster.pixels = scratch_take(size, 1, &error);
        fill_with_patterns(pixels, size, &random);
        Compression compression = trial % 4 ? COMPRESSION_FAST : COMPRESSION_SMALL;

        select_level(SIMD_SCALAR);
        Buffer scalar = encode(&raster, compression);
        expect_pixels(&scalar, &raster);
        for (SimdLevel level = SIMD_SCALAR + 1; level < SIMD_COUNT; level++) {
            if (!select_level(level))
                continue;
            spoil_slack(pixels + size, &random);
            Buffer other = encode(&raster, compression);
            EXPECT(other.size == scalar.size && !memcmp(other.data, scalar.data, other.size),
                   "trial %d: %s differs from scalar", trial, simd_name(level));
            buffer_free(&other);
        }
        buffer_free(&scalar);
        scratch_release(0);
    }
}

static size_t encoded_size(const Raster *raster, Compression compression) {
    Buffer file = encode(raster, compression);
    size_t size = file.size;
    expect_pixels(&file, raster);
    buffer_free(&file);
    return size;
}

static double size_by_libpng(const Raster *raster) {
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)raster->width,
                       .height = (png_uint_32)raster->height,
                       .format =
                           raster->format == PIXEL_RGB8 ? PNG_FORMAT_RGB : PNG_FORMAT_LINEAR_Y};
    png_alloc_size_t size;
    ck_assert(png_image_write_get_memory_size(image, size, 0, raster->pixels, 0, NULL));
    return (double)size;
}

static Raster paint(Painter *painter, const char *height_node, int zoom) {
    LayerOptions options = {.seed = 1, .size = 128, .range = {-4000, 4000}};
    TileAddress tile = test_tile_at(position_from_metres(1e6, 2e6), zoom);
    Scene scene = test_scene(test_world(height_node), options, tile);
    Raster raster;
    Error error;
    EXPECT_OK(painter(&scene, &scene.grid, &raster, &error), error);
    return raster;
}

static Painter *const PAINTERS[] = {paint_terrarium, paint_terrain_rgb, paint_grey16};

#define HILLS "{'type': 'perlin', 'scale': 4000, 'tiling': 30000, 'octaves': 16, 'salt': 1}"

TEST(sizes_are_near_libpngs_and_small_is_smaller) {
    double all_fast = 0, all_small = 0;
    for (size_t i = 0; i < COUNT_OF(PAINTERS); i++) {
        for (int zoom = 7; zoom <= 23; zoom += 4) {
            Raster raster = paint(PAINTERS[i], HILLS, zoom);
            double libpng = size_by_libpng(&raster), fast = encoded_size(&raster, COMPRESSION_FAST);
            double small = encoded_size(&raster, COMPRESSION_SMALL);
            /* The smoothest tiles are a few kilobytes, and get a looser bound. */
            EXPECT(fast < 1.15 * libpng + 1500 && small < 1.03 * libpng + 300 && small <= fast,
                   "painter %zu, zoom %d: %.0f and %.0f bytes against %.0f", i, zoom, fast, small,
                   libpng);
            all_fast += fast;
            all_small += small;
            scratch_release(0);
        }
    }
    ck_assert_double_lt(all_small, 0.96 * all_fast);
}

TEST(flat_ground_takes_almost_no_room) {
    for (size_t i = 0; i < COUNT_OF(PAINTERS); i++) {
        Raster flat = paint(PAINTERS[i], "123.4", 9), half = paint(PAINTERS[i], HILLS, 9);
        ck_assert_uint_lt(encoded_size(&flat, COMPRESSION_FAST), 800);

        size_t whole = encoded_size(&half, COMPRESSION_FAST), row = raster_row_bytes(&half);
        for (size_t y = 0; y < (size_t)half.height; y++)
            memcpy((uint8_t *)half.pixels + y * row, flat.pixels, row / 2);
        ck_assert_uint_lt(encoded_size(&half, COMPRESSION_FAST), whole * 55 / 100);
    }
}
