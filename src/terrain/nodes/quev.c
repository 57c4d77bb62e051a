/* A sum of bells, each height * base^-((distance / zoom)^exponent): listed, scattered or both. */
#include "terrain/kernels/combine.h"
#include "terrain/node.h"
#include "terrain/portable_math.h"
#include "terrain/quev/bell_tree.h"

#include <stdlib.h>

enum { MAX_CENTERS = 100000, LEAST_SPACING = 10, MOST_SPACING = 10000000 };
static const double MAX_SCATTER_REACH = 1e7; /* under a quarter of the world */

/* Of one bell over one sample, in octaves of noise. */
static const double BELL_COST = 4;

typedef struct {
    Node node;
    size_t center_count;
    BellTree tree;
    BellScatter scatter; /* no cells if there is none */
    double scatter_size, scatter_mean;
} Quev;

typedef enum { HEIGHT, BASE, EXPONENT, ZOOM, PARAMETER_COUNT } Parameter;

/* The keys that give a bell its shape, in the order of Parameter: numbers or spans. */
/* clang-format off */
#define SHAPE_KEYS(kind)                                                                           \
    {"height", kind, "Metres; negative digs a pit.", .fallback = 1000, .low = -1e6, .high = 1e6},  \
    {"base", kind, "The height is divided by this at the radius.",                                 \
     .fallback = 2, .low = 1.001, .high = 1e9},                                                    \
    {"exponent", kind, "Low is pointed, and high is flat-topped.",                                 \
     .fallback = 2, .low = 0.1, .high = 64},                                                       \
    {"zoom", kind, "The radius in metres.", .fallback = 10000, .low = 0.1, .high = 1e8}
/* clang-format on */

static const Key CENTER_KEYS[] = {
    SHAPE_KEYS(KEY_NUMBER),
    {"x", KEY_NUMBER, "World metres east of the middle.", .low = -WORLD_METRES,
     .high = WORLD_METRES},
    {"y", KEY_NUMBER, "World metres north of the middle.", .low = -WORLD_METRES * 0.75,
     .high = WORLD_METRES * 0.75},
    {0},
};
static const Key CENTER = {NULL, KEY_OBJECT, "A bell.", .keys = CENTER_KEYS};

static const Key SCATTER_KEYS[] = {
    SHAPE_KEYS(KEY_SPAN),
    {"spacing", KEY_NUMBER, "The squares' side in metres. Default: 3 times the largest zoom.",
     .fallback = NO_DEFAULT, .low = LEAST_SPACING, .high = MOST_SPACING},
    {0},
};

static const Key KEYS[] = {
    {"centers", KEY_ARRAY, "Listed bells.", .most = MAX_CENTERS, .entry = &CENTER},
    {"scatter", KEY_OBJECT, "One seeded bell in each square of a lattice over the world.",
     .keys = SCATTER_KEYS},
    {0},
};

/* A bell ends once it has halved this many times. It is then under a millimetre, and under a
 * millionth of its height, so that a bell of height 1 can serve as a mask. */
static double last_halving(double height) {
    return MAX(20, portable_log2(MAX(fabs(height), 1) / 0.00099));
}

/* The distance at which a bell has halved so many times, as a power of two of its zoom. */
static double log_distance(double halvings, double base, double exponent) {
    return portable_log2(halvings / portable_log2(base)) / exponent;
}

static float squared_steps(double metres) {
    double steps = MIN(metres / METRES_PER_STEP, 4.0 * WORLD_STEPS);
    return (float)(steps * steps);
}

static Bell read_center(Fields *outer, size_t index) {
    Fields fields;
    keys_open(&fields, outer, "centers", index);
    double x = key_number(&fields, "x"), y = key_number(&fields, "y"), of[PARAMETER_COUNT];
    for (int i = 0; i < PARAMETER_COUNT; i++)
        of[i] = key_number(&fields, CENTER_KEYS[i].name);
    fields_close(&fields);

    /* Measured by the distance at which the bell halves, logarithms are near 0, where float32 is
     * finest, just where the bell is steep. What would overflow that way stays in the offset. */
    double halving = log_distance(1, of[BASE], of[EXPONENT]), folded = CLAMP(halving, -20, 20);
    double radius = of[ZOOM] * portable_exp2(folded) / METRES_PER_STEP;
    double end = log_distance(last_halving(of[HEIGHT]), of[BASE], of[EXPONENT]);
    Position center = position_from_metres(x, y);
    return (Bell){
        .center = {wrap_x(center.x), center.y},
        .height = (float)of[HEIGHT],
        .scale = (float)(1 / (radius * radius)),
        .half_exponent = (float)(of[EXPONENT] / 2),
        .offset = (float)((folded - halving) * of[EXPONENT]),
        .reach_squared = squared_steps(of[ZOOM] * portable_exp2(end)),
    };
}

static void read_centers(Quev *self, Fields *fields) {
    size_t count = self->center_count = key_length(fields, "centers");
    if (count == 0 || !(self->tree.bells = allocate(count, sizeof(Bell), fields->error)))
        return;
    for (size_t i = 0; i < count && fields_ok(fields); i++)
        self->tree.bells[i] = read_center(fields, i);
    if (!fields_ok(fields) || !bell_tree_build(&self->tree, count, fields->error))
        return;
    BellTotals totals = bell_tree_totals(&self->tree, count);
    self->node.low += totals.low;
    self->node.high += totals.high;
    self->node.cost += BELL_COST * (double)totals.overlap + portable_log2((double)count);
    self->node.recipe_bytes += count * sizeof(Bell) + 2 * self->tree.leaf_count * sizeof(BellBox);
}

/* The volume of 2^-(r^exponent) over the plane, summed in steps of the logarithm of r^exponent. */
static double unit_volume(double exponent) {
    double sum = 0, step = 0.25;
    for (int i = 0; i < 40 + 48 * exponent; i++) {
        double power = 8 - i * step;
        sum += portable_exp2(2 * power / exponent - portable_exp2(power));
    }
    return 2 * M_PI * M_LN2 / exponent * sum * step;
}

static double mean_volume(double spans[PARAMETER_COUNT][2]) {
    enum { EXPONENTS = 16, BASES = 64 };
    double shape = 0;
    for (int i = 0; i < EXPONENTS; i++) {
        double exponent =
            spans[EXPONENT][0] + (spans[EXPONENT][1] - spans[EXPONENT][0]) * (i + 0.5) / EXPONENTS;
        double volume = unit_volume(exponent);
        for (int j = 0; j < BASES; j++) {
            double base = spans[BASE][0] + (spans[BASE][1] - spans[BASE][0]) * (j + 0.5) / BASES;
            shape += volume * portable_exp2(2 * log_distance(1, base, exponent));
        }
    }
    double low = spans[ZOOM][0], high = spans[ZOOM][1];
    return (spans[HEIGHT][0] + spans[HEIGHT][1]) / 2 * (low * low + low * high + high * high) / 3 *
           shape / (EXPONENTS * BASES);
}

/* The furthest from its centre that any of a scatter's bells has halved so many times. */
static double widest(double spans[PARAMETER_COUNT][2], double halvings) {
    return spans[ZOOM][1] *
           portable_exp2(MAX(log_distance(halvings, spans[BASE][0], spans[EXPONENT][0]),
                             log_distance(halvings, spans[BASE][0], spans[EXPONENT][1])));
}

/* The most that a scatter's bells add up to, if each is 1 high: every cell round a place holds the
 * widest bell at its nearest point. */
static double tallest_pile(double spans[PARAMETER_COUNT][2], double cell, int ring) {
    double pile = 0, log_base = portable_log2(spans[BASE][0]);
    for (int away = 2; away <= ring; away++) {
        double log_radii = portable_log2((away - 1) * cell / spans[ZOOM][1]);
        double power = MIN(log_radii * spans[EXPONENT][0], log_radii * spans[EXPONENT][1]);
        pile += 8 * away * portable_exp2(-log_base * portable_exp2(power));
    }
    return 9 + pile;
}

static BellRange range_of(const double span[2], double unit) {
    return (BellRange){(float)(span[0] / unit), (float)((span[1] - span[0]) / unit)};
}

static void read_scatter(Quev *self, Fields *outer) {
    Fields fields;
    keys_open(&fields, outer, "scatter", NO_INDEX);
    double spans[PARAMETER_COUNT][2];
    for (int i = 0; i < PARAMETER_COUNT; i++)
        key_numbers(&fields, SCATTER_KEYS[i].name, spans[i]);
    double spacing =
        key_number_or(&fields, "spacing", CLAMP(3 * spans[ZOOM][1], LEAST_SPACING, MOST_SPACING));
    if (!fields_close(&fields))
        return;

    double cells = rint(WORLD_METRES / spacing), cell = WORLD_METRES / cells;
    double last = last_halving(MAX(-spans[HEIGHT][0], spans[HEIGHT][1]));
    double reach = widest(spans, last) * 1.0001;
    if (reach > MIN(MAX_SCATTER_REACH, 30 * cell)) {
        fields_reject(&fields, NULL,
                      "its bells would reach %.4g m; the limit is 30 times the spacing, and %g m. "
                      "Lower zoom, or raise exponent, base or spacing",
                      reach, MAX_SCATTER_REACH);
        return;
    }
    /* Centres are rounded down to whole steps, which can take one out of its cell. */
    int ring = (int)((reach + 4 * METRES_PER_STEP) / cell) + 1;
    self->scatter = (BellScatter){
        .cells = (uint32_t)cells,
        .ring = ring,
        .height = range_of(spans[HEIGHT], 1),
        .base = range_of(spans[BASE], 1),
        .exponent = range_of(spans[EXPONENT], 1),
        .radius = range_of(spans[ZOOM], METRES_PER_STEP),
        .last_u = (float)last,
        .reach_squared = squared_steps(reach),
    };
    self->scatter_size = widest(spans, 1);
    self->scatter_mean = mean_volume(spans) / (cell * cell);
    double pile = tallest_pile(spans, cell, ring);
    self->node.low += MIN(spans[HEIGHT][0], 0) * pile;
    self->node.high += MAX(spans[HEIGHT][1], 0) * pile;
    self->node.cost += BELL_COST * (2 * ring + 1) * (2 * ring + 1);
}

static void parse(Node *node, Fields *fields, Recipe *recipe) {
    (void)recipe;
    Quev *self = (Quev *)node;
    read_centers(self, fields);
    if (key_is_given(fields, "scatter"))
        read_scatter(self, fields);
    else if (!key_is_given(fields, "centers") && fields_close(fields))
        fields_reject(fields, NULL, "needs \"centers\", \"scatter\" or both");
    node->cost += 1;
}

static bool sample(const Node *node, const Sampling *sampling, const Samples *samples, float *out) {
    const Quev *self = (const Quev *)node;
    /* A scatter fades into its mean. A listed bell is exact at any spacing. */
    double weight = detail_weight(self->scatter_size, sampling->spacing);
    SIMD_CALL(combine_fill)(out, samples->count, (float)(self->scatter_mean * (1 - weight) + 0.0));
    if (self->scatter.cells && weight > 0) {
        SIMD_CALL(bells_add_scattered)
        (&self->scatter, node_key(node, sampling), (float)weight, samples, out);
    }
    if (self->center_count)
        SIMD_CALL(bells_add_listed)(&self->tree, samples, out);
    return true;
}

static void destroy(Node *node) {
    free(((Quev *)node)->tree.bells);
    free(((Quev *)node)->tree.boxes);
}

const NodeType quev_node = {
    .name = "quev",
    .description = "A sum of bells.",
    .size = sizeof(Quev),
    .keys = KEYS,
    .schema = "{\"anyOf\": [{\"required\": [\"centers\"]}, {\"required\": [\"scatter\"]}]}",
    .parse = parse,
    .sample = sample,
    .destroy = destroy,
};
