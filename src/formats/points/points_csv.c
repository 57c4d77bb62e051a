/* Reads the coordinates in the rows of a CSV file. A number such as 1.234 may be a thousand times
 * that, so such numbers are settled last, by what the rest of the file shows. */
#include "base/text.h"
#include "formats/points/angle.h"
#include "formats/points/csv_header.h"
#include "formats/points/readers.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* Short rows are filled up to the new column, so this bounds the reply. */
enum { MAX_MISSING_CELLS = 1 << 24 };
enum { LONGEST_POINT_TEXT = 200, LONGEST_QUOTE = 60 };

typedef struct {
    PointFile *file;
    CsvScan scan;
    CsvHeader header;
    uint32_t row;
    size_t missing_cells;
    bool seen_point, seen_comma; /* as decimal marks */
    bool seen_negative[2];
    Error *error;
} CsvPointReader;

/* The cells of one row that hold one coordinate. Those that the file lacks are empty. */
typedef struct {
    CsvCell value, minutes, seconds, side;
} AxisCells;

static bool is_empty(CsvCell cell) {
    return cell.from == cell.to;
}

static bool refuse_cell(const CsvPointReader *reader, const char *name, CsvCell cell,
                        const char *what) {
    return FAIL(reader->error, ERROR_INVALID, "%s is \"%.*s\", which is %s", name,
                (int)MIN(cell.to - cell.from, LONGEST_QUOTE), cell.from, what);
}

static bool add_sixtieths(CsvPointReader *reader, int axis, CsvCell cell, double parts,
                          double *degrees) {
    CellNumber number;
    if (is_empty(cell))
        return true;
    if (!csv_number(cell, &number) || number.value < 0 || number.value > 60)
        return refuse_cell(reader, axis ? "a part of lat" : "a part of lon", cell,
                           "not minutes or seconds");
    *degrees += copysign(number.value / parts, *degrees);
    return true;
}

/* A column such as "lat_ref" may hold something else, so only the side itself counts. */
static bool names_negative_side(CsvCell cell, int axis) {
    const char *side = axis ? "south" : "west";
    size_t length = (size_t)(cell.to - cell.from);
    return (length == 1 || length == strlen(side)) && strncasecmp(cell.from, side, length) == 0;
}

static bool read_angle(CsvPointReader *reader, int axis, CsvCell cell, double *value) {
    const CsvAxis *column = &reader->header.axes[axis];
    PointFile *file = reader->file;
    Angle angle;
    if (file->crs == CRS_METRES || !angle_read(cell.from, cell.to, &angle))
        return refuse_cell(reader, column->name, cell,
                           file->crs == CRS_METRES
                               ? "not a decimal number"
                               : "not a decimal number, nor degrees, minutes and seconds");
    if (!angle_suits(angle, axis))
        return refuse_cell(reader, column->name, cell,
                           axis ? "a longitude (are the columns swapped?)"
                                : "a latitude (are the columns swapped?)");
    file->crs = CRS_DEGREES;
    reader->seen_point |= memchr(cell.from, '.', (size_t)(cell.to - cell.from)) != NULL;
    /* The cell's own letter counts, and finish_point will apply the header's. */
    *value = angle.side && column->reversed ? -angle.degrees : angle.degrees;
    reader->seen_negative[axis] |= !angle.side && angle.degrees < 0;
    return true;
}

static bool read_coordinate(CsvPointReader *reader, const AxisCells *cells, int axis,
                            FilePoint *point) {
    double *value = axis ? &point->y : &point->x;
    CellNumber number;
    if (is_empty(cells->value))
        return FAIL(reader->error, ERROR_INVALID, "%s is empty", reader->header.axes[axis].name);
    if (csv_number(cells->value, &number)) {
        /* No angle runs into thousands. */
        if (number.unsure && reader->file->crs == CRS_DEGREES)
            number = (CellNumber){number.value, number.unsure, 0};
        reader->seen_point |= number.decimal_mark == '.';
        reader->seen_comma |= number.decimal_mark == ',';
        reader->seen_negative[axis] |= number.value < 0;
        *value = number.value;
        point->csv.unsure[axis] = number.unsure;
    } else if (!read_angle(reader, axis, cells->value, value)) {
        return false;
    }
    /* Degrees that have a fraction already hold their minutes. */
    bool parts_read =
        *value != floor(*value) || (add_sixtieths(reader, axis, cells->minutes, 60, value) &&
                                    add_sixtieths(reader, axis, cells->seconds, 3600, value));
    if (names_negative_side(cells->side, axis))
        *value = -fabs(*value);
    return parts_read;
}

static bool take_word(const char **at, const char *word) {
    *at += strspn(*at, " ");
    bool found = strncasecmp(*at, word, strlen(word)) == 0;
    *at += found ? strlen(word) : 0;
    return found;
}

/* PostGIS writes "SRID=4326;" first. */
static bool read_srid(CsvPointReader *reader, const char **at) {
    if (!take_word(at, "SRID="))
        return true;
    char code[16];
    size_t length = strcspn(*at, ";");
    snprintf(code, sizeof code, "%.*s", (int)length, *at);
    *at += length + ((*at)[length] == ';');
    PointFile *file = reader->file;
    Crs crs = crs_from_name(code);
    if (file->options.crs)
        return true;
    if (!crs || (file->crs && file->crs != crs))
        return FAIL(reader->error, ERROR_INVALID,
                    "SRID=%s is not supported, or not that of the rows above; use 4326 or 3857",
                    code);
    file->crs = crs;
    return true;
}

/* Reads POINT (x y), with any Z and M, and a MULTIPOINT of one. */
static bool read_wkt(CsvPointReader *reader, CsvCell cell, FilePoint *point) {
    char text[LONGEST_POINT_TEXT];
    snprintf(text, sizeof text, "%.*s", (int)MIN(cell.to - cell.from, LONGEST_POINT_TEXT),
             cell.from);
    const char *at = text;
    if (!read_srid(reader, &at))
        return false;
    take_word(&at, "MULTI");
    bool is_point = take_word(&at, "POINT");
    take_word(&at, "Z");
    take_word(&at, "M");
    if (is_point && take_word(&at, "EMPTY") && !*at)
        return true;
    int depth = 0, count = 0;
    while (take_word(&at, "("))
        depth++;
    double numbers[4];
    for (char word[LONGEST_POINT_TEXT]; count < 4; count++) {
        size_t length = strcspn(at, " )");
        snprintf(word, sizeof word, "%.*s", (int)length, at);
        if (!text_to_number(word, &numbers[count]))
            break;
        at += length + strspn(at + length, " ");
    }
    while (take_word(&at, ")"))
        depth--;
    if (!is_point || count < 2 || depth != 0 || *at)
        return refuse_cell(reader, "the geometry", cell,
                           "not a WKT POINT (x y); send lines and polygons as GeoJSON");
    reader->seen_point |= strchr(text, '.') != NULL;
    point->x = numbers[0];
    point->y = numbers[1];
    return true;
}

static void keep_cell(const CsvAxis *axis, size_t column, CsvCell cell, AxisCells *cells) {
    CsvCell *kept = column == axis->column    ? &cells->value
                    : column == axis->minutes ? &cells->minutes
                    : column == axis->seconds ? &cells->seconds
                    : column == axis->side    ? &cells->side
                                              : NULL;
    if (kept)
        *kept = cell;
}

static bool read_place(CsvPointReader *reader, const AxisCells axes[2], CsvCell geometry,
                       FilePoint *point) {
    if (reader->header.geometry != NO_COLUMN)
        return is_empty(geometry) || read_wkt(reader, geometry, point);
    return (is_empty(axes[0].value) && is_empty(axes[1].value)) ||
           (read_coordinate(reader, &axes[0], 0, point) &&
            read_coordinate(reader, &axes[1], 1, point));
}

static bool read_row(CsvPointReader *reader) {
    const CsvHeader *header = &reader->header;
    AxisCells axes[2] = {0};
    CsvCell geometry = {0};
    FilePoint point = {.x = NAN, .csv.row = reader->row};
    size_t count = 0, filled = 0;
    do {
        CsvCell cell = csv_next_cell(&reader->scan);
        if (reader->scan.unclosed)
            return FAIL(reader->error, ERROR_INVALID, "cell %zu opens a quote that never closes",
                        count + 1);
        geometry = count == header->geometry ? cell : geometry;
        for (int axis = 0; axis < 2; axis++)
            keep_cell(&header->axes[axis], count, cell, &axes[axis]);
        if (++count <= header->columns)
            point.from = point.to = (uint32_t)(cell.end - (const char *)reader->file->text.data);
        filled = is_empty(cell) ? filled : count;
    } while (!reader->scan.row_ended);
    if (!filled)
        return true;
    if (filled > header->columns)
        return FAIL(reader->error, ERROR_INVALID,
                    "it has %zu cells, but the header has %zu; put quotes round a cell that holds "
                    "the separator",
                    filled, header->columns);

    /* Spaces cannot mark an empty cell, so there is no telling which one is missing. */
    if (reader->scan.separator == ' ' && filled < header->named_columns)
        return FAIL(reader->error, ERROR_INVALID,
                    "it has %zu cells, but the header has %zu words; separate the columns with "
                    "commas or tabs",
                    filled, header->named_columns);
    point.csv.missing_cells = (uint16_t)(header->columns - MIN(count, header->columns));
    if ((reader->missing_cells += point.csv.missing_cells) > MAX_MISSING_CELLS)
        return FAIL(reader->error, ERROR_TOO_LARGE,
                    "the rows are short of the header by more than %d cells in all",
                    MAX_MISSING_CELLS);
    return read_place(reader, axes, geometry, &point) &&
           point_file_add(reader->file, point, reader->error);
}

/* What the file's other numbers say, or else its separator. 0 if there is no telling. */
static char settle_mark(const CsvPointReader *reader, char unsure) {
    if (reader->seen_point || reader->seen_comma)
        return (char)(!reader->seen_comma ? '.' : !reader->seen_point ? ',' : 0);
    return (char)(unsure == (reader->file->separator == ';' ? ',' : '.') ? unsure : 0);
}

static bool finish_point(CsvPointReader *reader, FilePoint *point) {
    const PointFile *file = reader->file;
    for (int axis = 0; axis < 2 && reader->header.geometry == NO_COLUMN; axis++) {
        const CsvAxis *column = &reader->header.axes[axis];
        char unsure = (char)(file->crs == CRS_DEGREES ? 0 : point->csv.unsure[axis]);
        char mark = settle_mark(reader, unsure);
        double *value = axis ? &point->y : &point->x;
        if (unsure && !mark)
            return FAIL(reader->error, ERROR_INVALID,
                        "%s could be %.3f or %.0f; write numbers without thousands separators, and "
                        "this one with more or fewer than three decimals",
                        column->name, *value, *value * 1000);
        if (unsure && unsure != mark)
            *value = rint(*value * 1000);
        if (file->crs == reader->header.crs)
            *value *= column->scale;
        if (column->reversed && !reader->seen_negative[axis])
            *value = -*value;
    }
    return isnan(point->x) || coordinates_check_globe(file->crs, point->x, point->y, reader->error);
}

/* Sets the units where neither the request, the header nor a cell has. */
static bool settle_units(CsvPointReader *reader) {
    PointFile *file = reader->file;
    const PointOptions *options = &file->options;
    if (!file->crs && reader->header.geometry != NO_COLUMN) {
        file->crs = point_file_fits_degrees(file) ? CRS_DEGREES : CRS_METRES;
        if (file->crs == CRS_METRES)
            warnings_add(options->warnings, "the WKT points are not degrees, and are taken as "
                                            "EPSG:3857 metres; add crs=EPSG:3857 if they are");
    }
    file->units_assumed = !file->crs;
    file->crs = file->crs ? file->crs : CRS_METRES;
    for (int axis = 0; axis < 2; axis++)
        if (reader->header.axes[axis].reversed && reader->seen_negative[axis] &&
            !warn_or_refuse(
                options->warnings, options->sphere, reader->error,
                "the header says that %s counts %s, yet it has negative numbers, which "
                "usually lie there; leave the side out of the header, and sign them all",
                reader->header.axes[axis].name, axis ? "south" : "west"))
            return false;
    return options->crs || file->crs != CRS_METRES || !reader->header.other_system ||
           warn_or_refuse(options->warnings, options->sphere, reader->error,
                          "the header speaks of UTM or another system, but x and y mean EPSG:3857 "
                          "metres; convert the file with ogr2ogr -t_srs EPSG:4326, or add "
                          "crs=EPSG:3857");
}

static bool read_rows(CsvPointReader *reader) {
    PointFile *file = reader->file;
    bool ok = true;
    for (reader->row = reader->header.row; ok && reader->scan.at < reader->scan.end;) {
        reader->row++;
        ok = read_row(reader);
    }
    if (ok && !settle_units(reader))
        return false;
    for (size_t i = 0; ok && i < point_file_count(file); i++) {
        reader->row = point_file_points(file)[i].csv.row;
        ok = finish_point(reader, &point_file_points(file)[i]);
    }
    if (!ok && reader->error->kind != ERROR_SYSTEM)
        error_prefix(reader->error, "row %u", reader->row);
    return ok;
}

bool points_read_csv(PointFile *file, Error *error) {
    const char *text = (const char *)file->text.data;
    CsvPointReader reader = {
        .file = file, .scan = {.at = text, .end = text + file->text.size}, .error = error};
    file->format = POINTS_CSV;
    bool found = csv_find_header(&reader.scan, file->crs == CRS_METRES, &reader.header, error);
    if (!strpbrk(text, "\r\n") &&
        (found ? strpbrk(text, "0123456789") != NULL : !strchr(text, '{')))
        return FAIL(error, ERROR_INVALID,
                    "the body is a single line, \"%.60s\", and not a header with rows; curl -d "
                    "drops line ends, so use --data-binary @FILE",
                    text);
    if (!found)
        return false;
    file->crs = file->crs ? file->crs : reader.header.crs;
    file->separator = reader.scan.separator;
    file->header_end = (size_t)(reader.header.end - text);
    if (reader.header.last_height)
        snprintf(file->height_name, sizeof file->height_name, "height_%d",
                 (int)reader.header.last_height + 1);
    else
        strcpy(file->height_name, "height");
    bool ok = read_rows(&reader);
    file->decimal_mark = settle_mark(&reader, ',') == ',' ? ',' : '.';
    return ok;
}
