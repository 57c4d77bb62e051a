/* Decodes PNG, JPEG and WebP pictures, which are told apart by their first bytes. A JPEG or WebP is
 * turned upright as its EXIF data asks. Gamma and colour profiles are ignored. Error messages read
 * on from the file's name: "is a damaged PNG: ...". */
#pragma once

#include "base/error.h"

typedef enum { PICTURE_NONE, PICTURE_PNG, PICTURE_JPEG, PICTURE_WEBP } PictureFormat;

PictureFormat picture_format(const void *bytes, size_t size);

typedef struct {
    int width, height;
    uint8_t *rgba; /* rows from the top, 4 bytes a pixel, not premultiplied */
} Picture;

/* A picture of more than `most_pixels` is ERROR_TOO_LARGE before any memory is taken for it.
 * Decoding takes at most 12 bytes a pixel in all. Free the picture even after a failure. */
bool picture_decode(const void *bytes, size_t size, size_t most_pixels, Picture *picture,
                    Error *error);
void picture_free(Picture *picture);

/* The rest is for a reader that keeps the pixels in a form of its own. */

typedef struct {
    size_t width, height;
    int depth; /* bits a channel in the file */
    bool coloured, lossy;
} PictureHeader;

/* Pixel i lies at (column + i * column_step, row + i * row_step). */
typedef struct {
    const uint16_t *rgba;
    int count, column, row, column_step, row_step;
} PixelRun;

typedef struct PictureSink {
    /* Called before any large allocation. It must refuse a size that it cannot hold. */
    bool (*start)(struct PictureSink *sink, const PictureHeader *header, Error *error);
    /* Each pixel comes once. */
    void (*take)(struct PictureSink *sink, const PixelRun *run);
} PictureSink;

bool picture_read(const void *bytes, size_t size, PictureSink *sink, Error *error);
