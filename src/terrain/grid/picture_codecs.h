/* What picture.c and the decoder of each format share. */
#pragma once

#include "terrain/grid/picture.h"

typedef struct {
    const uint8_t *bytes;
    size_t size;
    PictureSink *sink;
    Error *error;

    int orientation;      /* as EXIF numbers it; 0 and 1 are upright */
    PictureHeader stored; /* before it is turned */
    uint16_t *row;        /* room for a row of RGBA, from picture_start on */
} PictureReading;

/* Takes the orientation from EXIF data, if it has one. */
void picture_note_exif(PictureReading *reading, const uint8_t *exif, size_t size);

bool picture_start(PictureReading *reading, PictureHeader stored);

/* Passes on the pixels in reading->row: every `step`th of a stored row, from `column` on. */
bool picture_emit(PictureReading *reading, int row, int column, int step);

bool picture_read_png(PictureReading *reading);
bool picture_read_jpeg(PictureReading *reading);
bool picture_read_webp(PictureReading *reading);
