/* Chooses a picture's decoder, and turns its rows upright as they come, so that no second copy of
 * the picture is needed. */
#include "terrain/grid/picture_codecs.h"

#include "base/budget.h"

#include <stdlib.h>
#include <string.h>

PictureFormat picture_format(const void *bytes, size_t size) {
    if (size >= 8 && memcmp(bytes, "\x89PNG\r\n\x1a\n", 8) == 0)
        return PICTURE_PNG;
    if (size >= 3 && memcmp(bytes, "\xff\xd8\xff", 3) == 0)
        return PICTURE_JPEG;
    if (size >= 12 && memcmp(bytes, "RIFF", 4) == 0 &&
        memcmp((const char *)bytes + 8, "WEBP", 4) == 0)
        return PICTURE_WEBP;
    return PICTURE_NONE;
}

static size_t exif_number(const uint8_t *exif, size_t at, size_t width) {
    bool big_endian = exif[0] == 'M';
    size_t number = 0;
    for (size_t i = 0; i < width; i++)
        number = number << 8 | exif[at + (big_endian ? i : width - 1 - i)];
    return number;
}

/* EXIF data is a TIFF header and a directory of 12-byte entries: tag, type, count and value. */
void picture_note_exif(PictureReading *reading, const uint8_t *exif, size_t size) {
    enum { PREFIX = 6, HEADER = 8, ENTRY = 12, ORIENTATION_TAG = 0x112, LAST_ORIENTATION = 8 };
    if (size >= PREFIX && memcmp(exif, "Exif\0", PREFIX) == 0) {
        exif += PREFIX;
        size -= PREFIX;
    }
    if (size < HEADER || (memcmp(exif, "II*", 4) != 0 && memcmp(exif, "MM\0*", 4) != 0))
        return;
    size_t directory = exif_number(exif, 4, 4);
    size_t count = directory <= size - 2 ? exif_number(exif, directory, 2) : 0;
    for (size_t at = directory + 2; count > 0 && at + ENTRY <= size; count--, at += ENTRY) {
        size_t value = exif_number(exif, at + 8, 2);
        if (exif_number(exif, at, 2) == ORIENTATION_TAG && value <= LAST_ORIENTATION)
            reading->orientation = (int)value;
    }
}

/* What brings a stored picture upright: first the mirrors, then the swap of rows for columns. */
typedef struct {
    bool mirror_columns, mirror_rows, swap;
} Turn;

static Turn turn_of(const PictureReading *reading) {
    static const Turn TURNS[] = {{0, 0, 0}, {0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0},
                                 {0, 0, 1}, {0, 1, 1}, {1, 1, 1}, {1, 0, 1}};
    return TURNS[reading->orientation];
}

bool picture_start(PictureReading *reading, PictureHeader stored) {
    PictureHeader upright = reading->stored = stored;
    if (turn_of(reading).swap) {
        upright.width = stored.height;
        upright.height = stored.width;
    }
    return reading->sink->start(reading->sink, &upright, reading->error) &&
           (reading->row = allocate(stored.width, 4 * sizeof(uint16_t), reading->error));
}

bool picture_emit(PictureReading *reading, int row, int column, int step) {
    Turn turn = turn_of(reading);
    int width = (int)reading->stored.width, count = (width - column + step - 1) / step;
    if (turn.mirror_columns) {
        column = width - 1 - column;
        step = -step;
    }
    if (turn.mirror_rows)
        row = (int)reading->stored.height - 1 - row;
    PixelRun run = turn.swap ? (PixelRun){reading->row, count, row, column, 0, step}
                             : (PixelRun){reading->row, count, column, row, step, 0};
    reading->sink->take(reading->sink, &run);
    return budget_check(reading->error);
}

bool picture_read(const void *bytes, size_t size, PictureSink *sink, Error *error) {
    PictureReading reading = {.bytes = bytes, .size = size, .sink = sink, .error = error};
    PictureFormat format = picture_format(bytes, size);
    bool ok = format == PICTURE_PNG    ? picture_read_png(&reading)
              : format == PICTURE_JPEG ? picture_read_jpeg(&reading)
              : format == PICTURE_WEBP
                  ? picture_read_webp(&reading)
                  : FAIL(error, ERROR_INVALID, "is not a PNG, JPEG or WebP picture");
    free(reading.row);
    return ok;
}

typedef struct {
    PictureSink sink;
    Picture *picture;
    size_t most_pixels;
} WholePicture;

static bool start_whole(PictureSink *sink, const PictureHeader *header, Error *error) {
    WholePicture *self = (WholePicture *)sink;
    if (header->width > self->most_pixels / header->height)
        return FAIL(error, ERROR_TOO_LARGE,
                    "has %zu x %zu pixels, and the limit is %zu in all; scale it down",
                    header->width, header->height, self->most_pixels);
    *self->picture = (Picture){(int)header->width, (int)header->height,
                               allocate(header->width * header->height, 4, error)};
    return self->picture->rgba;
}

static void take_whole(PictureSink *sink, const PixelRun *run) {
    const Picture *picture = ((WholePicture *)sink)->picture;
    ptrdiff_t at = (ptrdiff_t)run->row * picture->width + run->column;
    ptrdiff_t step = (ptrdiff_t)run->row_step * picture->width + run->column_step;
    for (ptrdiff_t i = 0; i < run->count; i++, at += step)
        for (int channel = 0; channel < 4; channel++)
            picture->rgba[4 * at + channel] = (uint8_t)(run->rgba[4 * i + channel] >> 8);
}

bool picture_decode(const void *bytes, size_t size, size_t most_pixels, Picture *picture,
                    Error *error) {
    *picture = (Picture){0};
    WholePicture whole = {{start_whole, take_whole}, picture, most_pixels};
    return picture_read(bytes, size, &whole.sink, error);
}

void picture_free(Picture *picture) {
    free(picture->rgba);
    picture->rgba = NULL;
}
