/* A sum of bells, each height * base^-((distance / zoom)^exponent): listed, scattered or both. This
 * file reads them and finds their bounds and their mean. kernels/bells.c draws them on a flat
 * world, and quev/sphere_bells.c on a sphere. */
#include "terrain/kernels/combine.h"
#include "terrain/node.h"
#include "terrain/portable_math.h"
#include "terrain/quev/bell_tree.h"
#include "terrain/quev/sphere_bells.h"
#include "terrain/sphere.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_CENTERS = 100000, LEAST_SPACING = 10, MOST_SPACING = 10000000 };
static const double MAX_SCATTER_REACH = 1e7; /* under a quarter of the world */

/* Of one bell over one sample, in octaves of noise. */
static const double BELL_COST = 4;

/* A scatter's bells reach at most this many cells, which bounds the work for a sample. */
enum { MAX_REACH_CELLS = 30 };

/* The reach is longer by this factor than the formula gives, for the rounding of floats. */
static const double REACH_SLACK = 1.0001;

typedef struct {
    Node node;
    size_t center_count;
    BellTree tree;
    BellScatter scatter;          /* no cells if there is none */
    SphereScatter sphere_scatter; /* in its place, on a sphere */
    double scatter_size, scatter_mean;
} Quev;

/* The keys that give a bell its shape, in the order of BellParameter: numbers or spans. */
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

static Bell read_center(Fields *outer, size_t index) {
    Fields fields;
    keys_open(&fields, outer, "centers", index);
    double x = key_number(&fields, "x"), y = key_number(&fields, "y"), of[BELL_PARAMETERS];
    for (int i = 0; i < BELL_PARAMETERS; i++)
        of[i] = key_number(&fields, CENTER_KEYS[i].name);
    fields_close(&fields);
    return bell_make(position_from_metres(x, y), of);
}

static void read_centers(Quev *self, Fields *fields) {
    size_t count = self->center_count = key_length(fields, "centers");
    if (count == 0 || !(self->tree.bells = allocate(count, sizeof(Bell), fields->error)))
        return;
    for (size_t i = 0; i < count && fields_ok(fields); i++)
        self->tree.bells[i] = read_center(fields, i);
    if (!fields_ok(fields) ||
        !bell_tree_build(&self->tree, count, self->node.sphere, fields->error))
        return;
    BellTotals totals = bell_tree_totals(&self->tree, count);
    self->node.low += totals.low;
    self->node.high += totals.high;
    self->node.cost += BELL_COST * (double)totals.overlap + portable_log2((double)count);
    self->node.recipe_bytes += count * sizeof(Bell) + 2 * self->tree.leaf_count * sizeof(BellBox);
}

/* The volume of 2^-(r^exponent) over the plane, summed in steps of the logarithm of r^exponent. The
 * sum starts far outside the bell, and goes inwards until the disc left is negligible. */
static double unit_volume(double exponent) {
    enum { OUTERMOST_POWER = 8, OUTER_STEPS = 40, INNER_STEPS_PER_EXPONENT = 48 };
    double sum = 0, step = 0.25;
    for (int i = 0; i < OUTER_STEPS + INNER_STEPS_PER_EXPONENT * exponent; i++) {
        double power = OUTERMOST_POWER - i * step;
        sum += portable_exp2(2 * power / exponent - portable_exp2(power));
    }
    return 2 * M_PI * M_LN2 / exponent * sum * step;
}

static double mean_volume(double spans[BELL_PARAMETERS][2]) {
    enum { EXPONENTS = 16, BASES = 64 };
    double shape = 0;
    for (int i = 0; i < EXPONENTS; i++) {
        double exponent =
            spans[BELL_EXPONENT][0] +
            (spans[BELL_EXPONENT][1] - spans[BELL_EXPONENT][0]) * (i + 0.5) / EXPONENTS;
        double volume = unit_volume(exponent);
        for (int j = 0; j < BASES; j++) {
            double base = spans[BELL_BASE][0] +
                          (spans[BELL_BASE][1] - spans[BELL_BASE][0]) * (j + 0.5) / BASES;
            shape += volume * portable_exp2(2 * bell_log_distance(1, base, exponent));
        }
    }
    double low = spans[BELL_ZOOM][0], high = spans[BELL_ZOOM][1];
    return (spans[BELL_HEIGHT][0] + spans[BELL_HEIGHT][1]) / 2 *
           (low * low + low * high + high * high) / 3 * shape / (EXPONENTS * BASES);
}

/* The furthest from its centre that any of a scatter's bells has halved so many times. */
static double widest(double spans[BELL_PARAMETERS][2], double halvings) {
    return spans[BELL_ZOOM][1] *
           portable_exp2(
               MAX(bell_log_distance(halvings, spans[BELL_BASE][0], spans[BELL_EXPONENT][0]),
                   bell_log_distance(halvings, spans[BELL_BASE][0], spans[BELL_EXPONENT][1])));
}

/* The most that a scatter's bells add up to, if each is 1 high: every cell round a place holds the
 * widest bell at its nearest point. */
static double tallest_pile(double spans[BELL_PARAMETERS][2], double cell, int ring) {
    double pile = 0, log_base = portable_log2(spans[BELL_BASE][0]);
    for (int away = 2; away <= ring; away++) {
        double log_radii = portable_log2((away - 1) * cell / spans[BELL_ZOOM][1]);
        double power =
            MIN(log_radii * spans[BELL_EXPONENT][0], log_radii * spans[BELL_EXPONENT][1]);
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
    double spans[BELL_PARAMETERS][2];
    for (int i = 0; i < BELL_PARAMETERS; i++)
        key_numbers(&fields, SCATTER_KEYS[i].name, spans[i]);
    double spacing = key_number_or(&fields, "spacing",
                                   CLAMP(3 * spans[BELL_ZOOM][1], LEAST_SPACING, MOST_SPACING));
    if (!fields_close(&fields))
        return;

    /* A sphere has a whole number of bands from pole to pole, which is half-way round. */
    double cells =
        self->node.sphere ? 2 * rint(WORLD_METRES / 2 / spacing) : rint(WORLD_METRES / spacing);
    double cell = WORLD_METRES / cells;
    double last = bell_last_halving(MAX(-spans[BELL_HEIGHT][0], spans[BELL_HEIGHT][1]));
    double reach = widest(spans, last) * REACH_SLACK;
    if (reach > MIN(MAX_SCATTER_REACH, MAX_REACH_CELLS * cell)) {
        fields_reject(&fields, NULL,
                      "its bells would reach %.4g m; the limit is %d times the spacing, and %g m. "
                      "Lower zoom, or raise exponent, base or spacing",
                      reach, MAX_REACH_CELLS, MAX_SCATTER_REACH);
        return;
    }
    /* Centres are rounded down to whole steps, which can take one out of its cell. */
    int ring = (int)((reach + 4 * METRES_PER_STEP) / cell) + 1;
    self->scatter = (BellScatter){
        .cells = (uint32_t)cells,
        .ring = ring,
        .height = range_of(spans[BELL_HEIGHT], 1),
        .base = range_of(spans[BELL_BASE], 1),
        .exponent = range_of(spans[BELL_EXPONENT], 1),
        .radius = range_of(spans[BELL_ZOOM], METRES_PER_STEP),
        .last_u = (float)last,
        .reach_squared = bell_squared_steps(reach),
    };
    self->sphere_scatter =
        (SphereScatter){(int64_t)cells / 2, .reach = (reach + 4 * METRES_PER_STEP) / SPHERE_RADIUS};
    memcpy(self->sphere_scatter.spans, spans, sizeof spans);
    self->scatter_size = widest(spans, 1);
    self->scatter_mean = mean_volume(spans) / (cell * cell);
    double pile = tallest_pile(spans, cell, ring);
    self->node.low += MIN(spans[BELL_HEIGHT][0], 0) * pile;
    self->node.high += MAX(spans[BELL_HEIGHT][1], 0) * pile;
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

/* A scatter fades row by row, by the spacing on the ground. */
static bool sample_sphere(const Quev *self, const Sampling *sampling, const Samples *samples,
                          float *out) {
    double spacing = sampling->spacing;
    SIMD_CALL(combine_fill)(out, samples->count, 0);
    if (self->scatter.cells) {
        double faded_scale = spacing > 0 ? REACH_SLACK * self->scatter_size / spacing : INFINITY;
        if (!sphere_bells_add_scattered(&self->sphere_scatter, node_key(&self->node, sampling),
                                        faded_scale, samples, out, sampling->error))
            return false;
        for (size_t i = 0, length = samples_row_length(samples); i < samples->count; i += length) {
            double weight = detail_weight(
                self->scatter_size, spacing * sphere_ground_scale(samples_position(samples, i).y));
            SIMD_CALL(combine_scale)
            (out + i, length, (float)weight, (float)(self->scatter_mean * (1 - weight) + 0.0));
        }
    }
    if (self->center_count && !sphere_bells_add_listed(&self->tree, samples, out, sampling->error))
        return false;
    /* The bounds count a square lattice's cells, and a sphere's are not quite so even. */
    SIMD_CALL(combine_clamp)(out, samples->count, (float)self->node.low, (float)self->node.high);
    return true;
}

static bool sample(const Node *node, const Sampling *sampling, const Samples *samples, float *out) {
    const Quev *self = (const Quev *)node;
    if (node->sphere)
        return sample_sphere(self, sampling, samples, out);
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
