/* libpng writes the container, and our own filter and compressor fill it. */
#include "formats/image/png.h"

#include "base/scratch.h"
#include "formats/compression/deflate.h"
#include "formats/image/kernels/png_filter.h"
#include "formats/image/png_chunk.h"

#include <png.h>
#include <string.h>

static void write_bytes(png_structp png, png_bytep bytes, size_t count) {
    buffer_append(png_get_io_ptr(png), bytes, count);
}

static bool filter_rows(const Raster *raster, PngFilter filter, Residuals *residuals,
                        Error *error) {
    size_t size = raster_row_bytes(raster), rows = (size_t)raster->height;
    uint8_t *zeros = scratch_take(size, 1, error), *out = scratch_take(size + 1, rows, error);
    if (!zeros || !out)
        return false;
    *residuals = (Residuals){out, (size + 1) * rows, size + 1};
    const uint8_t *row = raster->pixels, *above = memset(zeros, 0, size);
    for (size_t y = 0; y < rows; y++, above = row, row += size, out += size + 1) {
        out[0] = (uint8_t)filter;
        SIMD_CALL(png_filter_row)(filter, raster->format, row, above, size, out + 1);
    }
    return true;
}

/* Paeth is the best filter for nearly all terrain, or within 2% of it. */
static bool compress_fast(const Raster *raster, Deflated *stream, Error *error) {
    Residuals residuals;
    return filter_rows(raster, FILTER_PAETH, &residuals, error) &&
           deflate_fast(&residuals, stream, error);
}

/* Up does better on very smooth ground. The fast compressor tells which filter suits, and on pure
 * noise its stream is sometimes the smallest too. */
static bool compress_small(const Raster *raster, Deflated *stream, Error *error) {
    Residuals paeth, up;
    Deflated of_paeth, of_up, searched;
    if (!filter_rows(raster, FILTER_PAETH, &paeth, error) ||
        !deflate_fast(&paeth, &of_paeth, error) || !filter_rows(raster, FILTER_UP, &up, error) ||
        !deflate_fast(&up, &of_up, error))
        return false;
    bool up_wins = of_up.size < of_paeth.size;
    if (!deflate_small(up_wins ? &up : &paeth, &searched, error))
        return false;
    *stream = up_wins ? of_up : of_paeth;
    if (searched.size < stream->size)
        *stream = searched;
    return true;
}

/* Left to itself, libpng would print these. Only a lack of memory can cause one. */
static void on_error(png_structp png, png_const_charp message) {
    (void)message;
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message) {
    (void)png;
    (void)message;
}

/* png_write_chunk would use zlib's CRC, which alone is 5% of a tile's time. */
static void append_pixels(const Deflated *stream, Buffer *out) {
    uint8_t *chunk = buffer_reserve(out, CHUNK_HEAD + stream->size + CHUNK_TAIL);
    if (!chunk)
        return;
    memcpy(chunk + CHUNK_HEAD, stream->bytes, stream->size);
    out->size += frame_chunk(chunk, "IDAT", stream->size);
}

static bool write_container(const Raster *raster, const Deflated *stream, Buffer *out) {
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, on_error, on_warning);
    png_infop info = png_create_info_struct(png);
    if (!info || setjmp(png_jmpbuf(png))) {
        png_destroy_write_struct(&png, &info);
        return false;
    }
    png_set_write_fn(png, out, write_bytes, NULL);
    png_set_IHDR(png, info, raster->width, raster->height, raster->format == PIXEL_GREY16 ? 16 : 8,
                 png_colour_type(raster->format), PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_BASE,
                 PNG_FILTER_TYPE_BASE);
    png_write_info_before_PLTE(png, info);
    if (raster->format == PIXEL_INDEX8)
        png_write_chunk(png, (png_const_bytep) "PLTE", raster->colours->rgb[0],
                        3 * (size_t)raster->colours->count);
    append_pixels(stream, out);
    png_write_chunk(png, (png_const_bytep) "IEND", NULL, 0);
    png_destroy_write_struct(&png, &info);
    return true;
}

bool png_encode(const Raster *raster, Compression compression, Buffer *out, Error *error) {
    enum { CONTAINER_BYTES = 57 };
    Deflated stream;
    if (!(compression == COMPRESSION_SMALL ? compress_small : compress_fast)(raster, &stream,
                                                                             error))
        return false;
    buffer_reserve(out, stream.size + CONTAINER_BYTES);
    return write_container(raster, &stream, out) ? buffer_ok(out, error) : FAIL_NO_MEMORY(error);
}
