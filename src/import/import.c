/* The picture is reduced (scan.c), read as land and mountains (reading.c), and traced (tracing.c).
 * Here the traces are simplified, placed on the globe and written out. While the recipe is too long
 * for a link, they are simplified further and the smallest are left out. */
#include "import/import.h"

#include "base/budget.h"
#include "base/mercator.h"
#include "base/scratch.h"
#include "import/reading.h"
#include "import/tracing.h"

#include <string.h>

static const char *const KINDS[] = {"auto", "outline", "colour", "heightmap", NULL};
static const double USUAL_LATITUDE = 42, USUAL_METRES = 3e6;

/* A heightmap's white is this high, unless that would be steeper than the second figure over the
 * land's size. Its contours lie at these shares of it. */
static const double TOP_METRES = 3600, TOP_STEEPNESS = 0.12;
static const float CONTOURS[] = {0.08f, 0.16f, 0.27f, 0.4f, 0.55f, 0.75f};
/* A range's foot lies outside what was coloured in for it. */
static const float RANGE_SPREAD = 1.5f;
/* The land's girth is its area over its coast's length, as a share of its size. */
static const double ROUGHNESS_A_GIRTH = 6;
static const float LEAST_COVER = 0.002f;   /* of the picture, by land and by sea */
static const float FIRST_TOLERANCE = 0.8f; /* pixels */

ImportOptions import_options(Params *params) {
    ImportOptions options = {params_choice(params, "kind", MAP_ANY, KINDS), {0, USUAL_LATITUDE}, 0};
    options.width = params_number(params, "width", USUAL_METRES, 1000, 2e7);
    if (params_numbers(params, "center", options.center, 2, "LONGITUDE,LATITUDE") &&
        (fabs(options.center[0]) > 180 || fabs(options.center[1]) > 80))
        params_reject(params, "center",
                      "the longitude must be within 180 and the latitude within 80");
    return options;
}

typedef struct {
    const ImportOptions *options;
    const Trace *traces;
    const PlanePoint *points;
    size_t trace_count;
    PlanePoint middle; /* of the land */
    double pixel;      /* world metres */
    int precision;
    double steps_a_degree;
    float tolerance; /* how far a path may stray from its trace, in pixels */
    Buffer *text;
    int64_t last[2]; /* the path's point before, in steps */
} SketchWriter;

static void write_number(SketchWriter *writer, int axis, double degrees) {
    int64_t steps = (int64_t)rint(degrees * writer->steps_a_degree),
            change = steps - writer->last[axis];
    writer->last[axis] = steps;
    uint64_t bits = (uint64_t)(change < 0 ? -2 * change - 1 : 2 * change);
    do {
        char letter = (char)('?' + (bits & 31) + (bits >= 32 ? 32 : 0));
        buffer_append(writer->text, (const char[]){letter, letter}, letter == '\\' ? 2 : 1);
    } while (bits >>= 5);
}

static void write_point(SketchWriter *writer, PlanePoint point) {
    const double *center = writer->options->center;
    write_number(writer, 0,
                 latitude_from_metres(metres_from_latitude(center[1]) -
                                      (point.y - writer->middle.y) * writer->pixel));
    write_number(writer, 1,
                 center[0] + longitude_from_metres((point.x - writer->middle.x) * writer->pixel));
}

static float distance_from_segment(PlanePoint point, PlanePoint a, PlanePoint b) {
    float x = b.x - a.x, y = b.y - a.y;
    float along =
        CLAMP(((point.x - a.x) * x + (point.y - a.y) * y) / (x * x + y * y + 1e-6f), 0, 1);
    x = a.x + along * x - point.x;
    y = a.y + along * y - point.y;
    return sqrtf(x * x + y * y);
}

/* Douglas and Peucker's method: writes the points between two that the path cannot do without. The
 * depth is limited for paths that would make it slow. */
static void write_between(SketchWriter *writer, const PlanePoint *first, const PlanePoint *last,
                          float tolerance, int depth) {
    enum { DEEPEST = 48 };
    const PlanePoint *furthest = NULL;
    float most = tolerance;
    for (const PlanePoint *point = first + 1; depth < DEEPEST && point < last; point++) {
        float distance = distance_from_segment(*point, *first, *last);
        furthest = distance > most ? point : furthest;
        most = MAX(distance, most);
    }
    if (!furthest || writer->text->size > MAX_IMPORTED_RECIPE_BYTES)
        return;
    write_between(writer, first, furthest, tolerance, depth + 1);
    write_point(writer, *furthest);
    write_between(writer, furthest, last, tolerance, depth + 1);
}

static void write_path(SketchWriter *writer, const Shape *shape) {
    const PlanePoint *points = writer->points + shape->first, *last = points + shape->count - 1;
    /* Mountains are vaguer than coasts. */
    float tolerance = writer->tolerance * (shape->kind <= SHAPE_LAKE ? 1 : 2.5f);
    writer->last[0] = writer->last[1] = 0;
    buffer_append_text(writer->text, "\"");
    /* A ring goes in thirds, so that it keeps 3 points. */
    int parts = shape->kind == SHAPE_RANGE ? 1 : 3;
    for (int part = 0; part < parts; part++) {
        const PlanePoint *from = points + shape->count * part / parts;
        write_point(writer, *from);
        write_between(writer, from, MIN(points + shape->count * (part + 1) / parts, last),
                      tolerance, 0);
    }
    if (shape->kind == SHAPE_RANGE)
        write_point(writer, *last);
    buffer_append_text(writer->text, "\"");
}

static bool is_kept(const SketchWriter *writer, const Trace *trace) {
    return trace->area >=
           12 * writer->tolerance * writer->tolerance * (trace->shape.kind == SHAPE_COAST ? 1 : 4);
}

/* False if there are too many. */
static bool write_list(SketchWriter *writer, ShapeKind kind) {
    int count = 0;
    for (const Trace *trace = writer->traces; trace < writer->traces + writer->trace_count;
         trace++) {
        const Shape *shape = &trace->shape;
        if (shape->kind != kind || !is_kept(writer, trace))
            continue;
        if (count == MAX_SHAPES_OF_A_KIND || writer->text->size > MAX_IMPORTED_RECIPE_BYTES)
            return false;
        if (count++ == 0)
            buffer_printf(writer->text, ",\"%s\":[", SHAPE_LISTS[kind]);
        buffer_printf(writer->text, "%s%s", count > 1 ? "," : "",
                      kind > SHAPE_LAKE ? "{\"path\":" : "");
        write_path(writer, shape);
        if (kind > SHAPE_LAKE && !isnan(shape->height))
            buffer_printf(writer->text, ",\"height\":%.0f", shape->height);
        if (kind == SHAPE_RANGE) {
            double y = metres_from_latitude(writer->options->center[1]) -
                       (writer->points[shape->first + shape->count / 2].y - writer->middle.y) *
                           writer->pixel;
            double metres = RANGE_SPREAD * shape->width * writer->pixel / cosh(y / EARTH_RADIUS);
            buffer_printf(writer->text, ",\"width\":%.0f", CLAMP(metres, 1, 5e6));
        }
        buffer_append_text(writer->text, kind > SHAPE_LAKE ? "}" : "");
    }
    buffer_append_text(writer->text, count ? "]" : "");
    return true;
}

/* As much as leaves most of the land where it was drawn: less for a long coast round little land.
 */
static double roughness_of(const SketchWriter *writer, double span) {
    double area = 0, cracks = 0;
    for (const Trace *trace = writer->traces; trace < writer->traces + writer->trace_count;
         trace++) {
        area += trace->shape.kind == SHAPE_COAST ? trace->area : 0;
        cracks += trace->shape.kind <= SHAPE_LAKE ? trace->shape.count : 0;
    }
    return MIN(ROUGHNESS_A_GIRTH * area / cracks / span, 1);
}

/* False if it is too long. */
static bool write_recipe(SketchWriter *writer, double span) {
    const double *center = writer->options->center;
    /* The land then takes up about 600 pixels of a map. */
    double zoom = MAX(log2(2 * M_PI * EARTH_RADIUS / (span * writer->pixel) * 600 / 512), 0);
    writer->text->size = 0;
    buffer_printf(
        writer->text,
        "{\"format\":1,\"geometry\":\"sphere\",\"center\":[%.9g,%.9g,%.1f],\"height\":{\"type\":"
        "\"landscape\",\"input\":{\"type\":\"sketch\",\"precision\":%d,\"roughness\":%.2f",
        center[0], center[1], zoom, writer->precision, roughness_of(writer, span));
    for (ShapeKind kind = 0; kind < SHAPE_KIND_COUNT; kind++)
        if (!write_list(writer, kind))
            return false;
    buffer_append_text(writer->text, "}}}");
    return writer->text->size <= MAX_IMPORTED_RECIPE_BYTES;
}

/* Centres the land, and returns its longer side in pixels: 0 if there is none. */
static double measure_land(SketchWriter *writer) {
    PlanePoint low = {INFINITY, INFINITY}, high = {-INFINITY, -INFINITY};
    for (const Trace *trace = writer->traces; trace < writer->traces + writer->trace_count;
         trace++) {
        const PlanePoint *points = writer->points + trace->shape.first;
        for (int i = 0;
             trace->shape.kind == SHAPE_COAST && is_kept(writer, trace) && i < trace->shape.count;
             i++) {
            low = (PlanePoint){MIN(low.x, points[i].x), MIN(low.y, points[i].y)};
            high = (PlanePoint){MAX(high.x, points[i].x), MAX(high.y, points[i].y)};
        }
    }
    writer->middle = (PlanePoint){(low.x + high.x) / 2, (low.y + high.y) / 2};
    return low.x < high.x ? MAX(high.x - low.x, high.y - low.y) : 0;
}

static bool fail_for_no_land(MapKind kind, Error *error) {
    static const char *const NEEDS[] = {
        [MAP_OUTLINE] = "which needs a dark line that closes round the land, on light paper",
        [MAP_COLOUR] = "which needs land of any other colour on a blue sea",
        [MAP_HEIGHTMAP] = "which needs land that is lighter than its sea"};
    return FAIL(error, ERROR_INVALID, "found no land in the picture; it was read as kind=%s, %s",
                KINDS[kind], NEEDS[kind]);
}

static void warn_of_losses(const SketchWriter *writer, Warnings *warnings) {
    double all = 0, lost = 0;
    for (const Trace *trace = writer->traces; trace < writer->traces + writer->trace_count;
         trace++) {
        all += trace->shape.kind == SHAPE_COAST ? trace->area : 0;
        lost += trace->shape.kind == SHAPE_COAST && !is_kept(writer, trace) ? trace->area : 0;
    }
    if (lost > 0.02 * all)
        warnings_add(warnings,
                     "small islands with %.0f%% of the land were left out, so that the recipe fits "
                     "in a link",
                     100 * lost / all);
}

static bool write_tracing(SketchWriter *writer, MapKind kind, Error *error) {
    const ImportOptions *options = writer->options;
    for (writer->tolerance = FIRST_TOLERANCE;; writer->tolerance *= 1.15f) {
        double span = measure_land(writer);
        if (span == 0)
            return fail_for_no_land(kind, error);
        double metres = options->width / cos(options->center[1] * (M_PI / 180));
        if (fabs(metres_from_latitude(options->center[1])) + metres / 2 >
            0.94 * M_PI * EARTH_RADIUS)
            return FAIL(error, ERROR_INVALID,
                        "land %.0f m across does not fit at latitude %g; give a smaller width, or "
                        "a center nearer the equator",
                        options->width, options->center[1]);
        writer->pixel = metres / span;
        /* A step of the polylines is at most a pixel on the ground. */
        writer->precision =
            (int)CLAMP(ceil(log10(metres_from_longitude(1) * span / options->width)), 0, 6);
        writer->steps_a_degree = pow(10, writer->precision);
        if (write_recipe(writer, span) || writer->text->failed)
            return buffer_ok(writer->text, error);
        if (!budget_check(error))
            return false;
    }
}

static bool trace_heights(Tracing *tracing, const MapReading *reading, double width, Error *error) {
    const Plane *heights = &reading->heights;
    float top = (float)MIN(TOP_METRES, TOP_STEEPNESS * width), below = 0;
    plane_blur(heights, plane_size(heights) / 500);
    for (size_t level = 0; level < COUNT_OF(CONTOURS); level++) {
        for (int i = 0; i < plane_count(heights); i++)
            heights->values[i] -= CONTOURS[level] - below;
        below = CONTOURS[level];
        float above = level + 1 < COUNT_OF(CONTOURS) ? CONTOURS[level + 1] : 1;
        if (!trace_rings(tracing, heights, SHAPE_UPLAND, top * (below + above) / 2, error))
            return false;
    }
    return true;
}

bool import_picture(const void *bytes, size_t size, const ImportOptions *options, Buffer *recipe,
                    Warnings *warnings, Error *error) {
    ScratchMark mark = scratch_mark();
    MapScan scan;
    MapReading reading;
    Tracing tracing = {0};
    Buffer text = {0};
    bool ok = scan_read(&scan, bytes, size, error) &&
              reading_make(&reading, &scan, options->kind, warnings, error) &&
              (fabsf(plane_cover(&reading.land) - 0.5f) < 0.5f - LEAST_COVER ||
               fail_for_no_land(reading.kind, error)) &&
              trace_rings(&tracing, &reading.land, SHAPE_COAST, NAN, error) &&
              (reading.kind != MAP_HEIGHTMAP ||
               trace_heights(&tracing, &reading, options->width, error)) &&
              trace_ranges(&tracing, &reading.mountains, error);
    SketchWriter writer = {options, (const Trace *)tracing.traces.data,
                           (const PlanePoint *)tracing.points.data,
                           tracing.traces.size / sizeof(Trace), .text = &text};
    ok = ok && (writer.trace_count > 0 ? write_tracing(&writer, reading.kind, error)
                                       : fail_for_no_land(reading.kind, error));
    if (ok) {
        warn_of_losses(&writer, warnings);
        buffer_append(recipe, text.data, text.size);
    }
    buffer_free(&text);
    tracing_free(&tracing);
    scratch_release(mark);
    return ok && buffer_ok(recipe, error);
}
