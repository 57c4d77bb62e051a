/* Tells what kind of file a heightmap is, and hands it to its reader. */
#include "terrain/grid/heightmap_readers.h"

#include "base/text.h"

#include <string.h>
#include <strings.h>

const char *const HEIGHT_ENCODING_NAMES[] = {"grey", "terrarium", "terrain-rgb", "r16",   "r16be",
                                             "i16",  "i16be",     "f32",         "f32be", NULL};

static bool starts_with(const Buffer *file, const char *magic, size_t size) {
    return file->size >= size && memcmp(file->data, magic, size) == 0;
}

static bool is_tiff(const Buffer *file) {
    return starts_with(file, "II*\0", 4) || starts_with(file, "MM\0*", 4) ||
           starts_with(file, "II+\0", 4) || starts_with(file, "MM\0+", 4);
}

static bool is_packed(const Buffer *file) {
    return starts_with(file, "PK\3\4", 4) || starts_with(file, "\x1f\x8b\x08", 3);
}

HeightEncoding heightmap_default_encoding(const char *name, const Buffer *file) {
    static const struct {
        const char *extension;
        HeightEncoding encoding;
    } RAW[] = {{".r16", ENCODING_R16},
               {".raw", ENCODING_R16},
               {".f32", ENCODING_F32},
               {".r32", ENCODING_F32}};
    const char *extension = strrchr(name, '.');
    for (size_t i = 0; extension && i < COUNT_OF(RAW); i++)
        if (strcasecmp(extension, RAW[i].extension) == 0)
            return RAW[i].encoding;
    bool srtm = extension && strcasecmp(extension, ".hgt") == 0 && !is_packed(file) &&
                picture_format(file->data, file->size) != PICTURE_PNG;
    return srtm ? ENCODING_I16_BIG : ENCODING_GREY;
}

HeightmapKind heightmap_kind(const Buffer *file, HeightEncoding encoding) {
    return encoding_is_raw(encoding)                ? HEIGHTMAP_RAW
           : picture_format(file->data, file->size) ? HEIGHTMAP_PICTURE
           : is_tiff(file)                          ? HEIGHTMAP_TIFF
           : heightmap_is_ascii(file)               ? HEIGHTMAP_ASCII
                                                    : HEIGHTMAP_UNKNOWN;
}

bool heightmap_start(const HeightmapReading *reading, size_t columns, size_t rows) {
    size_t most_bytes = reading->format->most_bytes;
    if (MAX(columns, rows) > MAX_PYRAMID_SIDE)
        return FAIL(reading->error, ERROR_TOO_LARGE,
                    "has %zu x %zu samples; the limit is %d a side", columns, rows,
                    MAX_PYRAMID_SIDE);
    size_t bytes = pyramid_bytes((int)columns, (int)rows);
    if (bytes > most_bytes)
        return FAIL(reading->error, ERROR_TOO_LARGE,
                    "its %zu x %zu samples need %zu MB of memory, and this recipe has %zu MB left",
                    columns, rows, bytes / MEGABYTE + 1, most_bytes / MEGABYTE);
    return pyramid_create(&reading->map->pyramid, (int)columns, (int)rows, reading->error);
}

void heightmap_set_corners(Heightmap *map, MapPoint corner, MapPoint column, MapPoint row) {
    int columns = map->pyramid.levels[0].columns, rows = map->pyramid.levels[0].rows;
    Georeference *place = &map->place;
    place->top_left = corner;
    place->top_right = (MapPoint){corner.x + column.x * columns, corner.y + column.y * columns};
    place->bottom_left = (MapPoint){corner.x + row.x * rows, corner.y + row.y * rows};
    place->rounded = map->has_corners = true;
}

HeightExtremes heightmap_extremes(const Heightmap *map) {
    const PyramidLevel *level = &map->pyramid.levels[0];
    HeightExtremes found = {INFINITY, INFINITY, -INFINITY, -INFINITY};
    for (int row = 0; row < level->rows; row++) {
        const float *values = heightmap_row(map, (size_t)row);
        for (int i = 0; i < level->columns; i++) {
            float height = values[i];
            if (height < found.next_lowest && height != found.lowest) {
                found.next_lowest = MAX(height, found.lowest);
                found.lowest = MIN(height, found.lowest);
            }
            if (height > found.next_highest && height != found.highest) {
                found.next_highest = MIN(height, found.highest);
                found.highest = MAX(height, found.highest);
            }
        }
    }
    return found;
}

bool heightmap_check_marks(Heightmap *map, HeightExtremes extremes, double scale, double offset) {
    static const double MARKS[] = {-99999, -32768, -32767, -9999, -999, 9999, 32767, 65535};
    const double least_gap = 1000; /* metres between a mark and all real ground */
    for (size_t i = 0; i < COUNT_OF(MARKS); i++) {
        double height = MARKS[i] * scale + offset;
        double own = MARKS[i] < 0 ? extremes.lowest : extremes.highest;
        double next = MARKS[i] < 0 ? extremes.next_lowest : extremes.next_highest;
        if (fabs(own - height) > 0.01 || !isfinite(next) || fabs(next - own) < least_gap)
            continue;
        warnings_add(&map->warnings,
                     "has samples of %.0f, which usually mark holes; set \"nodata\": %.0f",
                     MARKS[i], MARKS[i]);
        return false;
    }
    return true;
}

/* Files made from NetCDF often have their southern row first. */
static void put_north_first(Heightmap *map) {
    Georeference *place = &map->place;
    if (!map->has_corners || place->top_right.y != place->top_left.y ||
        place->bottom_left.x != place->top_left.x || !(place->bottom_left.y > place->top_left.y))
        return;
    place->top_left.y = place->bottom_left.y;
    place->bottom_left.y = place->top_right.y;
    place->top_right.y = place->top_left.y;
    const PyramidLevel *level = &map->pyramid.levels[0];
    for (size_t row = 0, last = (size_t)level->rows - 1; 2 * row < last; row++) {
        float *upper = heightmap_row(map, row), *lower = heightmap_row(map, last - row);
        for (int i = 0; i < level->columns; i++) {
            float kept = upper[i];
            upper[i] = lower[i];
            lower[i] = kept;
        }
    }
}

static bool read_picture(const HeightmapReading *reading) {
    PixelHeights pixels = pixel_heights_begin(reading);
    return picture_read(reading->file->data, reading->file->size, &pixels.sink, reading->error) &&
           pixel_heights_end(&pixels);
}

/* Raw samples can start with any bytes, so a file of the right size is read whatever it seems. */
static bool read_raw(const HeightmapReading *reading) {
    const Buffer *file = reading->file;
    if (picture_format(file->data, file->size) == PICTURE_PNG)
        return FAIL(reading->error, ERROR_INVALID,
                    "is a PNG, so its encoding must be grey, terrarium or terrain-rgb");
    bool ok = heightmap_read_raw(reading);
    if (!is_tiff(file) && (ok || heightmap_kind(file, ENCODING_GREY) == HEIGHTMAP_UNKNOWN))
        return ok;
    return (ok || reading->error->kind == ERROR_INVALID) &&
           warn_or_refuse(&reading->map->warnings, !ok, reading->error,
                          "has a header, so it is not raw samples; leave out \"encoding\", and "
                          "give the file its usual extension");
}

static bool refuse_unknown(const HeightmapReading *reading) {
    if (reading->file->size == 0)
        return FAIL(reading->error, ERROR_INVALID, "is empty");
    if (is_packed(reading->file))
        return FAIL(reading->error, ERROR_INVALID,
                    "is a zip or gzip archive; unpack it, and name the file inside");
    ShellWord path;
    return FAIL(reading->error, ERROR_INVALID,
                "is not a PNG, JPEG, WebP, TIFF or ESRI ASCII grid. For raw samples set "
                "\"encoding\"; convert another format with: gdal_translate %s heights.tif",
                text_shell_word(&path, reading->format->path));
}

bool heightmap_decode(const Buffer *file, const HeightmapFormat *format, Heightmap *map,
                      Error *error) {
    static bool (*const READERS[])(const HeightmapReading *) = {
        [HEIGHTMAP_UNKNOWN] = refuse_unknown,
        [HEIGHTMAP_PICTURE] = read_picture,
        [HEIGHTMAP_RAW] = read_raw,
        [HEIGHTMAP_TIFF] = heightmap_read_tiff,
        [HEIGHTMAP_ASCII] = heightmap_read_ascii};
    if (!READERS[heightmap_kind(file, format->encoding)](
            &(HeightmapReading){file, format, map, error}))
        return false;
    put_north_first(map);
    return true;
}
