/* Reads the first image of a TIFF with libtiff, one block at a time: a block is a tile or a strip.
 * The first band holds the heights, unless the image is RGB, which is read as any picture is.
 * Nodata, an alpha band and GDAL's mask image all make holes. */
#include "base/text.h"
#include "terrain/grid/codecs/tiff_tags.h"
#include "terrain/grid/heightmap_readers.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_PLANES = 4, MOST_IMAGES = 32 };
/* A block may hold this much, or this many bytes for each pixel of the image if that is more. */
#define SMALL_BLOCK_BYTES (32 * MEGABYTE)
enum { BLOCK_BYTES_A_PIXEL = 16 };

typedef struct {
    uint32_t width, height, block_width, block_height;
    uint16_t bits, bands, sample_format, photometric, compression;
    bool separate;  /* each band has blocks of its own */
    int alpha_band; /* 0 for none */
    size_t row_bytes, block_bytes;
} TiffLayout;

typedef struct {
    const HeightmapReading *reading;
    TIFF *tiff;
    uint64_t position;
    char trouble[160]; /* libtiff's first error */
    bool lost_tag;

    TiffLayout layout;
    uint8_t *planes; /* the block in hand, once for each separate band */
    bool absent;     /* the file leaves that block out */

    SampleMeaning meaning;
    PixelHeights pixels;
    uint16_t *rgba; /* a row */
} TiffReader;

/* Takes `count` pixels from a row of the block in hand, which lie at a column and row of the image.
 */
typedef void RowTaker(TiffReader *reader, size_t block_row, size_t count, size_t column,
                      size_t row);

static tmsize_t on_read(thandle_t handle, void *bytes, tmsize_t count) {
    TiffReader *reader = handle;
    const Buffer *file = reader->reading->file;
    if (reader->position >= file->size || count <= 0)
        return 0;
    size_t size = MIN((size_t)count, file->size - reader->position);
    memcpy(bytes, file->data + reader->position, size);
    reader->position += size;
    return (tmsize_t)size;
}

static toff_t on_size(thandle_t handle) {
    return ((TiffReader *)handle)->reading->file->size;
}

static toff_t on_seek(thandle_t handle, toff_t offset, int whence) {
    TiffReader *reader = handle;
    uint64_t base = whence == SEEK_SET   ? 0
                    : whence == SEEK_CUR ? reader->position
                                         : on_size(handle);
    return reader->position = base + offset;
}

static int on_close(thandle_t handle) {
    (void)handle;
    return 0;
}

/* With the file "mapped", libtiff checks sizes against it before it allocates. */
static int on_map(thandle_t handle, void **bytes, toff_t *size) {
    *bytes = ((TiffReader *)handle)->reading->file->data;
    *size = on_size(handle);
    return 1;
}

static void on_unmap(thandle_t handle, void *bytes, toff_t size) {
    (void)handle, (void)bytes, (void)size;
}

__attribute__((format(printf, 4, 0))) static int
on_error(TIFF *tiff, void *context, const char *module, const char *format, va_list arguments) {
    (void)tiff, (void)module;
    TiffReader *reader = context;
    if (!reader->trouble[0])
        vsnprintf(reader->trouble, sizeof reader->trouble, format, arguments);
    return 1;
}

/* libtiff only warns of a tag that it could not read. Going on would lose the place or the holes.
 */
__attribute__((format(printf, 4, 0))) static int
on_warning(TIFF *tiff, void *context, const char *module, const char *format, va_list arguments) {
    TiffReader *reader = context;
    reader->lost_tag |= strstr(format, "IO error") != NULL;
    return reader->lost_tag ? on_error(tiff, context, module, format, arguments) : 1;
}

static bool damaged(const TiffReader *reader) {
    if (errno == ENOMEM)
        return FAIL_NO_MEMORY(reader->reading->error);
    return FAIL(reader->reading->error, ERROR_INVALID, "is a damaged TIFF: %s",
                reader->trouble[0] ? reader->trouble : "its blocks do not fit its size");
}

static bool unsupported(const TiffReader *reader, const char *what) {
    ShellWord path;
    return FAIL(
        reader->reading->error, ERROR_INVALID,
        "is a TIFF whose %s not supported; convert it with: gdal_translate -b 1 -ot Float32 "
        "-co TILED=YES -co COMPRESS=DEFLATE %s heights.tif",
        what, text_shell_word(&path, reader->reading->format->path));
}

static bool is_rgb(const TiffLayout *layout) {
    return layout->photometric == PHOTOMETRIC_RGB && layout->bands >= 3 &&
           layout->sample_format == SAMPLEFORMAT_UINT && (layout->bits == 8 || layout->bits == 16);
}

static bool has_known_samples(const TiffLayout *layout) {
    int bits = layout->bits;
    if (layout->sample_format == SAMPLEFORMAT_IEEEFP)
        return bits == 16 || bits == 32 || bits == 64;
    if (layout->sample_format == SAMPLEFORMAT_INT)
        return bits == 8 || bits == 16 || bits == 32 || bits == 64;
    return layout->sample_format == SAMPLEFORMAT_UINT &&
           ((bits >= 1 && bits <= 16) || bits == 32 || bits == 64);
}

static void read_bands(TIFF *tiff, TiffLayout *layout) {
    uint16_t planar, extra_count = 0, *extras;
    TIFFGetFieldDefaulted(tiff, TIFFTAG_BITSPERSAMPLE, &layout->bits);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &layout->bands);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLEFORMAT, &layout->sample_format);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_COMPRESSION, &layout->compression);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_PLANARCONFIG, &planar);
    TIFFGetField(tiff, TIFFTAG_PHOTOMETRIC, &layout->photometric);
    TIFFGetField(tiff, TIFFTAG_EXTRASAMPLES, &extra_count, &extras);
    layout->separate = planar == PLANARCONFIG_SEPARATE;
    if (extra_count == 1 && extras[0] != EXTRASAMPLE_UNSPECIFIED && layout->bands <= MOST_PLANES)
        layout->alpha_band = layout->bands - 1;
    if (layout->photometric == PHOTOMETRIC_YCBCR && layout->compression == COMPRESSION_JPEG &&
        !layout->separate && TIFFSetField(tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB))
        layout->photometric = PHOTOMETRIC_RGB;
}

static bool read_layout(TiffReader *reader) {
    TIFF *tiff = reader->tiff;
    TiffLayout *layout = &reader->layout;
    *layout = (TiffLayout){0};
    TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &layout->width);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &layout->height);
    read_bands(tiff, layout);
    if (TIFFIsTiled(tiff)) {
        TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &layout->block_width);
        TIFFGetField(tiff, TIFFTAG_TILELENGTH, &layout->block_height);
    } else {
        TIFFGetFieldDefaulted(tiff, TIFFTAG_ROWSPERSTRIP, &layout->block_height);
        layout->block_width = layout->width;
        layout->block_height = MIN(layout->block_height, layout->height);
    }
    if (!layout->width || !layout->height || !layout->block_width || !layout->block_height)
        return damaged(reader);
    if (!has_known_samples(layout) || layout->photometric == PHOTOMETRIC_YCBCR)
        return unsupported(reader, "kind of sample is");
    if (!TIFFIsCODECConfigured(layout->compression))
        return unsupported(reader, "compression is");
    size_t pixel_bits = (size_t)layout->bits * (layout->separate ? 1 : layout->bands);
    layout->row_bytes = (layout->block_width * pixel_bits + 7) / 8;
    double allowed =
        MAX(SMALL_BLOCK_BYTES, (double)layout->width * layout->height * BLOCK_BYTES_A_PIXEL);
    if ((double)layout->row_bytes * layout->block_height > allowed)
        return unsupported(reader, "huge tiles or strips are");
    layout->block_bytes = layout->row_bytes * layout->block_height;
    return true;
}

static double half_float(uint16_t bits) {
    int exponent = bits >> 10 & 31, fraction = bits & 1023;
    double size = exponent == 31  ? NAN
                  : exponent == 0 ? ldexp(fraction, -24)
                                  : ldexp(fraction + 1024, exponent - 25);
    return bits >> 15 ? -size : size;
}

/* libtiff has put whole bytes in this machine's order. Other sizes are packed from the top bit. */
static double sample_at(const TiffReader *reader, size_t row, size_t column, size_t band) {
    const TiffLayout *layout = &reader->layout;
    const uint8_t *bytes = reader->planes + row * layout->row_bytes +
                           (layout->separate ? band * layout->block_bytes : 0);
    size_t first_bit = (layout->separate ? column : column * layout->bands + band) * layout->bits;
    bool floats = layout->sample_format == SAMPLEFORMAT_IEEEFP;
    bool signs = layout->sample_format == SAMPLEFORMAT_INT;
    union {
        uint16_t u16;
        uint32_t u32;
        uint64_t u64;
        float f32;
        double f64;
    } as;
    switch (layout->bits) {
    case 8:
        return signs ? (int8_t)bytes[first_bit / 8] : bytes[first_bit / 8];
    case 16:
        memcpy(&as, bytes + first_bit / 8, 2);
        return floats ? half_float(as.u16) : signs ? (int16_t)as.u16 : as.u16;
    case 32:
        memcpy(&as, bytes + first_bit / 8, 4);
        return floats ? as.f32 : signs ? (double)(int32_t)as.u32 : (double)as.u32;
    case 64:
        memcpy(&as, bytes + first_bit / 8, 8);
        return floats ? as.f64 : signs ? (double)(int64_t)as.u64 : (double)as.u64;
    default:
        as.u32 = 0;
        for (size_t bit = first_bit; bit < first_bit + layout->bits; bit++)
            as.u32 = as.u32 << 1 | (bytes[bit / 8] >> (7 - bit % 8) & 1);
        return as.u32;
    }
}

static bool load_block(TiffReader *reader, uint32_t left, uint32_t top, uint16_t plane) {
    TIFF *tiff = reader->tiff;
    const TiffLayout *layout = &reader->layout;
    bool tiled = TIFFIsTiled(tiff);
    uint32_t index =
        tiled ? TIFFComputeTile(tiff, left, top, 0, plane) : TIFFComputeStrip(tiff, top, plane);
    uint8_t *block = reader->planes + plane * layout->block_bytes;
    size_t needed = layout->row_bytes * MIN(layout->block_height, layout->height - top);
    int failed = 0;
    reader->absent = TIFFGetStrileByteCountWithErr(tiff, index, &failed) == 0;
    if (failed)
        return damaged(reader);
    if (reader->absent) {
        memset(block, 0, needed);
        return true;
    }
    tmsize_t size = (tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip)(
        tiff, index, block, (tmsize_t)layout->block_bytes);
    return size >= (tmsize_t)needed || damaged(reader);
}

static bool read_blocks(TiffReader *reader, RowTaker *take) {
    const TiffLayout *layout = &reader->layout;
    uint16_t planes = !layout->separate ? 1 : MAX(is_rgb(layout) ? 3 : 1, layout->alpha_band + 1);
    reader->planes = allocate(planes, layout->block_bytes, reader->reading->error);
    bool ok = reader->planes;
    for (size_t top = 0; ok && top < layout->height; top += layout->block_height) {
        for (size_t left = 0; ok && left < layout->width; left += layout->block_width) {
            for (uint16_t plane = 0; ok && plane < planes; plane++)
                ok = load_block(reader, (uint32_t)left, (uint32_t)top, plane);
            size_t count = MIN(layout->block_width, layout->width - left);
            for (size_t row = 0; ok && row < MIN(layout->block_height, layout->height - top); row++)
                take(reader, row, count, left, top + row);
        }
    }
    free(reader->planes);
    return ok;
}

static void take_heights(TiffReader *reader, size_t block_row, size_t count, size_t column,
                         size_t row) {
    const SampleMeaning *meaning = &reader->meaning;
    const TiffLayout *layout = &reader->layout;
    float *values = heightmap_row(reader->reading->map, row) + column;
    double holes[] = {meaning->nodata, reader->reading->format->nodata};
    for (int i = 0; i < 2 && layout->sample_format == SAMPLEFORMAT_IEEEFP && layout->bits < 64; i++)
        holes[i] = height_or_hole(holes[i]);
    bool all_holes = reader->absent && !isnan(meaning->nodata);
    for (size_t i = 0; i < count; i++) {
        double sample = sample_at(reader, block_row, i, 0);
        bool hole =
            all_holes || sample == holes[0] || sample == holes[1] ||
            (layout->alpha_band && !sample_at(reader, block_row, i, (size_t)layout->alpha_band));
        values[i] =
            hole ? NAN
                 : height_or_hole((sample * meaning->scale + meaning->offset) * meaning->unit);
    }
}

static void take_pixels(TiffReader *reader, size_t block_row, size_t count, size_t column,
                        size_t row) {
    int widen = reader->layout.bits == 8 ? 257 : 1;
    for (size_t i = 0; i < 4 * count; i++)
        reader->rgba[i] = i % 4 < 3 || reader->layout.alpha_band == 3
                              ? (uint16_t)(sample_at(reader, block_row, i / 4, i % 4) * widen)
                              : UINT16_MAX;
    PixelRun run = {reader->rgba, (int)count, (int)column, (int)row, 1, 0};
    reader->pixels.sink.take(&reader->pixels.sink, &run);
}

static void take_mask(TiffReader *reader, size_t block_row, size_t count, size_t column,
                      size_t row) {
    float *values = heightmap_row(reader->reading->map, row) + column;
    for (size_t i = 0; i < count; i++)
        values[i] = sample_at(reader, block_row, i, 0) ? values[i] : NAN;
}

static bool read_rgb(TiffReader *reader) {
    const TiffLayout *layout = &reader->layout;
    Error *error = reader->reading->error;
    PictureHeader header = {layout->width, layout->height, layout->bits, true,
                            layout->compression == COMPRESSION_JPEG};
    reader->pixels = pixel_heights_begin(reader->reading);
    return reader->pixels.sink.start(&reader->pixels.sink, &header, error) &&
           (reader->rgba = allocate(layout->width, 4 * sizeof(uint16_t), error)) &&
           read_blocks(reader, take_pixels) && pixel_heights_end(&reader->pixels);
}

/* Terrain editors write TIFFs whose samples are shares of a range, and nothing in them says so. */
static void doubt_heights(const HeightmapReading *reading, const TiffLayout *layout,
                          const SampleMeaning *meaning) {
    Heightmap *map = reading->map;
    HeightExtremes extremes = heightmap_extremes(map);
    if (!heightmap_check_marks(map, extremes, meaning->scale * meaning->unit,
                               meaning->offset * meaning->unit) ||
        reading->format->unit)
        return;
    bool are_shares =
        layout->sample_format == SAMPLEFORMAT_IEEEFP
            ? extremes.lowest >= 0 && extremes.lowest < extremes.highest && extremes.highest <= 1
            : layout->sample_format == SAMPLEFORMAT_UINT && extremes.highest > HIGHEST_GROUND;
    if (layout->photometric == PHOTOMETRIC_PALETTE)
        warnings_add(&map->warnings, "has a palette, whose indices are taken as metres; if they "
                                     "are, set \"unit\": \"m\"");
    else if (are_shares)
        warnings_add(&map->warnings,
                     "has heights from %.6g to %.6g m; for a heightmap set \"range\", or else "
                     "\"unit\": \"m\"",
                     extremes.lowest, extremes.highest);
}

static bool read_heights(TiffReader *reader) {
    const HeightmapFormat *format = reader->reading->format;
    const TiffLayout *layout = &reader->layout;
    Heightmap *map = reader->reading->map;
    SampleMeaning *meaning = &reader->meaning;
    bool floats = layout->sample_format == SAMPLEFORMAT_IEEEFP;
    if (format->encoding != ENCODING_GREY)
        return FAIL(reader->reading->error, ERROR_INVALID,
                    "is a TIFF of heights, and this encoding needs RGB; leave out \"encoding\"");
    *meaning = tiff_sample_meaning(reader->tiff, format->unit ? &(Warnings){0} : &map->warnings);
    meaning->unit = format->unit ? format->unit : meaning->unit;
    if (format->range_stated) {
        if (layout->sample_format == SAMPLEFORMAT_INT)
            return FAIL(reader->reading->error, ERROR_INVALID,
                        "holds signed heights, so \"range\" does not apply");
        double greatest = floats ? 1 : ldexp(1, layout->bits) - 1;
        *meaning = (SampleMeaning){(format->range[1] - format->range[0]) / greatest,
                                   format->range[0], 1, meaning->nodata};
    }
    map->step = floats ? 0 : fabs(meaning->scale * meaning->unit);
    if (layout->bands > 1 + !!layout->alpha_band)
        warnings_add(&map->warnings, "has %d bands, and only the first is read", layout->bands);
    return heightmap_start(reader->reading, layout->width, layout->height) &&
           read_blocks(reader, take_heights);
}

static bool apply_mask(TiffReader *reader) {
    TiffLayout image = reader->layout;
    for (int i = 1; i < MOST_IMAGES && TIFFReadDirectory(reader->tiff); i++) {
        uint32_t type = 0;
        if (!TIFFGetField(reader->tiff, TIFFTAG_SUBFILETYPE, &type) || type != FILETYPE_MASK)
            continue;
        if (!read_layout(reader))
            return false;
        if (reader->layout.width == image.width && reader->layout.height == image.height)
            return read_blocks(reader, take_mask);
    }
    return true;
}

bool heightmap_read_tiff(const HeightmapReading *reading) {
    TiffReader reader = {.reading = reading};
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (!options)
        return FAIL_NO_MEMORY(reading->error);
    TIFFOpenOptionsSetErrorHandlerExtR(options, on_error, &reader);
    TIFFOpenOptionsSetWarningHandlerExtR(options, on_warning, &reader);
    TIFFOpenOptionsSetMaxSingleMemAlloc(options, (tmsize_t)MAX(reading->format->most_bytes, 1));
    errno = 0;
    /* The file is only read, so on_read can stand for the writer too. */
    reader.tiff = TIFFClientOpenExt("", "r", &reader, on_read, on_read, on_seek, on_close, on_size,
                                    on_map, on_unmap, options);
    TIFFOpenOptionsFree(options);
    /* libtiff goes on without a tag that it had no memory for, so errno is asked too. */
    bool ok = (reader.tiff && !reader.lost_tag && errno != ENOMEM) || damaged(&reader);
    ok = ok && read_layout(&reader) && (is_rgb(&reader.layout) ? read_rgb : read_heights)(&reader);
    if (ok)
        tiff_read_place(reader.tiff, reading->map);
    TiffLayout image = reader.layout;
    ok = ok && apply_mask(&reader) && (errno != ENOMEM || FAIL_NO_MEMORY(reading->error));
    if (ok && !is_rgb(&image) && !reading->format->range_stated)
        doubt_heights(reading, &image, &reader.meaning);
    if (reader.tiff)
        TIFFClose(reader.tiff);
    free(reader.rgba);
    return ok;
}
