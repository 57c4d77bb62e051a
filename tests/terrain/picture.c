#include "terrain/grid/picture.h"
#include "base/buffer.h"
#include "support/test.h"

#include <jpeglib.h>
#include <webp/encode.h>

enum { WIDTH = 48, HEIGHT = 32, PIXELS = WIDTH * HEIGHT };

/* Red grows to the right and green downwards. */
static const uint8_t *gradient(void) {
    uint8_t *rgb = test_memory(PIXELS, 3);
    for (int i = 0; i < PIXELS; i++) {
        rgb[3 * i] = i % WIDTH * 5;
        rgb[3 * i + 1] = i / WIDTH * 7;
    }
    return rgb;
}

static Buffer jpeg_of(int orientation, bool progressive) {
    struct jpeg_compress_struct jpeg;
    struct jpeg_error_mgr errors;
    jpeg.err = jpeg_std_error(&errors);
    jpeg_create_compress(&jpeg);
    Buffer file = {0};
    jpeg_mem_dest(&jpeg, &file.data, &file.size);
    jpeg.image_width = WIDTH, jpeg.image_height = HEIGHT;
    jpeg.input_components = 3, jpeg.in_color_space = JCS_RGB;
    jpeg_set_defaults(&jpeg);
    jpeg_set_quality(&jpeg, 98, TRUE);
    if (progressive)
        jpeg_simple_progression(&jpeg);
    jpeg_start_compress(&jpeg, TRUE);
    uint8_t exif[] = "Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0?\0\0\0\0\0";
    exif[25] = (uint8_t)orientation;
    jpeg_write_marker(&jpeg, JPEG_APP0 + 1, exif, sizeof exif);
    const uint8_t *rgb = gradient();
    for (int row = 0; row < HEIGHT; row++)
        jpeg_write_scanlines(&jpeg, &(JSAMPROW){(JSAMPROW)rgb + 3 * WIDTH * row}, 1);
    jpeg_finish_compress(&jpeg);
    jpeg_destroy_compress(&jpeg);
    return file;
}

/* EXIF names, for each orientation, the sides on which the first row and the first column show. */
static void expect_upright(const Buffer *file, int orientation, int tolerance) {
    static const char *const SIDES[] = {"", "tl", "tr", "br", "bl", "lt", "rt", "rb", "lb"};
    Picture picture;
    Error error;
    EXPECT_OK(picture_decode(file->data, file->size, PIXELS, &picture, &error), error);
    ck_assert_int_eq(picture.width, orientation < 5 ? WIDTH : HEIGHT);
    for (int i = 0; i < PIXELS; i++) {
        int x = i % picture.width, y = i / picture.width;
        int from[] = {
            ['t'] = y, ['b'] = picture.height - 1 - y, ['l'] = x, ['r'] = picture.width - 1 - x};
        int row = from[(int)SIDES[orientation][0]], column = from[(int)SIDES[orientation][1]];
        const uint8_t *pixel = picture.rgba + 4 * i;
        EXPECT(abs(pixel[0] - 5 * column) <= tolerance && abs(pixel[1] - 7 * row) <= tolerance &&
                   pixel[3] == 255,
               "orientation %d has %d, %d at %d, %d", orientation, pixel[0], pixel[1], x, y);
    }
    picture_free(&picture);
}

TEST(a_jpeg_is_turned_upright) {
    for (int orientation = 1; orientation <= 8; orientation++) {
        Buffer file = jpeg_of(orientation, orientation % 2);
        expect_upright(&file, orientation, 8);
        buffer_free(&file);
    }
}

static Buffer webp_of(void) {
    uint8_t *bytes;
    size_t size = WebPEncodeLosslessRGB(gradient(), WIDTH, HEIGHT, 3 * WIDTH, &bytes);
    Buffer file = {0};
    buffer_append(&file, bytes, size);
    WebPFree(bytes);
    return file;
}

TEST(a_webp_is_turned_upright) {
    static const char EXIF[] =
        "EXIF\x1a\0\0\0II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x06\0\0\0\0\0\0";
    Buffer file = webp_of();
    expect_upright(&file, 1, 0);
    buffer_append(&file, EXIF, sizeof EXIF);
    expect_upright(&file, 6, 0);
    buffer_free(&file);
}

TEST(a_picture_too_large_or_cut_short_is_refused) {
    Buffer files[] = {jpeg_of(1, false), jpeg_of(1, true), webp_of()};
    for (Buffer *file = files; file < files + COUNT_OF(files); file++) {
        Picture picture;
        Error error;
        ck_assert(!picture_decode(file->data, file->size, PIXELS - 1, &picture, &error));
        ck_assert(error.kind == ERROR_TOO_LARGE && !picture.rgba);
        for (size_t size = 12; size < file->size - 8; size += 7) {
            EXPECT(!picture_decode(file->data, size, PIXELS, &picture, &error), "%zu", size);
            EXPECT_CONTAINS(error.message, "is a damaged");
            picture_free(&picture);
        }
        buffer_free(file);
    }
}
