/* Finds the header of a CSV file, and the coordinates in the rows below it. */
#include "base/text.h"
#include "formats/points/csv.h"
#include "formats/points/points.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MAX_HEADER_ROW = 100, MAX_HEADER_BYTES = 1 << 16, MAX_COLUMNS = 16384 };
/* Short rows are filled up to the new column, so this bounds the reply. */
enum { MAX_MISSING_CELLS = 1 << 24 };

enum { X, Y, LON, LAT, COORDINATE_COUNT };
static const char *const NAMES[COORDINATE_COUNT][10] = {
    {"x", "xm", "xcoord", "pointx"},
    {"y", "ym", "ycoord", "pointy"},
    {"lon", "lng", "long", "longitude", "londeg", "longitudedeg", "decimallongitude"},
    {"lat", "latitude", "latdeg", "latitudedeg", "decimallatitude"},
};

typedef struct {
    size_t columns;
    size_t column_of[COORDINATE_COUNT], times_named[COORDINATE_COUNT];
    uint64_t last_height; /* 1 if there is a column "height", N for "height_N" */
    const char *end;
} Header;

typedef struct {
    PointFile *file;
    CsvScan scan;
    Header header;
    int first; /* X or LON */
    uint32_t row;
    size_t missing_cells;
    bool seen_point, seen_comma; /* as decimal marks */
    Error *error;
} Reader;

/* Only letters and digits count, in any case, up to a unit in brackets. */
static void note_name(Header *header, CsvCell cell) {
    char name[24] = {0};
    size_t length = 0;
    for (const char *at = cell.from; at < cell.to && *at != '(' && *at != '['; at++)
        if (isalnum((uint8_t)*at) && length + 1 < sizeof name)
            name[length++] = (char)tolower((uint8_t)*at);
    for (int i = 0; i < COORDINATE_COUNT; i++)
        if (text_find(NAMES[i], name) >= 0) {
            header->column_of[i] = header->columns;
            header->times_named[i]++;
        }
    uint64_t number = 1;
    if (strncmp(name, "height", 6) == 0 && (!name[6] || text_to_unsigned(name + 6, &number)) &&
        number <= MAX_COLUMNS)
        header->last_height = MAX(header->last_height, number);
}

/* Moves past the row if it names a pair of coordinates. */
static bool try_header(Reader *reader, char separator) {
    CsvScan scan = {.at = reader->scan.at, .separator = separator};
    scan.end = scan.at + MIN(reader->scan.end - scan.at, MAX_HEADER_BYTES);
    Header header = {0};
    for (; !scan.row_ended && header.columns < MAX_COLUMNS; header.columns++) {
        CsvCell cell = csv_next_cell(&scan);
        note_name(&header, cell);
        header.end = cell.end;
    }
    bool metres = header.times_named[X] && header.times_named[Y];
    bool degrees = header.times_named[LON] && header.times_named[LAT];
    bool whole = scan.row_ended && (scan.at < scan.end || scan.end == reader->scan.end);
    if (!whole || !(metres || degrees))
        return false;
    reader->first = degrees && !(metres && reader->file->crs == CRS_METRES) ? LON : X;
    reader->header = header;
    reader->scan.at = scan.at;
    reader->scan.separator = separator;
    return true;
}

static bool find_header(Reader *reader) {
    CsvScan *scan = &reader->scan;
    const char *first_line = scan->at + strspn(scan->at, " \t\r\n");
    for (reader->row = 1; reader->row <= MAX_HEADER_ROW && scan->at < scan->end; reader->row++) {
        for (const char *separator = ",;\t|"; *separator; separator++)
            if (try_header(reader, *separator))
                return true;
        csv_next_cell(scan); /* the whole line, while there is no separator */
    }
    return FAIL(reader->error, ERROR_INVALID,
                "no header names the columns lon and lat, or x and y, in the first %d rows; the "
                "body starts with \"%.*s\"",
                MAX_HEADER_ROW, (int)MIN(strcspn(first_line, "\r\n"), 80), first_line);
}

static bool adopt_header(Reader *reader) {
    PointFile *file = reader->file;
    const Header *header = &reader->header;
    for (int i = reader->first; i < reader->first + 2; i++)
        if (header->times_named[i] > 1)
            return FAIL(reader->error, ERROR_INVALID, "row %u: %zu columns could be %s; rename one",
                        reader->row, header->times_named[i], NAMES[i][0]);
    if (!file->crs)
        file->crs = reader->first == LON ? CRS_DEGREES : CRS_METRES;
    file->separator = reader->scan.separator;
    file->header_end = (size_t)(header->end - (const char *)file->text.data);
    if (header->last_height)
        snprintf(file->height_name, sizeof file->height_name, "height_%d",
                 (int)header->last_height + 1);
    else
        strcpy(file->height_name, "height");
    return true;
}

static bool read_coordinate(Reader *reader, CsvCell cell, int axis, FilePoint *point) {
    const char *name = NAMES[reader->first + axis][0];
    CellNumber number;
    if (cell.from == cell.to)
        return FAIL(reader->error, ERROR_INVALID, "%s is empty", name);
    if (!csv_number(cell, &number))
        return FAIL(reader->error, ERROR_INVALID, "%s is \"%.*s\", which is not a decimal number",
                    name, (int)MIN(cell.to - cell.from, 60), cell.from);
    /* No angle runs into thousands. */
    if (number.unsure && reader->file->crs == CRS_DEGREES)
        number = (CellNumber){number.value, number.unsure, 0};
    reader->seen_point |= number.decimal_mark == '.';
    reader->seen_comma |= number.decimal_mark == ',';
    *(axis ? &point->y : &point->x) = number.value;
    point->unsure[axis] = number.unsure;
    return true;
}

static bool read_row(Reader *reader) {
    const Header *header = &reader->header;
    CsvCell coordinates[2] = {{0}};
    FilePoint point = {.x = NAN, .row = reader->row};
    size_t count = 0, filled = 0;
    do {
        CsvCell cell = csv_next_cell(&reader->scan);
        if (reader->scan.unclosed)
            return FAIL(reader->error, ERROR_INVALID, "cell %zu opens a quote that never closes",
                        count + 1);
        for (int axis = 0; axis < 2; axis++)
            if (count == header->column_of[reader->first + axis])
                coordinates[axis] = cell;
        if (++count <= header->columns)
            point.from = point.to = (uint32_t)(cell.end - (const char *)reader->file->text.data);
        filled = cell.from < cell.to ? count : filled;
    } while (!reader->scan.row_ended);
    if (!filled)
        return true;
    if (filled > header->columns)
        return FAIL(reader->error, ERROR_INVALID,
                    "it has %zu cells, but the header has %zu; put quotes round a cell that holds "
                    "the separator",
                    filled, header->columns);

    point.separators = (uint16_t)(1 + header->columns - MIN(count, header->columns));
    if ((reader->missing_cells += point.separators - 1u) > MAX_MISSING_CELLS)
        return FAIL(reader->error, ERROR_TOO_LARGE,
                    "the rows are short of the header by more than %d cells in all",
                    MAX_MISSING_CELLS);
    bool placed =
        coordinates[0].from != coordinates[0].to || coordinates[1].from != coordinates[1].to;
    for (int axis = 0; placed && axis < 2; axis++)
        if (!read_coordinate(reader, coordinates[axis], axis, &point))
            return false;
    return point_file_add(reader->file, point, reader->error);
}

/* What the file's other numbers say, or else its separator. 0 if there is no telling. */
static char settle_mark(const Reader *reader, char unsure) {
    if (reader->seen_point || reader->seen_comma)
        return (char)(!reader->seen_comma ? '.' : !reader->seen_point ? ',' : 0);
    return (char)(unsure == (reader->file->separator == ';' ? ',' : '.') ? unsure : 0);
}

static bool finish_point(Reader *reader, FilePoint *point) {
    for (int axis = 0; axis < 2; axis++) {
        char unsure = point->unsure[axis], mark = settle_mark(reader, unsure);
        double *value = axis ? &point->y : &point->x;
        if (unsure && !mark)
            return FAIL(reader->error, ERROR_INVALID,
                        "%s could be %.3f or %.0f; write numbers without thousands separators, and "
                        "this one with more or fewer than three decimals",
                        NAMES[reader->first + axis][0], *value, *value * 1000);
        if (unsure && unsure != mark)
            *value = rint(*value * 1000);
    }
    return isnan(point->x) ||
           coordinates_check(reader->file->crs, point->x, point->y, reader->error);
}

bool points_read_csv(PointFile *file, Error *error) {
    const char *text = (const char *)file->text.data;
    Reader reader = {
        .file = file, .scan = {.at = text, .end = text + file->text.size}, .error = error};
    file->format = POINTS_CSV;
    if (!find_header(&reader) || !adopt_header(&reader))
        return false;
    bool ok = true;
    while (ok && reader.scan.at < reader.scan.end) {
        reader.row++;
        ok = read_row(&reader);
    }
    for (size_t i = 0; ok && i < point_file_count(file); i++) {
        reader.row = point_file_points(file)[i].row;
        ok = finish_point(&reader, &point_file_points(file)[i]);
    }
    if (!ok && error->kind != ERROR_SYSTEM)
        error_prefix(error, "row %u", reader.row);
    file->decimal_mark = settle_mark(&reader, ',') == ',' ? ',' : '.';
    return ok;
}
