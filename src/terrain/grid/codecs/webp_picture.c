/* Reads a still WebP with libwebp, which decodes the whole picture at once. */
#include "terrain/grid/picture_codecs.h"

#include <errno.h>
#include <string.h>
#include <webp/decode.h>

/* After the header come chunks: a name, a little-endian length, and data padded to an even size. */
static void find_exif(PictureReading *reading) {
    enum { FILE_HEADER = 12, CHUNK_HEADER = 8 };
    for (size_t at = FILE_HEADER; at + CHUNK_HEADER <= reading->size;) {
        const uint8_t *chunk = reading->bytes + at;
        size_t length = chunk[4] | chunk[5] << 8 | chunk[6] << 16 | (size_t)chunk[7] << 24;
        if (length > reading->size - at - CHUNK_HEADER)
            return;
        if (memcmp(chunk, "EXIF", 4) == 0)
            picture_note_exif(reading, chunk + CHUNK_HEADER, length);
        at += CHUNK_HEADER + length + length % 2;
    }
}

/* libwebp reports some failed allocations as damage, so errno is asked too. */
static bool check(VP8StatusCode status, Error *error) {
    if (status == VP8_STATUS_OUT_OF_MEMORY || (status != VP8_STATUS_OK && errno == ENOMEM))
        return FAIL_NO_MEMORY(error);
    return status == VP8_STATUS_OK ||
           FAIL(error, ERROR_INVALID, "is a damaged WebP%s",
                status == VP8_STATUS_NOT_ENOUGH_DATA ? ": the file is cut short" : "");
}

bool picture_read_webp(PictureReading *reading) {
    enum { LOSSLESS = 2 };
    WebPDecoderConfig config;
    errno = 0;
    if (!WebPInitDecoderConfig(&config))
        return FAIL(reading->error, ERROR_SYSTEM, "libwebp has another version than its header");
    if (!check(WebPGetFeatures(reading->bytes, reading->size, &config.input), reading->error))
        return false;
    if (config.input.has_animation)
        return FAIL(reading->error, ERROR_INVALID, "is an animated WebP; save one frame of it");
    find_exif(reading);
    int width = config.input.width, height = config.input.height;
    if (!picture_start(reading, (PictureHeader){(size_t)width, (size_t)height, 8, true,
                                                config.input.format != LOSSLESS}))
        return false;

    config.output.colorspace = MODE_RGBA;
    bool ok = check(WebPDecode(reading->bytes, reading->size, &config), reading->error);
    const WebPRGBABuffer *pixels = &config.output.u.RGBA;
    for (int row = 0; ok && row < height; row++) {
        for (int i = 0; i < 4 * width; i++)
            reading->row[i] = pixels->rgba[(ptrdiff_t)row * pixels->stride + i] * 257;
        ok = picture_emit(reading, row, 0, 1);
    }
    WebPFreeDecBuffer(&config.output);
    return ok;
}
