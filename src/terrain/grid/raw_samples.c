/* Reads a file of bare samples, north row first. Nothing in such a file says how to read it, but
 * terrain is smooth: if another byte order, sign or row length makes neighbours far more alike than
 * the chosen one does, the choice is doubted. An SRTM tile is placed by its name. */
#include "terrain/grid/heightmap_readers.h"

#include "base/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { SIGNED_VOID = INT16_MIN }; /* SRTM's mark for a hole */

/* Another reading must have this many times less squared difference between neighbours. */
static const double SMOOTHER_ENCODING = 64, SMOOTHER_SHAPE = 16;
enum { ENCODING_PAIRS = 1 << 18, SHAPE_PAIRS = 1 << 12, MOST_OBLONG = 16 };

typedef struct {
    const uint8_t *bytes;
    HeightEncoding encoding;
    size_t count, columns;
} RawFile;

static bool is_float(HeightEncoding encoding) {
    return encoding >= ENCODING_F32;
}

static bool is_signed(HeightEncoding encoding) {
    return encoding == ENCODING_I16 || encoding == ENCODING_I16_BIG;
}

static bool is_big_endian(HeightEncoding encoding) {
    return encoding == ENCODING_R16_BIG || encoding == ENCODING_I16_BIG ||
           encoding == ENCODING_F32_BIG;
}

static double sample_at(const RawFile *raw, size_t index) {
    bool swapped = is_big_endian(raw->encoding) != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
    if (!is_float(raw->encoding)) {
        uint16_t bits;
        memcpy(&bits, raw->bytes + 2 * index, sizeof bits);
        bits = swapped ? __builtin_bswap16(bits) : bits;
        return is_signed(raw->encoding) ? (int16_t)bits : bits;
    }
    uint32_t bits;
    float sample;
    memcpy(&bits, raw->bytes + 4 * index, sizeof bits);
    bits = swapped ? __builtin_bswap32(bits) : bits;
    memcpy(&sample, &bits, sizeof sample);
    return sample;
}

/* Steps through at most about `most` of `count` things. The step is odd, so that it does not stay
 * in a few columns. */
static size_t stride_for(size_t count, size_t most) {
    return count / most | 1;
}

/* Pairs with all bits set are left out: that is the top of an unsigned range as often as -1. */
static double roughness_along_rows(const RawFile *raw) {
    double sum = 0;
    for (size_t i = 0; i + 1 < raw->count; i += stride_for(raw->count, ENCODING_PAIRS)) {
        double a = sample_at(raw, i), b = sample_at(raw, i + 1);
        double all_set = is_signed(raw->encoding) ? -1 : UINT16_MAX;
        if ((i + 1) % raw->columns && a != all_set && b != all_set && MIN(a, b) != SIGNED_VOID)
            sum += (a - b) * (a - b);
    }
    return sum;
}

/* 8-bit heights in the upper byte would look smoother with the bytes swapped. */
static bool uses_low_byte(const RawFile *raw) {
    for (size_t i = 0; i < raw->count; i++)
        if (raw->bytes[2 * i + is_big_endian(raw->encoding)])
            return true;
    return false;
}

/* Floats with swapped bytes are mostly huge, tiny or not numbers. */
static double share_of_odd_floats(const RawFile *raw) {
    const double tiniest = 1e-12;
    double odd = 0, tried = 0;
    for (size_t i = 0; i < raw->count; i += stride_for(raw->count, ENCODING_PAIRS)) {
        double size = fabs(sample_at(raw, i));
        odd += size != 0 && !(size >= tiniest && size <= MAX_MAGNITUDE);
        tried += size != 0;
    }
    return odd / MAX(tried, 1);
}

static HeightEncoding likely_encoding(const RawFile *raw) {
    RawFile other = *raw;
    if (is_float(raw->encoding)) {
        other.encoding = raw->encoding == ENCODING_F32 ? ENCODING_F32_BIG : ENCODING_F32;
        return share_of_odd_floats(raw) > share_of_odd_floats(&other) + 0.25 ? other.encoding
                                                                             : raw->encoding;
    }
    HeightEncoding best = raw->encoding;
    double to_beat = roughness_along_rows(raw) / SMOOTHER_ENCODING;
    bool may_swap = uses_low_byte(raw);
    for (other.encoding = ENCODING_R16; !is_float(other.encoding); other.encoding++) {
        if (!may_swap && is_big_endian(other.encoding) != is_big_endian(raw->encoding))
            continue;
        double roughness = roughness_along_rows(&other);
        if (roughness < to_beat && roughness > 0) {
            best = other.encoding;
            to_beat = roughness;
        }
    }
    return best;
}

static double roughness_down(const RawFile *raw, size_t columns) {
    double sum = 0, pairs = 0;
    for (size_t i = 0; i + columns < raw->count; i += stride_for(raw->count, SHAPE_PAIRS)) {
        double difference = sample_at(raw, i) - sample_at(raw, i + columns);
        bool known = fabs(difference) <= MAX_MAGNITUDE;
        sum += known ? difference * difference : 0;
        pairs += known;
    }
    return pairs > 0 ? sum / pairs : INFINITY;
}

static size_t likely_columns(const RawFile *raw) {
    size_t best = raw->columns;
    double to_beat = roughness_down(raw, best) / SMOOTHER_SHAPE;
    for (size_t columns = 2; columns <= MAX_PYRAMID_SIDE && to_beat < INFINITY; columns++) {
        size_t rows = raw->count / columns;
        if (raw->count % columns || MAX(columns, rows) > MOST_OBLONG * MIN(columns, rows))
            continue;
        double roughness = roughness_down(raw, columns);
        if (roughness < to_beat) {
            best = columns;
            to_beat = roughness;
        }
    }
    return best;
}

/* Finds a tile's south-west corner in a name such as N46E007.hgt or s29w072.SRTMGL1.hgt. */
static bool corner_from_name(const char *name, MapPoint *corner) {
    const char *digits = "0123456789", *extension = strrchr(name, '.');
    if (!extension || strcasecmp(extension, ".hgt") != 0)
        return false;
    for (const char *at = text_base_name(name); *at; at++) {
        if (!strchr("NSns", *at) || strspn(at + 1, digits) != 2 || !at[3] ||
            !strchr("EWew", at[3]) || strspn(at + 4, digits) != 3)
            continue;
        *corner = (MapPoint){(double)strtol(at + 4, NULL, 10), (double)strtol(at + 1, NULL, 10)};
        corner->x *= tolower(at[3]) == 'w' ? -1 : 1;
        corner->y *= tolower(at[0]) == 's' ? -1 : 1;
        return true;
    }
    return false;
}

static void place_tile(Heightmap *map, MapPoint south_west) {
    const PyramidLevel *level = &map->pyramid.levels[0];
    if (MIN(level->columns, level->rows) < 2)
        return;
    double across = 1.0 / (level->columns - 1), down = 1.0 / (level->rows - 1);
    heightmap_set_corners(map, (MapPoint){south_west.x - across / 2, south_west.y + 1 + down / 2},
                          (MapPoint){across, 0}, (MapPoint){0, -down});
    map->place.projection.kind = PROJECTION_DEGREES;
    map->points = map->has_crs = true;
}

static bool doubt(const HeightmapReading *reading, const RawFile *raw) {
    const HeightmapFormat *format = reading->format;
    Warnings *warnings = &reading->map->warnings;
    const char *chosen = HEIGHT_ENCODING_NAMES[raw->encoding];
    bool srtm = heightmap_default_encoding(format->name, reading->file) == ENCODING_I16_BIG;
    HeightEncoding likely = srtm ? ENCODING_I16_BIG : likely_encoding(raw);
    if (likely == raw->encoding && !is_float(likely) && !is_signed(likely) && format->nodata < 0)
        likely = is_big_endian(likely) ? ENCODING_I16_BIG : ENCODING_I16;
    if (likely != raw->encoding)
        return warn_or_refuse(
            warnings, format->strict && !format->encoding_stated, reading->error,
            "looks %s%s-endian and not like %s; set \"encoding\": \"%s\"%s",
            is_signed(likely) ? "signed and " : "", is_big_endian(likely) ? "big" : "little",
            chosen, HEIGHT_ENCODING_NAMES[likely],
            is_signed(likely) && format->range_stated ? " with no \"range\"" : "");
    size_t columns = srtm ? raw->columns : likely_columns(raw);
    return columns == raw->columns ||
           warn_or_refuse(
               warnings, format->strict && !format->columns && !format->rows, reading->error,
               "looks like %zu x %zu samples and not %zu x %zu; set \"columns\": %zu", columns,
               raw->count / columns, raw->columns, raw->count / raw->columns, columns);
}

static float height_of(const HeightmapFormat *format, double sample) {
    HeightEncoding encoding = format->encoding;
    if (sample == (is_float(encoding) ? height_or_hole(format->nodata) : format->nodata) ||
        (is_signed(encoding) && sample == SIGNED_VOID))
        return NAN;
    if (!is_float(encoding) && !is_signed(encoding))
        return (float)height_in_range(format, sample);
    return height_or_hole(format->unit ? sample * format->unit : sample);
}

bool heightmap_read_raw(const HeightmapReading *reading) {
    const HeightmapFormat *format = reading->format;
    size_t size = reading->file->size, width = is_float(format->encoding) ? 4 : 2;
    size_t count = size / width, columns = (size_t)format->columns, rows = (size_t)format->rows;
    MapPoint south_west;
    bool is_tile =
        format->encoding == ENCODING_I16_BIG && corner_from_name(format->name, &south_west);
    enum { NARROW_TILE_COLUMNS = 1801, NARROW_TILE_ROWS = 3601 }; /* SRTM, past 50 degrees */
    if (is_tile && !columns && !rows && count == (size_t)NARROW_TILE_COLUMNS * NARROW_TILE_ROWS)
        rows = NARROW_TILE_ROWS;
    if (!columns)
        columns = rows ? count / rows : (size_t)sqrt((double)count);
    if (!rows)
        rows = format->columns ? count / columns : columns;
    if (count == 0 || columns * rows * width != size)
        return FAIL(reading->error, ERROR_INVALID,
                    "its %zu bytes are not %zu x %zu samples of %zu bytes; set columns and rows to "
                    "its size",
                    size, columns, rows, width);
    if (!heightmap_start(reading, columns, rows))
        return false;

    RawFile raw = {reading->file->data, format->encoding, count, columns};
    for (size_t row = 0; row < rows; row++) {
        float *values = heightmap_row(reading->map, row);
        for (size_t column = 0; column < columns; column++)
            values[column] = height_of(format, sample_at(&raw, row * columns + column));
    }
    reading->map->step = is_float(raw.encoding) ? 0
                         : is_signed(raw.encoding)
                             ? (format->unit ? format->unit : 1)
                             : fabs(format->range[1] - format->range[0]) / UINT16_MAX;
    if (is_tile)
        place_tile(reading->map, south_west);
    if (!encoding_has_range(raw.encoding))
        heightmap_check_marks(reading->map, heightmap_extremes(reading->map),
                              format->unit ? format->unit : 1, 0);
    return doubt(reading, &raw);
}
