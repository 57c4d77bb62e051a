/* Rewrites a file of points as evenly spaced samples of the line through them. In a flat world each
 * leg is straight on the Mercator map and is measured in world metres. On a sphere it is the
 * shorter arc of a great circle, measured in ground metres. */
#include "base/mercator.h"
#include "formats/points/readers.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

/* The ends of a leg within this many radians of opposite have no one shortest way between them. */
static const double NEARLY_OPPOSITE = 1e-9;

typedef struct {
    double at[3]; /* world metres in a flat world, and a unit vector on a sphere */
    double distance;
    const FilePoint *source;
} Corner;

typedef struct {
    const PointFile *file;
    Corner *corners;
    size_t count;
    double length;
} Line;

static double longitude_of(const PointFile *file, const FilePoint *point) {
    return file->crs == CRS_DEGREES ? point->x : longitude_from_metres(point->x);
}

static Corner corner_of(const PointFile *file, const FilePoint *point) {
    Corner corner = {{point->x, point->y, 0}, 0, point};
    if (!file->options.sphere) {
        coordinates_to_metres(file->crs, &corner.at[0], &corner.at[1]);
        return corner;
    }
    double east = longitude_of(file, point) * (M_PI / 180);
    double north =
        (file->crs == CRS_DEGREES ? point->y : latitude_from_metres(point->y)) * (M_PI / 180);
    return (Corner){{cos(north) * cos(east), cos(north) * sin(east), sin(north)}, 0, point};
}

static double arc_between(const double a[3], const double b[3]) {
    return 2 * atan2(hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]),
                     hypot(hypot(a[0] + b[0], a[1] + b[1]), a[2] + b[2]));
}

static bool measure_leg(Line *line, const Corner *start, const Corner *end, Error *error) {
    const PointFile *file = line->file;
    double from = longitude_of(file, start->source), to = longitude_of(file, end->source);
    if (!file->options.sphere) {
        line->length += hypot(end->at[0] - start->at[0], end->at[1] - start->at[1]);
        if (file->crs == CRS_DEGREES && fabs(to - from) > 180 && fabs(to - from) < 360)
            warnings_add(
                file->options.warnings,
                "the line from lon %.10g to %.10g goes the long way round this flat world; "
                "to cross the antimeridian, write %.10g for the second",
                from, to, to + copysign(360, from - to));
        return true;
    }
    double arc = arc_between(start->at, end->at);
    line->length += arc * EARTH_RADIUS;
    if (fabs(to - from) >= 360)
        warnings_add(file->options.warnings,
                     "the line from lon %.10g to %.10g takes the shortest way; to go round the "
                     "globe, add points between them",
                     from, to);
    return arc < M_PI - NEARLY_OPPOSITE ||
           FAIL(error, ERROR_INVALID,
                "points %zu and %zu of the line are opposite on the globe; add one between them",
                line->count - 1, line->count);
}

/* A GPX file's line is its track, or else its route, or else its waypoints. */
static GpxKind gpx_line_kind(const PointFile *file) {
    GpxKind kind = GPX_WAYPOINT;
    for (size_t i = 0; file->format == POINTS_GPX && i < point_file_count(file); i++)
        kind = MAX(kind, (GpxKind)point_file_points(file)[i].gpx.kind);
    return kind;
}

static bool trace(Line *line, Error *error) {
    const PointFile *file = line->file;
    size_t count = point_file_count(file);
    GpxKind kind = gpx_line_kind(file);
    if (file->format == POINTS_GEOJSON && file->line.count != count)
        return FAIL(error, ERROR_INVALID, "samples needs GeoJSON with one line and nothing else");
    if (file->gpx_lines[kind] > 1)
        return FAIL(error, ERROR_INVALID, "samples needs GPX with one track or route, not %zu",
                    file->gpx_lines[kind]);
    if (!(line->corners = allocate(count + 1, sizeof(Corner), error)))
        return false;
    for (size_t i = 0; i < count; i++) {
        const FilePoint *point = &point_file_points(file)[i];
        if (isnan(point->x) || (file->format == POINTS_GPX && point->gpx.kind != kind))
            continue;
        if (!file->options.sphere && !coordinates_check(file->crs, point->x, point->y, error)) {
            error_prefix(error, "point %zu of the line", line->count + 1);
            return false;
        }
        Corner *corner = &line->corners[line->count++];
        *corner = corner_of(file, point);
        if (line->count > 1 && !measure_leg(line, corner - 1, corner, error))
            return false;
        corner->distance = line->length;
    }
    return line->count >= 2 ||
           FAIL(error, ERROR_INVALID, "samples needs a line of at least two points, not %zu",
                line->count);
}

static double distance_of(const Line *line, size_t index, size_t count) {
    return line->length * ((double)index / (double)(count - 1));
}

static FilePoint point_on_arc(const PointFile *file, const Corner *start, double share) {
    const Corner *end = start + 1;
    double arc = arc_between(start->at, end->at), at[3];
    for (int i = 0; i < 3; i++)
        at[i] = start->at[i] * sin(arc * (1 - share)) + end->at[i] * sin(arc * share);
    FilePoint point = {.x = atan2(at[1], at[0]) * (180 / M_PI),
                       .y = atan2(at[2], hypot(at[0], at[1])) * (180 / M_PI)};
    /* Whoever writes longitudes past 180 gets them back so. */
    double from = longitude_of(file, start->source), to = longitude_of(file, end->source);
    if (MAX(fabs(from), fabs(to)) > 180 && fabs(to - from) <= 180)
        point.x = CLAMP(from + remainder(point.x - from, 360), MIN(from, to), MAX(from, to));
    if (file->crs != CRS_DEGREES)
        coordinates_to_metres(CRS_DEGREES, &point.x, &point.y);
    return point;
}

/* In the file's units. A sample on a corner is the user's own point. */
static FilePoint point_at(const PointFile *file, const Corner *start, double distance) {
    const Corner *end = start + 1;
    if (distance <= start->distance || distance >= end->distance) {
        const FilePoint *source = (distance >= end->distance ? end : start)->source;
        return (FilePoint){.x = source->x, .y = source->y};
    }
    double share = (distance - start->distance) / (end->distance - start->distance);
    if (file->options.sphere)
        return point_on_arc(file, start, share);
    double x = start->at[0] + (end->at[0] - start->at[0]) * share;
    double y = start->at[1] + (end->at[1] - start->at[1]) * share;
    return file->crs == CRS_DEGREES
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
        FilePoint point = point_at(line->file, start, distance);
        buffer_append_text(&profile->text, csv ? "" : i ? ",[" : "[");
        append_number(profile, false, point.x);
        append_number(profile, true, point.y);
        if (csv)
            append_number(profile, true, distance);
        point.from = point.to = (uint32_t)profile->text.size;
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
    PointFile profile = {.options = file->options,
                         .format = file->format == POINTS_GPX ? POINTS_CSV : file->format,
                         .crs = file->crs,
                         .separator = file->separator,
                         .decimal_mark = file->decimal_mark};
    Line line = {.file = file};
    bool ok = trace(&line, error);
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
