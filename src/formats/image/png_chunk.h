/* A PNG chunk: its length, its type, its bytes and a CRC. */
#pragma once

#include "formats/image/raster.h"

#include <endian.h>
#include <libdeflate.h>
#include <string.h>

enum { CHUNK_HEAD = 8, CHUNK_TAIL = 4 };

/* The colour type in a PNG's header. */
static inline uint8_t png_colour_type(PixelFormat format) {
    enum { GREY = 0, RGB = 2, INDEXED = 3, RGBA = 6 };
    return format == PIXEL_RGB8     ? RGB
           : format == PIXEL_RGBA8  ? RGBA
           : format == PIXEL_INDEX8 ? INDEXED
                                    : GREY;
}

static inline void put_u32(uint8_t *at, uint32_t value) {
    value = htobe32(value);
    memcpy(at, &value, sizeof value);
}

/* Frames the `size` bytes that follow the chunk's head, and returns the chunk's size. */
static inline size_t frame_chunk(uint8_t *chunk, const char type[4], size_t size) {
    put_u32(chunk, (uint32_t)size);
    memcpy(chunk + 4, type, 4);
    put_u32(chunk + CHUNK_HEAD + size, libdeflate_crc32(0, chunk + 4, size + 4));
    return CHUNK_HEAD + size + CHUNK_TAIL;
}
