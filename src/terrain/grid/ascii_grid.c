/* Reads an ESRI ASCII grid (.asc): lines of "name value", and then the samples as numbers between
 * blanks, north row first. The file names no coordinate system; a .prj beside it may. */
#include "base/text.h"
#include "terrain/grid/heightmap_readers.h"

#include <string.h>
#include <strings.h>

static const char BLANKS[] = " \t\r\n\x1a"; /* DOS ends a file with the last */

enum { COLUMNS, ROWS, X_CORNER, Y_CORNER, X_CENTER, Y_CENTER, CELL, DX, DY, NODATA, KEY_COUNT };
static const char *const KEYS[KEY_COUNT] = {"ncols",     "nrows",       "xllcorner", "yllcorner",
                                            "xllcenter", "yllcenter",   "cellsize",  "dx",
                                            "dy",        "nodata_value"};

typedef struct {
    const char *text, *at;
    Error *error;
} Scan;

/* Moves past a key of the header, and gives its index; or -1. */
static int next_key(Scan *scan) {
    scan->at += strspn(scan->at, BLANKS);
    size_t length = strcspn(scan->at, BLANKS);
    for (int i = 0; i < KEY_COUNT; i++) {
        if (length == strlen(KEYS[i]) && strncasecmp(scan->at, KEYS[i], length) == 0) {
            scan->at += length;
            return i;
        }
    }
    return -1;
}

bool heightmap_is_ascii(const Buffer *file) {
    enum { ENOUGH = 256 };
    Buffer start = {0};
    Error unused;
    size_t size = MIN(file->size, ENOUGH);
    if (size == 0)
        return false;
    /* Without memory to tell, the reader is left to report that. */
    bool is_ascii = text_decode(file->data, size, &start, &unused)
                        ? next_key(&(Scan){.at = (const char *)start.data}) >= 0
                        : unused.kind == ERROR_SYSTEM;
    buffer_free(&start);
    return is_ascii;
}

static size_t line_of(const Scan *scan) {
    size_t line = 1;
    for (const char *at = scan->text; at < scan->at; at++)
        line += *at == '\n' || (*at == '\r' && at[1] != '\n');
    return line;
}

static bool next_number(Scan *scan, double *value) {
    static const char *const HOLES[] = {"nan", "-nan", "inf", "-inf", "null", "na", "*"};
    scan->at += strspn(scan->at, BLANKS);
    const char *end = text_scan_decimal(scan->at, value);
    if (end && strchr(BLANKS, *end)) {
        scan->at = end;
        return true;
    }
    size_t length = strcspn(scan->at, BLANKS);
    for (size_t i = 0; i < COUNT_OF(HOLES); i++) {
        if (length == strlen(HOLES[i]) && strncasecmp(scan->at, HOLES[i], length) == 0) {
            scan->at += length;
            *value = NAN;
            return true;
        }
    }
    if (length == 0)
        return FAIL(scan->error, ERROR_INVALID,
                    "is cut short: it has fewer numbers than its header says");
    return FAIL(scan->error, ERROR_INVALID, "line %zu: \"%.*s\" is not a number", line_of(scan),
                (int)MIN(length, 40), scan->at);
}

static bool read_header(Scan *scan, double header[KEY_COUNT]) {
    for (int i = 0; i < KEY_COUNT; i++)
        header[i] = NAN;
    for (int key; (key = next_key(scan)) >= 0;)
        if (!next_number(scan, &header[key]))
            return false;
    for (int axis = 0; axis < 2; axis++) {
        double *step = &header[DX + axis], *corner = &header[X_CORNER + axis];
        *step = isnan(*step) ? header[CELL] : *step;
        *corner = isnan(*corner) ? header[X_CENTER + axis] - *step / 2 : *corner;
        double count = header[COLUMNS + axis];
        int bad = !(count >= 1 && count <= INT32_MAX && count == floor(count)) ? COLUMNS + axis
                  : !(*step > 0)                                               ? CELL
                  : isnan(*corner)                                             ? X_CORNER + axis
                                                                               : -1;
        if (bad >= 0)
            return FAIL(scan->error, ERROR_INVALID,
                        "has no valid %s in its header, before line %zu", KEYS[bad], line_of(scan));
    }
    return true;
}

static bool read_samples(const HeightmapReading *reading, Scan *scan, double nodata) {
    const HeightmapFormat *format = reading->format;
    const PyramidLevel *level = &reading->map->pyramid.levels[0];
    double unit = format->unit ? format->unit : 1;
    for (int row = 0; row < level->rows; row++) {
        float *values = heightmap_row(reading->map, (size_t)row);
        for (int column = 0; column < level->columns; column++) {
            double sample;
            if (!next_number(scan, &sample))
                return false;
            bool hole = sample == nodata || sample == format->nodata;
            values[column] = hole ? NAN : height_or_hole(sample * unit);
        }
    }
    heightmap_check_marks(reading->map, heightmap_extremes(reading->map), unit, 0);
    scan->at += strspn(scan->at, BLANKS);
    return !*scan->at || FAIL(scan->error, ERROR_INVALID,
                              "line %zu: there are more than the %d x %d numbers of the header",
                              line_of(scan), level->columns, level->rows);
}

static bool read_text(const HeightmapReading *reading, const Buffer *text) {
    Scan scan = {(const char *)text->data, (const char *)text->data, reading->error};
    double header[KEY_COUNT];
    if (!read_header(&scan, header))
        return false;
    size_t columns = (size_t)header[COLUMNS], rows = (size_t)header[ROWS];
    if (columns * rows > text->size / 2)
        return FAIL(reading->error, ERROR_INVALID,
                    "is cut short: it has no room for the %zu x %zu numbers of its header", columns,
                    rows);
    if (!heightmap_start(reading, columns, rows) || !read_samples(reading, &scan, header[NODATA]))
        return false;
    heightmap_set_corners(
        reading->map, (MapPoint){header[X_CORNER], header[Y_CORNER] + header[ROWS] * header[DY]},
        (MapPoint){header[DX], 0}, (MapPoint){0, -header[DY]});
    return true;
}

bool heightmap_read_ascii(const HeightmapReading *reading) {
    Buffer text = {0};
    bool ok = text_decode(reading->file->data, reading->file->size, &text, reading->error) &&
              read_text(reading, &text);
    buffer_free(&text);
    return ok;
}
