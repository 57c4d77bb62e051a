#include "formats/points/points.h"

#include "base/text.h"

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

bool point_file_read(PointFile *file, const void *bytes, size_t size, Crs crs, Error *error) {
    *file = (PointFile){.crs = crs, .separator = ',', .decimal_mark = '.'};
    *error = (Error){0};
    if (size > UINT32_MAX / 2)
        return FAIL(error, ERROR_TOO_LARGE, "a file of points may have at most 2 GB");
    if (size == 0)
        return FAIL(error, ERROR_INVALID, "the body is empty; send JSON, GeoJSON or CSV");
    if (!text_decode(bytes, size, &file->text, error))
        return false;
    const char *text = (const char *)file->text.data;
    if (strlen(text) != file->text.size)
        return FAIL(error, ERROR_INVALID,
                    "the body is not text; send JSON, GeoJSON or CSV, uncompressed (save a "
                    "workbook as CSV)");
    file->marked = file->text.size != size || memcmp(text, bytes, size) != 0;
    return is_json(text) ? points_read_json(file, error) : points_read_csv(file, error);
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
        point_file_append_number(file, heights[i], JSON_DIGITS, out);
    }
    buffer_append_text(out, "]}\n");
}

void point_file_write(const PointFile *file, const float *heights, Buffer *out) {
    if (file->format == POINTS_LIST) {
        write_list(file, heights, out);
        return;
    }
    bool csv = file->format == POINTS_CSV;
    size_t copied = file->header_end;
    if (csv) {
        /* Without the mark, Excel would read the reply in a legacy code page. */
        buffer_append_text(out, file->marked ? "\xef\xbb\xbf" : "");
        buffer_append(out, file->text.data, copied);
        buffer_printf(out, "%c%s", file->separator, file->height_name);
    }
    for (size_t i = 0; i < point_file_count(file); i++) {
        const FilePoint *point = &point_file_points(file)[i];
        buffer_append(out, file->text.data + copied, point->from - copied);
        for (size_t k = 0; k < point->separators; k++)
            buffer_append(out, &file->separator, 1);
        if (!isnan(point->x))
            point_file_append_number(file, heights[i], csv ? FLT_DECIMAL_DIG : JSON_DIGITS, out);
        copied = point->to;
    }
    buffer_append(out, file->text.data + copied, file->text.size - copied);
}

const char *point_file_content_type(const PointFile *file) {
    if (file->format != POINTS_CSV)
        return file->format == POINTS_LIST ? "application/json" : "application/geo+json";
    const char *text = (const char *)file->text.data;
    for (size_t length = 1; *text && length; text += length)
        length = text_character_length(text);
    return *text ? "text/csv" : "text/csv; charset=utf-8";
}
