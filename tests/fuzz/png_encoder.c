/* The PNG encoder, against libpng and zlib. Four bytes choose the format and the size, and the rest
 * are a program that draws the pixels, so that a short input can make a large picture. */
#include "base/scratch.h"
#include "base/simd.h"
#include "formats/image/png.h"
#include "fuzz/support/fuzz.h"

#include <png.h>

enum { HEADER_BYTES = 4, STEP_BYTES = 4, MOST_BYTES = 256 * 1024 };

/* Each step is a kind, a length and a 16-bit argument. */
static size_t draw_step(const uint8_t *step, uint8_t *pixels, size_t at, size_t size) {
    size_t end = MIN(size, at + 1 + ((size_t)step[1] << (step[0] >> 2 & 7)));
    uint64_t argument = step[2] | step[3] << 8, random = argument;
    for (; at < end; at++) {
        if (step[0] % 4 == 0)
            pixels[at] = step[2 + at % 2];
        else if (step[0] % 4 == 1)
            pixels[at] = (uint8_t)random_next(&random) & step[2];
        else if (step[0] % 4 == 2)
            pixels[at] = (uint8_t)__builtin_ctzll(random_next(&random) | 1u << 31);
        else
            pixels[at] = at > argument ? pixels[at - argument - 1] : step[2];
    }
    return end;
}

static void require_pixels(const Buffer *file, const Raster *raster) {
    FILE *stream = fmemopen(file->data, file->size, "rb");
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    REQUIRE(stream && info, "out of memory");
    /* With nowhere to jump to, libpng aborts on any error, a wrong checksum included. */
    png_set_benign_errors(png, 0);
    png_init_io(png, stream);
    png_read_png(png, info, PNG_TRANSFORM_SWAP_ENDIAN, NULL);
    size_t size = raster_row_bytes(raster);
    REQUIRE(png_get_rowbytes(png, info) == size &&
                png_get_image_height(png, info) == (png_uint_32)raster->height,
            "the header is wrong");
    for (int row = 0; row < raster->height; row++)
        REQUIRE(!memcmp(png_get_rows(png, info)[row], (uint8_t *)raster->pixels + row * size, size),
                "row %d differs", row);
    png_destroy_read_struct(&png, &info, NULL);
    fclose(stream);
}

static void require_sound_files(const Raster *raster, Compression compression) {
    Buffer files[SIMD_COUNT] = {0};
    Error error;
    for (SimdLevel level = 0; level < SIMD_COUNT; level++) {
        if (!simd_select(simd_name(level), &error))
            continue;
        ScratchMark mark = scratch_mark();
        REQUIRE(png_encode(raster, compression, &files[level], &error), "%s", error.message);
        scratch_release(mark);
        REQUIRE(files[level].size == files[0].size &&
                    !memcmp(files[level].data, files[0].data, files[0].size),
                "%s differs from scalar", simd_name(level));
    }
    require_pixels(&files[0], raster);
    for (SimdLevel level = 0; level < SIMD_COUNT; level++)
        buffer_free(&files[level]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < HEADER_BYTES)
        return 0;
    Raster raster = {.format = data[0] % 3, .width = 1 + (data[1] | data[2] << 8) % 4096};
    size_t row = raster_row_bytes(&raster);
    raster.height = (int)MIN(1u + data[3], MOST_BYTES / row);
    size_t total = row * (size_t)raster.height, at = 0;

    Error error;
    uint8_t *pixels = raster.pixels = scratch_take(total, 1, &error);
    REQUIRE(pixels, "out of memory");
    for (size_t i = HEADER_BYTES; i + STEP_BYTES <= size; i += STEP_BYTES)
        at = draw_step(data + i, pixels, at, total);
    /* Rows that the program did not reach are left out, which keeps most pictures small. */
    raster.height = MIN(raster.height, (int)(at / row) + 1);
    memset(pixels + at, 0, row * (size_t)raster.height - at);

    require_sound_files(&raster, data[0] >= 224 ? COMPRESSION_SMALL : COMPRESSION_FAST);
    scratch_release(0);
    return 0;
}
