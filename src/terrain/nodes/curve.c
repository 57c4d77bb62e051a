/* Maps its input through points: by straight lines, or by a cubic Hermite spline that never
 * overshoots them (Fritsch and Butland, 1984). */
#include "terrain/combining/shaping.h"
#include "terrain/kernels/combine.h"

enum { MAX_POINTS = 64 };

typedef struct {
    Shaping shaping;
    float last_input;
    size_t segment_count;
    CurveSegment segments[MAX_POINTS - 1];
} Curve;

typedef struct {
    double from, to;
} CurvePoint;

static const Key POINT = {NULL,      KEY_NUMBERS,           "[input, output].",
                          .most = 2, .low = -MAX_MAGNITUDE, .high = MAX_MAGNITUDE};

static const Key KEYS[] = {
    {"input", KEY_NODE, "The ground to map.", .required = true},
    {"points", KEY_ARRAY, "Their inputs must rise.", .required = true, .fewest = 2,
     .most = MAX_POINTS, .entry = &POINT},
    {"smooth", KEY_BOOLEAN, "Joins them by a cubic that never overshoots.", .fallback = false},
    {0},
};

static size_t read_points(Fields *fields, CurvePoint *points) {
    size_t count = key_length(fields, "points");
    for (size_t i = 0; i < count; i++) {
        CurvePoint *point = &points[i];
        json_t *pair = json_array_get(fields_get(fields, "points"), i);
        if (json_unpack(pair, "[FF!]", &point->from, &point->to) != 0 ||
            MAX(fabs(point->from), fabs(point->to)) > MAX_MAGNITUDE)
            fields_reject(fields, "points",
                          "entry %zu must be [input, output], each within %g of 0", i,
                          MAX_MAGNITUDE);
        else if (i > 0 && (float)point->from - (float)point[-1].from < 1e-6f)
            fields_reject(fields, "points",
                          "inputs must rise, in 7 digits and by 1e-6 or more, but entry %zu has "
                          "%.7g after %.7g",
                          i, point->from, point[-1].from);
        if (!fields_ok(fields))
            return 0;
    }
    return count;
}

static double chord_slope(const CurvePoint *start) {
    return (start[1].to - start->to) / (start[1].from - start->from);
}

/* The harmonic mean of the chords on either side keeps the cubic monotonic. It is level at the
 * ends, like the curve beyond them. */
static double tangent(const CurvePoint *points, size_t count, size_t index) {
    if (index == 0 || index + 1 == count)
        return 0;
    double before = chord_slope(&points[index - 1]), after = chord_slope(&points[index]);
    return before * after > 0 ? 2 * before * after / (before + after) : 0;
}

static void apply(const Shaping *shaping, float *values, size_t count) {
    const Curve *self = (const Curve *)shaping;
    SIMD_CALL(combine_curve)(values, count, self->segments, self->segment_count);
}

/* The input shows where the curve rises. Elsewhere its valleys are filled, or turned into ridges.
 */
static bool shows(const Shaping *shaping, float value) {
    const Curve *self = (const Curve *)shaping;
    const CurveSegment *segment = self->segments + self->segment_count - 1;
    if (value < self->segments->from || value > self->last_input)
        return false;
    while (value < segment->from)
        segment--;
    return segment->rise > 0;
}

static void parse(Node *node, Fields *fields, Recipe *recipe) {
    Curve *self = (Curve *)node;
    CurvePoint points[MAX_POINTS] = {{0}};
    self->shaping.input = node_parse_child(node, fields, "input", NO_INDEX, recipe);
    self->shaping.apply = apply;
    self->shaping.shows = shows;
    size_t count = read_points(fields, points);
    bool smooth = key_number(fields, "smooth");

    node->low = node->high = points[0].to;
    for (size_t i = 0; i + 1 < count; i++) {
        double width = points[i + 1].from - points[i].from, rise = points[i + 1].to - points[i].to;
        self->segments[self->segment_count++] = (CurveSegment){
            .from = (float)points[i].from,
            .to = (float)points[i].to,
            .width_inverse = (float)(1 / width),
            .rise = (float)rise,
            .start_bend = smooth ? (float)(tangent(points, count, i) * width - rise) : 0,
            .end_bend = smooth ? (float)(tangent(points, count, i + 1) * width - rise) : 0,
        };
        self->last_input = (float)points[i + 1].from;
        node->low = MIN(node->low, points[i + 1].to);
        node->high = MAX(node->high, points[i + 1].to);
    }
    node->cost += 1 + (double)count / 2;
}

const NodeType curve_node = {
    .name = "curve",
    .description = "Maps its input through points.",
    .size = sizeof(Curve),
    .keys = KEYS,
    .parse = parse,
    .sample = shaping_sample,
    .features = shaping_features,
    .only_carries = true,
};
