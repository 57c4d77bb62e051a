/* Pixels on their way from a layer to a format. */
#pragma once

#include "base/buffer.h"
#include "base/feature.h"

/* Values of more than one byte are in the machine's own order. */
typedef enum { PIXEL_GREY8, PIXEL_GREY16, PIXEL_RGB8, PIXEL_FLOAT32 } PixelFormat;

typedef enum { COMPRESSION_FAST, COMPRESSION_SMALL } Compression;

typedef struct {
    PixelFormat format;
    int width, height;
    void *pixels; /* packed rows, north first, in scratch memory (so SCRATCH_SLACK follows them) */

    Extent extent;    /* to the pixels' outer edges, half a step beyond the outermost samples */
    bool vertex_grid; /* samples stand for points, not for the areas round them */
    bool exact;       /* the pixels encode numbers, so no format may approximate them */
} Raster;

static inline size_t pixel_bytes(PixelFormat format) {
    return format == PIXEL_GREY8 ? 1 : format == PIXEL_GREY16 ? 2 : format == PIXEL_RGB8 ? 3 : 4;
}

static inline size_t raster_row_bytes(const Raster *raster) {
    return (size_t)raster->width * pixel_bytes(raster->format);
}

/* Appends a whole file. It may take scratch memory, which its caller releases. */
typedef bool RasterEncoder(const Raster *raster, Compression compression, Buffer *out,
                           Error *error);
