/* Rewrites a file of points as evenly spaced samples of the line through them. */
#include "base/mercator.h"
#include "formats/points/points.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    double x, y, distance; /* metres */
    const FilePoint *source;
} Corner;

typedef struct {
    Corner *corners;
    size_t count;
    double length;
} Line;

static bool trace(const PointFile *file, Line *line, Error *error) {
    size_t count = point_file_count(file);
    if (file->format == POINTS_GEOJSON && file->line.count != count)
        return FAIL(error, ERROR_INVALID, "samples needs GeoJSON with one line and nothing else");
    if (!(line->corners = allocate(count + 1, sizeof(Corner), error)))
        return false;
    for (size_t i = 0; i < count; i++) {
        const FilePoint *point = &point_file_points(file)[i];
        if (isnan(point->x))
            continue;
        Corner *corner = &line->corners[line->count++];
        *corner = (Corner){point->x, point->y, 0, point};
        coordinates_to_metres(file->crs, &corner->x, &corner->y);
        if (line->count > 1)
            line->length += hypot(corner->x - corner[-1].x, corner->y - corner[-1].y);
        corner->distance = line->length;
    }
    return line->count >= 2 ||
           FAIL(error, ERROR_INVALID, "samples needs a line of at least two points, not %zu",
                line->count);
}

static double distance_of(const Line *line, size_t index, size_t count) {
    return line->length * ((double)index / (double)(count - 1));
}

/* In the file's units. A sample on a corner is the user's own point. */
static FilePoint point_at(const Corner *start, double distance, Crs crs) {
    const Corner *end = start + 1;
    if (distance <= start->distance || distance >= end->distance) {
        const FilePoint *source = (distance >= end->distance ? end : start)->source;
        return (FilePoint){.x = source->x, .y = source->y};
    }
    double share = (distance - start->distance) / (end->distance - start->distance);
    double x = start->x + (end->x - start->x) * share, y = start->y + (end->y - start->y) * share;
    return crs == CRS_DEGREES
               ? (FilePoint){.x = longitude_from_metres(x), .y = latitude_from_metres(y)}
               : (FilePoint){.x = x, .y = y};
}

static void append_number(PointFile *profile, bool separated, double value) {
    buffer_append(&profile->text, &profile->separator, separated);
    point_file_append_number(profile, value, DBL_DIG, &profile->text);
}

static bool add_samples(PointFile *profile, const Line *line, size_t count, Error *error) {
    bool csv = profile->format == POINTS_CSV;
    const Corner *start = line->corners;
    for (size_t i = 0; i < count; i++) {
        double distance = distance_of(line, i, count);
        while (start + 2 < line->corners + line->count && start[1].distance < distance)
            start++;
        FilePoint point = point_at(start, distance, profile->crs);
        buffer_append_text(&profile->text, csv ? "" : i ? ",[" : "[");
        append_number(profile, false, point.x);
        append_number(profile, true, point.y);
        if (csv)
            append_number(profile, true, distance);
        point.from = point.to = (uint32_t)profile->text.size;
        point.separators = 1;
        buffer_append_text(&profile->text, csv ? "\r\n" : "]");
        if (!point_file_add(profile, point, error))
            return false;
    }
    return true;
}

static void start_text(PointFile *profile, const PointFile *file) {
    Buffer *text = &profile->text;
    if (file->format == POINTS_GEOJSON) {
        buffer_append(text, file->text.data, file->line.from);
    } else if (file->format == POINTS_LIST) {
        buffer_append_text(text, "\"points\":[");
    } else {
        bool degrees = file->crs == CRS_DEGREES;
        buffer_printf(text, "%s%c%s%cdistance", degrees ? "lon" : "x", file->separator,
                      degrees ? "lat" : "y", file->separator);
        profile->header_end = text->size;
        strcpy(profile->height_name, "height");
        buffer_append_text(text, "\r\n");
    }
}

static void end_text(PointFile *profile, const PointFile *file, const Line *line) {
    if (file->format == POINTS_GEOJSON) {
        buffer_append_text(&profile->text, (const char *)file->text.data + file->line.to);
    } else if (file->format == POINTS_LIST) {
        buffer_append_text(&profile->text, "],\"distances\":[");
        for (size_t i = 0, count = point_file_count(profile); i < count; i++)
            append_number(profile, i > 0, distance_of(line, i, count));
        buffer_append_text(&profile->text, "],");
    }
}

bool point_file_resample(PointFile *file, size_t count, Error *error) {
    PointFile profile = {.format = file->format,
                         .crs = file->crs,
                         .separator = file->separator,
                         .decimal_mark = file->decimal_mark};
    Line line = {0};
    bool ok = trace(file, &line, error);
    if (ok) {
        start_text(&profile, file);
        ok = add_samples(&profile, &line, count, error);
        end_text(&profile, file, &line);
    }
    free(line.corners);
    point_file_free(file);
    *file = profile;
    return ok && buffer_ok(&file->text, error);
}
