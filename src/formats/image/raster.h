/* Pixels on their way from a layer to a format. */
#pragma once

#include "base/buffer.h"
#include "base/feature.h"

/* Values of more than one byte are in the machine's own order. */
typedef enum {
    PIXEL_GREY8,
    PIXEL_GREY16,
    PIXEL_RGB8,
    PIXEL_FLOAT32,
    PIXEL_RGBA8,  /* four independent channels: the fourth does not scale the others */
    PIXEL_INDEX8, /* a number in the raster's colour table */
} PixelFormat;

typedef struct {
    int count; /* 1 to 256 */
    uint8_t rgb[256][3];
} ColourTable;

typedef enum { COMPRESSION_FAST, COMPRESSION_SMALL } Compression;

typedef struct {
    PixelFormat format;
    int width, height;
    void *pixels; /* packed rows, north first, in scratch memory (so SCRATCH_SLACK follows them) */

    const ColourTable *colours; /* of PIXEL_INDEX8; static */

    Extent extent;    /* to the pixels' outer edges, half a step beyond the outermost samples */
    bool geographic;  /* the extent is in degrees of EPSG:4326, not in metres of EPSG:3857 */
    bool vertex_grid; /* samples stand for points, not for the areas round them */
    bool exact;       /* the pixels encode numbers, so no format may approximate them */
} Raster;

static inline size_t pixel_bytes(PixelFormat format) {
    static const uint8_t BYTES[] = {[PIXEL_GREY8] = 1,   [PIXEL_GREY16] = 2, [PIXEL_RGB8] = 3,
                                    [PIXEL_FLOAT32] = 4, [PIXEL_RGBA8] = 4,  [PIXEL_INDEX8] = 1};
    return BYTES[format];
}

static inline size_t raster_row_bytes(const Raster *raster) {
    return (size_t)raster->width * pixel_bytes(raster->format);
}

/* Appends a whole file. It may take scratch memory, which its caller releases. */
typedef bool RasterEncoder(const Raster *raster, Compression compression, Buffer *out,
                           Error *error);
