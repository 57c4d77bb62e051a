/* Reads a PNG of any kind with libpng, which expands it to 16-bit RGBA a row at a time. */
#include "terrain/grid/picture_codecs.h"

#include <png.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    PictureReading *reading;
    size_t position;
    bool out_of_memory;
} PngReader;

static void read_bytes(png_structp png, png_bytep bytes, size_t count) {
    PngReader *reader = png_get_io_ptr(png);
    if (count > reader->reading->size - reader->position)
        png_error(png, "the file is cut short");
    memcpy(bytes, reader->reading->bytes + reader->position, count);
    reader->position += count;
}

static void on_error(png_structp png, png_const_charp message) {
    PngReader *reader = png_get_error_ptr(png);
    if (reader->out_of_memory)
        error_set(reader->reading->error, ERROR_SYSTEM, "out of memory");
    else
        error_set(reader->reading->error, ERROR_INVALID, "is a damaged PNG: %s", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message) {
    (void)png, (void)message;
}

static png_voidp take_memory(png_structp png, png_alloc_size_t size) {
    void *memory = malloc(size);
    ((PngReader *)png_get_mem_ptr(png))->out_of_memory |= !memory;
    return memory;
}

static void give_memory(png_structp png, png_voidp memory) {
    (void)png;
    free(memory);
}

/* Each pass of an interlaced image is passed on as it comes, so no whole image is held. */
static bool read_pass(png_structp png, int pass, bool interlaced, PictureReading *reading) {
    int first_row = interlaced ? PNG_PASS_START_ROW(pass) : 0;
    int first_column = interlaced ? PNG_PASS_START_COL(pass) : 0;
    int row_step = interlaced ? PNG_PASS_ROW_OFFSET(pass) : 1;
    int column_step = interlaced ? PNG_PASS_COL_OFFSET(pass) : 1;
    if (first_column >= (int)reading->stored.width)
        return true;
    for (int row = first_row; row < (int)reading->stored.height; row += row_step) {
        png_read_row(png, (png_bytep)reading->row, NULL);
        if (!picture_emit(reading, row, first_column, column_step))
            return false;
    }
    return true;
}

static bool read_png(png_structp png, png_infop info, PngReader *reader) {
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_set_read_fn(png, reader, read_bytes);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_read_info(png, info);
    int type = png_get_color_type(png, info);
    PictureHeader header = {.width = png_get_image_width(png, info),
                            .height = png_get_image_height(png, info),
                            .depth =
                                type == PNG_COLOR_TYPE_PALETTE ? 8 : png_get_bit_depth(png, info),
                            .coloured = type & PNG_COLOR_MASK_COLOR};
    if (!picture_start(reader->reading, header))
        return false;
    png_set_expand_16(png);
    png_set_gray_to_rgb(png);
    png_set_add_alpha(png, 0xffff, PNG_FILLER_AFTER);
    if (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)
        png_set_swap(png);
    png_read_update_info(png, info);
    bool interlaced = png_get_interlace_type(png, info) == PNG_INTERLACE_ADAM7;
    for (int pass = 0; pass < (interlaced ? PNG_INTERLACE_ADAM7_PASSES : 1); pass++)
        if (!read_pass(png, pass, interlaced, reader->reading))
            return false;
    /* libpng goes on without a transparency chunk that it had no memory for. */
    return !reader->out_of_memory || FAIL_NO_MEMORY(reader->reading->error);
}

bool picture_read_png(PictureReading *reading) {
    PngReader reader = {.reading = reading};
    png_structp png = png_create_read_struct_2(PNG_LIBPNG_VER_STRING, &reader, on_error, on_warning,
                                               &reader, take_memory, give_memory);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    bool ok = info ? read_png(png, info, &reader) : FAIL_NO_MEMORY(reading->error);
    png_destroy_read_struct(&png, &info, NULL);
    return ok;
}
