#include "terrain/sketch/drawing.h"

#include "base/scratch.h"
#include "terrain/sphere.h"

#include <stdlib.h>

static const double MOST_LONGITUDE = 360, MOST_LATITUDE = 85.06;
static const double LEAST_METRES = 500, MOST_DEGREES = 340; /* across the whole drawing */

/* The footprint is at least this many times the drawing's size, which leaves room for a shelf. */
static const double SEA_ROOM = 1.4;

/* A range's width as a share of the drawing's size: the default, and the bounds that it is held to.
 * By default it is at most the third figure as high as it is wide. */
static const float RANGE_WIDTH = 0.08f, NARROWEST = 0.008f, WIDEST = 0.5f;
static const float RANGE_METRES = 3000, RANGE_STEEPNESS = 0.25f;

/* These bound the time that ranges take: the sum of their lengths in widths, and how many times
 * over they and their foothills, which are FOOTHILLS widths across, cover the footprint. */
static const float MOST_WIDTHS = 4000, MOST_COVER = 24, FOOTHILLS = 5;

#define PATH_SCHEMA(fewest)                                                                        \
    "{\"type\": [\"string\", \"array\"], \"minItems\": " #fewest ", \"pattern\": \"^[?-~]+$\", "   \
    "\"items\": {\"type\": \"array\", \"minItems\": 2, \"maxItems\": 2, "                          \
    "\"items\": {\"type\": \"number\", \"minimum\": -360, \"maximum\": 360}}}"

static const Key RING = {NULL, KEY_OTHER,
                         "A ring: [longitude, latitude] pairs, or an encoded polyline.",
                         .schema = PATH_SCHEMA(3)};

static const Key UPLAND_KEYS[] = {
    {"path", KEY_OTHER, "Its ring.", .required = true, .schema = PATH_SCHEMA(3)},
    {"height", KEY_NUMBER, "In metres.", .fallback = 800, .high = 6000, KEY_INTO(Shape, height)},
    {0},
};

static const Key RANGE_KEYS[] = {
    {"path", KEY_OTHER, "Its line.", .required = true, .schema = PATH_SCHEMA(2)},
    {"height", KEY_NUMBER,
     "Of its crest, in metres. Default: 3000, or a quarter of a narrow range's width.",
     .fallback = NO_DEFAULT, .high = 8000, KEY_INTO(Shape, height)},
    {"width", KEY_NUMBER, "In metres. Default: 8% of the drawing's size.", .fallback = NO_DEFAULT,
     .low = 1, .high = 5e6, KEY_INTO(Shape, width)},
    {0},
};

static const Key UPLAND = {NULL, KEY_OBJECT, "A plateau.", .keys = UPLAND_KEYS};
static const Key RANGE = {NULL, KEY_OBJECT, "A mountain range.", .keys = RANGE_KEYS};

const char *const SHAPE_LISTS[SHAPE_KIND_COUNT] = {"coasts", "lakes", "uplands", "ranges"};

const Key DRAWING_KEYS[] = {
    {"coasts", KEY_ARRAY, "Rings round land.", .most = MAX_SHAPES_OF_A_KIND, .entry = &RING},
    {"lakes", KEY_ARRAY, "Rings round lakes.", .most = MAX_SHAPES_OF_A_KIND, .entry = &RING},
    {"uplands", KEY_ARRAY, "High ground.", .most = MAX_SHAPES_OF_A_KIND, .entry = &UPLAND},
    {"ranges", KEY_ARRAY, "Mountains.", .most = MAX_SHAPES_OF_A_KIND, .entry = &RANGE},
    {"precision", KEY_INTEGER, "The decimals of a degree in encoded polylines.", .fallback = 5,
     .high = 6},
    {"roughness", KEY_NUMBER, "How far coasts stray from their lines.", .fallback = 1, .high = 2},
    {0},
};

typedef struct {
    Drawing *drawing;
    Position *places; /* of the points */
    double steps_a_degree;
} ShapeReader;

/* These two return what is wrong with a path, or NULL. */
static const char *add_point(ShapeReader *reader, double longitude, double latitude) {
    if (fabs(longitude) > MOST_LONGITUDE || fabs(latitude) > MOST_LATITUDE)
        return "a point lies past longitude 360 or latitude 85.06; pairs are [longitude, "
               "latitude], "
               "and a polyline needs the right \"precision\"";
    if (reader->drawing->point_count == MAX_DRAWING_POINTS)
        return "a sketch may have at most 8000 points in all";
    reader->places[reader->drawing->point_count++] =
        (Position){WORLD_UNITS / 2 + (int64_t)rint(longitude / 360 * (double)WORLD_UNITS),
                   sphere_row(latitude * (M_PI / 180))};
    return NULL;
}

/* Each number is the step from the one before, zigzagged, in groups of five bits from the low end.
 * A sixth bit says that more follow, and 63 is added to make a character. */
static const char *add_polyline(ShapeReader *reader, const char *text) {
    int64_t sums[2] = {0, 0}, bits = 0;
    int shift = 0, axis = 0;
    for (; *text; text++) {
        if (*text < '?' || *text > '~' || shift > 30)
            return "the text is not an encoded polyline";
        int group = *text - '?';
        bits |= (int64_t)(group & 31) << shift;
        shift += 5;
        if (group & 32)
            continue;
        sums[axis] += bits & 1 ? -(bits >> 1) - 1 : bits >> 1;
        bits = shift = 0;
        axis = !axis;
        const char *problem = axis ? NULL
                                   : add_point(reader, (double)sums[1] / reader->steps_a_degree,
                                               (double)sums[0] / reader->steps_a_degree);
        if (problem)
            return problem;
    }
    return shift || axis ? "the encoded polyline is cut short" : NULL;
}

static const char *add_path(ShapeReader *reader, Shape *shape, const json_t *path) {
    const char *problem = json_is_string(path) ? add_polyline(reader, json_string_value(path))
                          : json_is_array(path)
                              ? NULL
                              : "a path is [[longitude, latitude], ...] or an encoded polyline";
    for (size_t i = 0; !problem && i < json_array_size(path); i++) {
        const json_t *pair = json_array_get(path, i);
        const json_t *x = json_array_get(pair, 0), *y = json_array_get(pair, 1);
        problem = json_array_size(pair) == 2 && json_is_number(x) && json_is_number(y)
                      ? add_point(reader, json_number_value(x), json_number_value(y))
                      : "each point is [longitude, latitude]";
    }
    shape->count = reader->drawing->point_count - shape->first;
    if (problem || shape->count >= (shape->kind == SHAPE_RANGE ? 2 : 3))
        return problem;
    return shape->kind == SHAPE_RANGE ? "a line needs 2 points" : "a ring needs 3 points";
}

static void read_shape(ShapeReader *reader, Fields *fields, ShapeKind kind, size_t index) {
    Drawing *drawing = reader->drawing;
    Shape *shape = &drawing->shapes[drawing->shape_count++];
    *shape = (Shape){kind, drawing->point_count, .height = NAN, .width = NAN};
    const char *list = SHAPE_LISTS[kind];
    const json_t *path = json_array_get(fields_get(fields, list), index);
    if (kind == SHAPE_UPLAND || kind == SHAPE_RANGE) {
        Fields entry;
        keys_open(&entry, fields, list, index);
        keys_store(&entry, shape);
        path = fields_require(&entry, "path");
        fields_close(&entry);
    }
    const char *problem = add_path(reader, shape, path);
    if (problem)
        fields_reject(fields, list, "entry %zu: %s", index, problem);
}

/* Moves each shape to the copy of the world that is nearest the first, and gives their bounds. */
static void gather(const ShapeReader *reader, Position *low, Position *high) {
    *low = *high = reader->places[0];
    for (int s = 0; s < reader->drawing->shape_count; s++) {
        const Shape *shape = &reader->drawing->shapes[s];
        Position *places = reader->places + shape->first;
        int64_t middle = low->x + (high->x - low->x) / 2;
        int64_t shift = middle + wrapped_offset(places->x, middle) - places->x;
        for (Position *place = places; place < places + shape->count; place++) {
            place->x += shift;
            *low = (Position){MIN(low->x, place->x), MIN(low->y, place->y)};
            *high = (Position){MAX(high->x, place->x), MAX(high->y, place->y)};
        }
        if (high->x - low->x > WORLD_UNITS)
            return;
    }
}

/* Sizes and corners go in steps, so that a small edit leaves the rest of the world as it was. */
static Footprint footprint_of(Position low, Position high, double needed) {
    int64_t size = WORLD_UNITS;
    for (int step = 0;; step++) {
        int64_t smaller = step % 2 ? size / 3 * 2 : size / 4 * 3;
        if ((double)smaller < needed)
            break;
        size = smaller;
    }
    int64_t pitch = size / 32;
    Position corner = {wrap_x(low.x + (high.x - low.x - size) / 2),
                       low.y + (high.y - low.y - size) / 2};
    corner =
        (Position){(corner.x + pitch / 2) / pitch * pitch, (corner.y + pitch / 2) / pitch * pitch};
    return (Footprint){corner, size};
}

float shape_length(const Drawing *drawing, const Shape *shape) {
    const PlanePoint *points = drawing->points + shape->first;
    float length = 0;
    for (int i = 1; i < shape->count; i++) {
        float x = points[i].x - points[i - 1].x, y = points[i].y - points[i - 1].y;
        length += sqrtf(x * x + y * y);
    }
    return length;
}

static void size_ranges(const ShapeReader *reader, Fields *fields, bool sphere) {
    Drawing *drawing = reader->drawing;
    float widths = 0, cover = 0;
    for (Shape *shape = drawing->shapes; shape < drawing->shapes + drawing->shape_count; shape++) {
        if (shape->kind != SHAPE_RANGE)
            continue;
        int64_t row = reader->places[shape->first + shape->count / 2].y;
        float pixel = (float)(metres_from_units(drawing->footprint.size) / DRAWING_PIXELS *
                              (sphere ? sphere_ground_scale(row) : 1));
        shape->width = isnan(shape->width) ? RANGE_WIDTH * drawing->span
                                           : CLAMP(shape->width / pixel, NARROWEST * drawing->span,
                                                   WIDEST * drawing->span);
        if (isnan(shape->height))
            shape->height = MIN(RANGE_METRES, RANGE_STEEPNESS * shape->width * pixel);
        float length = shape_length(drawing, shape), across = FOOTHILLS * shape->width;
        widths += length / shape->width;
        cover += (length + across) * across / (DRAWING_PIXELS * DRAWING_PIXELS);
    }
    if (widths > MOST_WIDTHS || cover > MOST_COVER)
        fields_reject(fields, "ranges",
                      "together they are %.0f times as long as wide, and with their foothills they "
                      "cover the map %.0f times over; the limits are %.0f and %.0f",
                      widths, cover, MOST_WIDTHS, MOST_COVER);
}

static void lay_out(const ShapeReader *reader, Fields *fields, bool sphere) {
    Drawing *drawing = reader->drawing;
    Position low, high;
    gather(reader, &low, &high);
    double span = (double)MAX(high.x - low.x, high.y - low.y);
    double scale = METRES_PER_UNIT * (sphere ? sphere_ground_scale((low.y + high.y) / 2) : 1);
    if (span * scale < LEAST_METRES)
        fields_reject(fields, NULL,
                      "the drawing is %.0f m across, and the least is %.0f m; a polyline "
                      "needs the right \"precision\"",
                      span * scale, LEAST_METRES);
    if ((double)(high.x - low.x) > MOST_DEGREES / 360 * (double)WORLD_UNITS)
        fields_reject(fields, NULL, "the drawing may span at most %.0f degrees of longitude",
                      MOST_DEGREES);
    if (!fields_ok(fields))
        return;
    Footprint footprint = drawing->footprint = footprint_of(low, high, span * SEA_ROOM);
    double pixel = (double)footprint.size / DRAWING_PIXELS;
    drawing->span = (float)(span / pixel);
    drawing->pixel_metres = (float)(pixel * scale);
    int64_t middle = low.x + (high.x - low.x) / 2;
    int64_t west = middle + wrapped_offset(footprint.corner.x + footprint.size / 2, middle) -
                   footprint.size / 2;
    for (int i = 0; i < drawing->point_count; i++)
        drawing->points[i] =
            (PlanePoint){(float)((double)(reader->places[i].x - west) / pixel),
                         (float)((double)(reader->places[i].y - footprint.corner.y) / pixel)};
    size_ranges(reader, fields, sphere);
}

void drawing_parse(Drawing *drawing, Fields *fields, bool sphere) {
    size_t lengths[SHAPE_KIND_COUNT], total = 0;
    for (ShapeKind kind = 0; kind < SHAPE_KIND_COUNT; kind++)
        total += lengths[kind] = key_length(fields, SHAPE_LISTS[kind]);
    drawing->roughness = (float)key_number(fields, "roughness");
    ShapeReader reader = {drawing, .steps_a_degree = 1};
    for (int decimals = (int)key_number(fields, "precision"); decimals > 0; decimals--)
        reader.steps_a_degree *= 10;
    if (lengths[SHAPE_COAST] + lengths[SHAPE_RANGE] == 0 && fields_close(fields))
        fields_reject(fields, NULL, "a sketch needs an entry in \"coasts\" or in \"ranges\"");
    if (!fields_ok(fields) || !(drawing->shapes = allocate(total, sizeof(Shape), fields->error)))
        return;

    ScratchMark mark = scratch_mark();
    reader.places = scratch_take(MAX_DRAWING_POINTS, sizeof(Position), fields->error);
    for (ShapeKind kind = 0; kind < SHAPE_KIND_COUNT; kind++)
        for (size_t i = 0; i < lengths[kind] && fields_ok(fields); i++)
            read_shape(&reader, fields, kind, i);
    if (fields_ok(fields) && (drawing->points = allocate((size_t)drawing->point_count,
                                                         sizeof(PlanePoint), fields->error)))
        lay_out(&reader, fields, sphere);
    scratch_release(mark);
}

void drawing_free(Drawing *drawing) {
    free(drawing->shapes);
    free(drawing->points);
}
