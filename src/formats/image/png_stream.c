/* Each band is deflated by itself and ends on a byte boundary, so that the bands join into one
 * zlib stream. That takes zlib: libdeflate can only end a stream, and libpng uses one thread. */
#include "formats/image/png_stream.h"

#include "base/scratch.h"
#include "formats/compression/deflate.h"
#include "formats/image/kernels/png_filter.h"
#include "formats/image/png_chunk.h"

#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { FILTER_SUB = 1, FLUSH_BYTES = 16 };

typedef struct {
    Writer writer;
    uint32_t adler;
} PngWriter;

static bool write_small_chunk(Sink *sink, const char type[4], const void *bytes, size_t size,
                              Error *error) {
    uint8_t chunk[CHUNK_HEAD + sizeof(ColourTable) + CHUNK_TAIL];
    memcpy(chunk + CHUNK_HEAD, bytes, size);
    return sink_append(sink, chunk, frame_chunk(chunk, type, size), error);
}

/* The first row cannot look at the band above. Under a row of zeros, Paeth is the same as Sub. */
static uint8_t *filter_band(const Raster *band, Piece *piece, Error *error) {
    size_t size = raster_row_bytes(band), rows = (size_t)band->height;
    uint8_t *zeros = scratch_take(size, 1, error), *filtered = scratch_take(size + 1, rows, error);
    if (!zeros || !filtered)
        return NULL;
    memset(zeros, 0, size);
    for (size_t y = 0; y < rows; y++) {
        const uint8_t *row = (const uint8_t *)band->pixels + size * y;
        uint8_t *out = filtered + (size + 1) * y;
        *out = y ? FILTER_PAETH : FILTER_SUB;
        SIMD_CALL(png_filter_row)
        (FILTER_PAETH, band->format, row, y ? row - size : zeros, size, out + 1);
    }
    piece->plain_size = (size + 1) * rows;
    piece->adler = libdeflate_adler32(1, filtered, piece->plain_size);
    return filtered;
}

static bool pack(const Raster *band, Compression compression, Piece *piece, Error *error) {
    uint8_t *filtered = filter_band(band, piece, error);
    if (!filtered)
        return false;

    z_stream stream = {.next_in = filtered, .avail_in = (uInt)piece->plain_size};
    if (deflateInit2(&stream, 6, Z_DEFLATED, -MAX_WBITS, 8,
                     compression == COMPRESSION_SMALL ? Z_FILTERED : Z_RLE) != Z_OK)
        return FAIL_NO_MEMORY(error);
    stream.avail_out = (uInt)deflateBound(&stream, stream.avail_in) + FLUSH_BYTES;
    uint8_t *chunk = buffer_reserve(&piece->bytes, CHUNK_HEAD + stream.avail_out + CHUNK_TAIL);
    if (chunk) {
        stream.next_out = chunk + CHUNK_HEAD;
        deflate(&stream, Z_SYNC_FLUSH);
        piece->bytes.size += frame_chunk(chunk, "IDAT", stream.total_out);
    }
    deflateEnd(&stream);
    return buffer_ok(&piece->bytes, error);
}

static bool pack_quickly(const Raster *band, Compression compression, Piece *piece, Error *error) {
    if (compression == COMPRESSION_SMALL)
        return pack(band, compression, piece, error);
    uint8_t *filtered = filter_band(band, piece, error);
    Deflated part;
    if (!filtered ||
        !deflate_fast_part(&(Residuals){filtered, piece->plain_size, raster_row_bytes(band) + 1},
                           &part, error))
        return false;
    uint8_t *chunk = buffer_reserve(&piece->bytes, CHUNK_HEAD + part.size + CHUNK_TAIL);
    if (chunk) {
        memcpy(chunk + CHUNK_HEAD, part.bytes, part.size);
        piece->bytes.size += frame_chunk(chunk, "IDAT", part.size);
    }
    return buffer_ok(&piece->bytes, error);
}

static bool add(Writer *writer, const Piece *piece, Error *error) {
    PngWriter *png = (PngWriter *)writer;
    png->adler = (uint32_t)adler32_combine(png->adler, piece->adler, (z_off_t)piece->plain_size);
    return sink_append(writer->sink, piece->bytes.data, piece->bytes.size, error);
}

static bool finish(Writer *writer, Error *error) {
    uint8_t end[6] = {0x03, 0x00}; /* an empty last block, and then the checksum */
    put_u32(end + 2, ((PngWriter *)writer)->adler);
    return write_small_chunk(writer->sink, "IDAT", end, sizeof end, error) &&
           write_small_chunk(writer->sink, "IEND", "", 0, error);
}

static Writer *open_png(Sink *sink, const Raster *whole, Error *error) {
    static const uint8_t SIGNATURE[] = {0x89, 'P', 'N', 'G', '\r', '\n', 0x1a, '\n'};
    static const uint8_t ZLIB_HEADER[] = {0x78, 0x01};
    uint8_t header[13] = {
        [8] = whole->format == PIXEL_GREY16 ? 16 : 8, [9] = png_colour_type(whole->format)};
    put_u32(header, (uint32_t)whole->width);
    put_u32(header + 4, (uint32_t)whole->height);
    if (!sink_append(sink, SIGNATURE, sizeof SIGNATURE, error) ||
        !write_small_chunk(sink, "IHDR", header, sizeof header, error) ||
        (whole->format == PIXEL_INDEX8 &&
         !write_small_chunk(sink, "PLTE", whole->colours->rgb, 3 * (size_t)whole->colours->count,
                            error)) ||
        !write_small_chunk(sink, "IDAT", ZLIB_HEADER, sizeof ZLIB_HEADER, error))
        return NULL;
    PngWriter *png = writer_create((Writer){add, finish, .sink = sink}, sizeof *png, error);
    if (png)
        png->adler = 1;
    return (Writer *)png;
}

const RasterStream PNG_STREAM = {.pack = pack, .open = open_png};
const RasterStream QUICK_PNG_STREAM = {.pack = pack_quickly, .open = open_png};
