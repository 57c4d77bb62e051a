/* Reads heights from a picture's pixels: as grey levels over a range, or as the 24-bit numbers of
 * the Terrarium and Terrain-RGB encodings. Any picture can be read in any of them, so the pixels
 * are also counted by which encoding gives them a height that exists on Earth. */
#include "terrain/grid/heightmap_readers.h"

#include <stdlib.h>

/* Channels further apart than this make a colour; lossy formats tint a grey by less. */
enum { MOST_TINT = 12 * 257 };
/* A picture is in colour if this share of it is tinted, and fits an encoding if nearly all does. */
static const double TINTED_SHARE = 0.05, FITTING_SHARE = 0.99;

static double packed_height(HeightEncoding encoding, const uint16_t *pixel) {
    double packed = (pixel[0] >> 8) << 16 | (pixel[1] >> 8) << 8 | pixel[2] >> 8;
    return encoding == ENCODING_TERRARIUM ? packed / 256 - 32768 : packed / 10 - 10000;
}

static double pixel_height(const HeightmapFormat *format, const uint16_t *pixel) {
    /* Rec. 709 luma, in whole numbers so that a grey stays exactly itself. */
    int luma = 2126 * pixel[0] + 7152 * pixel[1] + 722 * pixel[2];
    double height = format->encoding == ENCODING_GREY ? height_in_range(format, luma / 10000.0)
                                                      : packed_height(format->encoding, pixel);
    double alpha = pixel[3] / 65535.0;
    return height * alpha + format->outside * (1 - alpha);
}

static bool is_earthly(HeightEncoding encoding, const uint16_t *pixel) {
    double height = packed_height(encoding, pixel);
    return height >= LOWEST_GROUND && height <= HIGHEST_GROUND;
}

static bool start(PictureSink *sink, const PictureHeader *header, Error *error) {
    PixelHeights *self = (PixelHeights *)sink;
    const HeightmapFormat *format = self->reading->format;
    if (format->encoding != ENCODING_GREY && !header->coloured)
        return FAIL(error, ERROR_INVALID,
                    "is a grey picture, and this encoding needs RGB; use \"grey\" and a range");
    self->lossy = header->lossy;
    self->reading->map->step =
        format->encoding == ENCODING_TERRARIUM ? 1.0 / 256
        : format->encoding == ENCODING_TERRAIN_RGB
            ? 0.1
            : fabs(format->range[1] - format->range[0]) / ((1 << header->depth) - 1);
    return heightmap_start(self->reading, header->width, header->height);
}

static void take(PictureSink *sink, const PixelRun *run) {
    PixelHeights *self = (PixelHeights *)sink;
    const uint16_t *pixel = run->rgba;
    for (int i = 0; i < run->count; i++, pixel += 4) {
        int column = run->column + i * run->column_step, row = run->row + i * run->row_step;
        heightmap_row(self->reading->map, (size_t)row)[column] =
            (float)pixel_height(self->reading->format, pixel);
        if (pixel[3] != UINT16_MAX)
            continue;
        self->opaque++;
        self->tinted += MAX(abs(pixel[0] - pixel[1]), abs(pixel[1] - pixel[2])) > MOST_TINT;
        self->like_terrarium += is_earthly(ENCODING_TERRARIUM, pixel);
        self->like_terrain_rgb += is_earthly(ENCODING_TERRAIN_RGB, pixel);
    }
}

PixelHeights pixel_heights_begin(const HeightmapReading *reading) {
    return (PixelHeights){.sink = {start, take}, .reading = reading};
}

bool pixel_heights_end(const PixelHeights *pixels) {
    const HeightmapFormat *format = pixels->reading->format;
    Warnings *warnings = &pixels->reading->map->warnings;
    double opaque = (double)pixels->opaque;
    bool coloured = (double)pixels->tinted > TINTED_SHARE * opaque;
    HeightEncoding likely =
        !coloured                                                   ? ENCODING_GREY
        : (double)pixels->like_terrain_rgb > FITTING_SHARE * opaque ? ENCODING_TERRAIN_RGB
        : (double)pixels->like_terrarium > FITTING_SHARE * opaque   ? ENCODING_TERRARIUM
                                                                    : ENCODING_GREY;
    bool strict = format->strict && !format->encoding_stated;
    if (format->encoding != ENCODING_GREY && pixels->lossy)
        warnings_add(warnings, "is compressed with loss, which ruins heights in this encoding; "
                               "use a PNG or a lossless WebP");
    if (likely != ENCODING_GREY && likely != format->encoding)
        return warn_or_refuse(
            warnings, strict, pixels->reading->error,
            "looks like %s and not %s; set \"encoding\": \"%s\"", HEIGHT_ENCODING_NAMES[likely],
            HEIGHT_ENCODING_NAMES[format->encoding], HEIGHT_ENCODING_NAMES[likely]);
    if (coloured && format->encoding == ENCODING_GREY)
        return warn_or_refuse(warnings, strict, pixels->reading->error,
                              "is in colour, and \"encoding\": \"grey\" takes only its brightness "
                              "as height; save it as grey, or trace a map with `reliefd import`");
    size_t fitting =
        format->encoding == ENCODING_TERRARIUM ? pixels->like_terrarium : pixels->like_terrain_rgb;
    if (format->encoding != ENCODING_GREY && 2 * fitting < pixels->opaque)
        warnings_add(warnings, "is mostly over %.0f m from sea level as %s; check \"encoding\"",
                     HIGHEST_GROUND, HEIGHT_ENCODING_NAMES[format->encoding]);
    return true;
}
