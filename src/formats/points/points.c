/* Chooses the reader of a file of points, doubts what it read, and writes the file back. */
#include "formats/points/readers.h"

#include "base/text.h"

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

bool point_file_add(PointFile *file, FilePoint point, Error *error) {
    if (point_file_count(file) == MAX_POINTS)
        return FAIL(error, ERROR_TOO_LARGE, "there are more than %d points; send them in parts",
                    MAX_POINTS);
    buffer_append(&file->points, &point, sizeof point);
    return buffer_ok(&file->points, error);
}

/* A CSV file's title may start with a bracket too, but then a letter follows. */
static bool is_json(const char *text) {
    text += strspn(text, " \t\r\n");
    return *text == '{' || (*text == '[' && strchr("[]{ \t\r\n", text[1]));
}

/* A tag, and not a title such as "<< Huts >>". */
static bool is_xml(const char *text) {
    text += strspn(text, " \t\r\n");
    return text[0] == '<' && (text[1] == '?' || text[1] == '!' || islower((uint8_t)text[1]));
}

bool point_file_fits_degrees(const PointFile *file) {
    for (size_t i = 0; i < point_file_count(file); i++) {
        const FilePoint *point = &point_file_points(file)[i];
        if (!isnan(point->x) && !coordinates_could_be_degrees(point->x, point->y))
            return false;
    }
    return true;
}

bool point_file_has_ground(const PointFile *file, const FilePoint *point) {
    return !isnan(point->x) && (file->options.sphere || coordinates_on_map(file->crs, point->y));
}

static bool doubt_points(const PointFile *file, Error *error) {
    const PointOptions *options = &file->options;
    size_t placed = 0, off_origin = 0, off_map = 0;
    for (size_t i = 0; i < point_file_count(file); i++) {
        const FilePoint *point = &point_file_points(file)[i];
        if (isnan(point->x))
            continue;
        placed++;
        off_origin += point->x != 0 || point->y != 0;
        off_map += !point_file_has_ground(file, point);
    }
    if (placed == 0)
        warnings_add(options->warnings, "the body holds no points");
    if (off_map > 0)
        warnings_add(options->warnings,
                     "this flat world ends at latitude 85.05, so there is no height for %zu of the "
                     "%zu points",
                     off_map, placed);
    return !file->units_assumed || off_origin == 0 || !point_file_fits_degrees(file) ||
           warn_or_refuse(options->warnings, options->sphere, error,
                          "x and y are metres, but all the points look like degrees; %s",
                          CRS_REMEDY);
}

bool point_file_read(PointFile *file, const void *bytes, size_t size, PointOptions options,
                     Error *error) {
    *file =
        (PointFile){.options = options, .crs = options.crs, .separator = ',', .decimal_mark = '.'};
    *error = (Error){0};
    /* Decoding may make it half as long again, and expat counts in an int. */
    if (size > INT32_MAX / 2)
        return FAIL(error, ERROR_TOO_LARGE, "a file of points may have at most 1 GB");
    if (size == 0)
        return FAIL(error, ERROR_INVALID, "the body is empty; send CSV, GeoJSON, GPX or JSON");
    if (size >= 4 && memcmp(bytes, "PK\3\4", 4) == 0)
        return FAIL(error, ERROR_INVALID,
                    "the body is a zip archive, as a workbook, a KMZ or a GTFS feed is; send one "
                    "file of CSV, GeoJSON, GPX or JSON (save a workbook as CSV)");
    if (!text_decode(bytes, size, &file->text, error))
        return false;
    const char *text = (const char *)file->text.data;
    if (strlen(text) != file->text.size)
        return FAIL(
            error, ERROR_INVALID,
            "the body is not text; send CSV, GeoJSON, GPX or JSON (save a workbook as CSV)");
    file->marked = file->text.size != size || memcmp(text, bytes, size) != 0;
    bool ok = is_json(text)  ? points_read_json(file, error)
              : is_xml(text) ? points_read_gpx(file, error)
                             : points_read_csv(file, error);
    return ok && doubt_points(file, error);
}

void point_file_free(PointFile *file) {
    buffer_free(&file->text);
    buffer_free(&file->points);
}

void point_file_append_number(const PointFile *file, double value, int digits, Buffer *out) {
    char text[32];
    snprintf(text, sizeof text, "%.*g", digits, value);
    char *mark = strchr(text, '.');
    /* With exactly three decimals, a reader could take the mark for a thousands separator. */
    if (mark && file->format == POINTS_CSV && strlen(mark + 1) == 3 && !strchr(mark, 'e'))
        memcpy(mark + 4, "0", 2);
    if (mark)
        *mark = file->decimal_mark;
    if (mark && *mark == file->separator)
        buffer_printf(out, "\"%s\"", text);
    else
        buffer_append_text(out, text);
}

/* JSON readers make doubles, and with this many digits those equal the float32 heights. */
enum { JSON_DIGITS = DBL_DECIMAL_DIG };

static void write_list(const PointFile *file, const float *heights, Buffer *out) {
    buffer_append_text(out, "{");
    buffer_append(out, file->text.data, file->text.size);
    buffer_append_text(out, "\"heights\":[");
    for (size_t i = 0; i < point_file_count(file); i++) {
        buffer_append(out, ",", i > 0);
        if (isnan(heights[i]))
            buffer_append_text(out, "null");
        else
            point_file_append_number(file, heights[i], JSON_DIGITS, out);
    }
    buffer_append_text(out, "]}\n");
}

static void write_cell(const PointFile *file, const FilePoint *point, float height, Buffer *out) {
    for (size_t i = 0; i <= point->csv.missing_cells; i++)
        buffer_append(out, &file->separator, 1);
    if (!isnan(height))
        point_file_append_number(file, height, FLT_DECIMAL_DIG, out);
}

/* With no height, a position loses its third number, unless a fourth needs the place held. */
static void write_third_number(const PointFile *file, const FilePoint *point, float height,
                               Buffer *out) {
    const char *rest = (const char *)file->text.data + point->to;
    if (!isnan(height)) {
        buffer_append_text(out, ",");
        point_file_append_number(file, height, JSON_DIGITS, out);
    } else if (rest[strspn(rest, " \t\r\n")] == ',') {
        buffer_append_text(out, ",null");
    }
}

void point_file_write(const PointFile *file, const float *heights, Buffer *out) {
    if (file->format == POINTS_LIST) {
        write_list(file, heights, out);
        return;
    }
    size_t copied = file->header_end;
    if (file->format == POINTS_CSV) {
        /* Without the mark, Excel would read the reply in a legacy code page. */
        buffer_append_text(out, file->marked ? "\xef\xbb\xbf" : "");
        buffer_append(out, file->text.data, copied);
        buffer_printf(out, "%c%s", file->separator, file->height_name);
    }
    for (size_t i = 0; i < point_file_count(file); i++) {
        const FilePoint *point = &point_file_points(file)[i];
        buffer_append(out, file->text.data + copied, point->from - copied);
        (file->format == POINTS_CSV   ? write_cell
         : file->format == POINTS_GPX ? points_write_gpx_height
                                      : write_third_number)(file, point, heights[i], out);
        copied = point->to;
    }
    buffer_append(out, file->text.data + copied, file->text.size - copied);
}

const char *point_file_content_type(const PointFile *file) {
    static const char *const TYPES[] = {[POINTS_LIST] = "application/json",
                                        [POINTS_GEOJSON] = "application/geo+json",
                                        [POINTS_CSV] = "text/csv",
                                        [POINTS_GPX] = "application/gpx+xml"};
    return file->format == POINTS_CSV && text_is_utf8((const char *)file->text.data)
               ? "text/csv; charset=utf-8"
               : TYPES[file->format];
}
