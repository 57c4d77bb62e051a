/* Reads the keys of an islands node, and estimates what preparing a seed and sampling it will cost.
 */
#include "terrain/islands/design.h"

#include "terrain/islands/relief.h"

enum { MAX_CELLS = 1000000, MAX_BLOB_COUNT = 10000, MAX_VARIANTS = 1024 };
#define LEAST_SIZE 10.0
#define DEFAULT_SHARPNESS 0.2

/* In units. Keeps a region from reaching a third plot by rounding. */
enum { PLOT_CLEARANCE = 256 };

/* Preparing a seed is counted in visits of a blob to a cell. Making a cell of the graph takes as
 * long as many of them, and making its part of a variant's surface as long as a few. */
static const double MAX_VISITS = 2e8, VISITS_PER_CELL = 80, VISITS_PER_SURFACE_CELL = 3;

/* In octaves of noise. A seed's preparation is charged as if it served 10 tiles. */
static const double SMOOTH_COST = 40, CELLS_COST = 100, SCATTER_COST = 250, VISIT_COST = 1e-4;

static const Key BLOB_KEYS[] = {
    {"kind", KEY_CHOICE, "How the height falls.",
     .choices = (const char *const[]){"smooth", "sharp", NULL}},
    {"peak", KEY_SPAN, "The start cell's height. Default: [0.1, 0.4] if smooth, 0.9 if sharp.",
     .fallback = NO_DEFAULT, .high = 1, KEY_INTO(BlobGroup, peak[0])},
    {"decrement", KEY_NUMBER, "Default: 0.99 if smooth, 0.9 if sharp.", .fallback = NO_DEFAULT,
     .low = 0.01, .high = 1, KEY_INTO(BlobGroup, blob.decrement)},
    {"sharpness", KEY_NUMBER, "The width of each cell's random factor.",
     .fallback = DEFAULT_SHARPNESS, .high = 1, KEY_INTO(BlobGroup, blob.sharpness)},
    {"count", KEY_INTEGER, "How many.", .fallback = 1, .high = MAX_BLOB_COUNT,
     KEY_INTO(BlobGroup, count)},
    {"x", KEY_SPAN, "Metres east of the region's middle, within half its size.",
     .fallback = NO_DEFAULT, .low = -WORLD_METRES / 2, .high = WORLD_METRES / 2},
    {"y", KEY_SPAN, "Metres north of the region's middle, within half its size.",
     .fallback = NO_DEFAULT, .low = -WORLD_METRES / 2, .high = WORLD_METRES / 2},
    {0},
};
static const Key BLOB = {NULL, KEY_OBJECT, "Blobs of one kind.", .keys = BLOB_KEYS};

static const Key SCATTER_KEYS[] = {
    {"spacing", KEY_NUMBER,
     "Metres between regions, at least half the largest size. Default: that size.",
     .fallback = NO_DEFAULT, .low = LEAST_SIZE / 2, .high = WORLD_METRES},
    {"chance", KEY_NUMBER, "The share of places that have a region.", .fallback = 1, .high = 1,
     KEY_INTO(Islands, chance)},
    {"variants", KEY_INTEGER, "Different sets of blobs.", .fallback = 32, .low = 1,
     .high = MAX_VARIANTS, KEY_INTO(Islands, variant_count)},
    {0},
};

const Key ISLANDS_KEYS[] = {
    {"cells", KEY_INTEGER, "Sites in a region's graph.", .fallback = 8000, .low = 1,
     .high = MAX_CELLS, KEY_INTO(Islands, cell_count)},
    {"scale", KEY_NUMBER, "Metres at a cell height of 1.", .fallback = 1000, .low = -MAX_MAGNITUDE,
     .high = MAX_MAGNITUDE, KEY_INTO(Islands, scale)},
    {"surface", KEY_CHOICE, "Continuous, or flat in each polygon.",
     .choices = (const char *const[]){"smooth", "cells", NULL}, KEY_INTO(Islands, surface)},
    {"x", KEY_NUMBER, "Metres east of the world's middle.", .low = -WORLD_METRES,
     .high = WORLD_METRES},
    {"y", KEY_NUMBER, "Metres north of the world's middle.", .low = -WORLD_METRES * 0.75,
     .high = WORLD_METRES * 0.75},
    {"size", KEY_SPAN, "A region's side in metres.", .fallback = 100000, .low = LEAST_SIZE,
     .high = WORLD_METRES},
    {"blobs", KEY_ARRAY, "Default: one big sharp blob and ten small smooth ones.",
     .most = MAX_BLOB_GROUPS, .entry = &BLOB},
    {"scatter", KEY_OBJECT, "Repeats regions over the world, in place of x and y.",
     .keys = SCATTER_KEYS},
    {0},
};

/* A sharp blob is an island's body, near the middle. Smooth ones are hills round it. */
static BlobGroup default_group(BlobKind kind) {
    if (kind == BLOB_SHARP)
        return (BlobGroup){{kind, .decrement = 0.9, .sharpness = DEFAULT_SHARPNESS},
                           1,
                           {0.9, 0.9},
                           {0.45, 0.55},
                           {0.45, 0.55}};
    return (BlobGroup){{kind, .decrement = 0.99, .sharpness = DEFAULT_SHARPNESS},
                       1,
                       {0.1, 0.4},
                       {0.2, 0.8},
                       {0.2, 0.8}};
}

/* Metres from the middle of the region, whose `side` is negative where the axis runs backwards. */
static void read_place(Fields *fields, const char *key, double side, double shares[2]) {
    double metres[2] = {0, 0};
    fields_span(fields, key, metres, -fabs(side) / 2, fabs(side) / 2);
    for (int i = 0; i < 2 && key_is_given(fields, key); i++)
        shares[i] = 0.5 + metres[i] / side;
}

static BlobGroup read_group(Fields *outer, size_t index, double side) {
    Fields fields;
    keys_open(&fields, outer, "blobs", index);
    BlobGroup group = default_group((BlobKind)key_number(&fields, "kind"));
    keys_store(&fields, &group);
    read_place(&fields, "x", side, group.x);
    read_place(&fields, "y", -side, group.y);
    fields_close(&fields);
    return group;
}

static void read_blobs(Islands *self, Fields *fields, double side) {
    self->group_count = key_length(fields, "blobs");
    for (size_t i = 0; i < self->group_count; i++)
        self->groups[i] = read_group(fields, i, side);
    if (!key_is_given(fields, "blobs")) {
        self->groups[self->group_count++] = default_group(BLOB_SHARP);
        self->groups[self->group_count] = default_group(BLOB_SMOOTH);
        self->groups[self->group_count++].count = 10;
    }
}

static void read_scatter(Islands *self, Fields *outer, double side) {
    Fields fields;
    keys_open(&fields, outer, "scatter", NO_INDEX);
    keys_store(&fields, self);
    double spacing = fields_number(&fields, "spacing", side, side / 2, WORLD_METRES);
    self->plots = (int64_t)(WORLD_METRES / spacing);
    fields_close(&fields);
    for (int i = 0; i < 2; i++)
        self->size[i] = MIN(self->size[i], WORLD_UNITS / self->plots * 2 - PLOT_CLEARANCE);
    if (key_is_given(outer, "x") || key_is_given(outer, "y"))
        fields_reject(outer, "scatter", "places the regions itself, so leave out x and y");
}

static void set_costs(Islands *self, Fields *fields) {
    double visits = VISITS_PER_SURFACE_CELL * self->cell_count;
    for (const BlobGroup *group = self->groups; group < self->groups + self->group_count; group++)
        visits += group->count * (10 + blob_most_visits(&group->blob, self->cell_count));
    visits = visits * self->variant_count + VISITS_PER_CELL * self->cell_count;
    if (visits > MAX_VISITS)
        fields_reject(fields, NULL,
                      "preparing a seed would take %.3g visits to cells; the limit is %g. Use "
                      "fewer cells, blobs or variants",
                      visits, MAX_VISITS);
    /* A scatter has more regions to look at, and may stack them four deep. */
    double sample_cost = self->surface == SURFACE_CELLS ? CELLS_COST : SMOOTH_COST;
    self->node.cost +=
        (self->plots ? 4 * sample_cost + SCATTER_COST : sample_cost) + visits * VISIT_COST;
    self->node.seed_bytes += island_relief_bytes(self);
}

void islands_parse(Node *node, Fields *fields, Recipe *recipe) {
    (void)recipe;
    Islands *self = (Islands *)node;
    double x = key_number(fields, "x"), y = key_number(fields, "y"), size[2];
    self->middle = position_from_metres(x, y);
    key_numbers(fields, "size", size);
    for (int i = 0; i < 2; i++)
        self->size[i] = MIN(units_from_metres(size[i]), WORLD_UNITS - 1);
    read_blobs(self, fields, size[1]);
    self->variant_count = 1;
    if (key_is_given(fields, "scatter"))
        read_scatter(self, fields, size[1]);
    else
        node->footprint =
            (Footprint){{self->middle.x - self->size[1] / 2, self->middle.y - self->size[1] / 2},
                        self->size[1]};
    set_costs(self, fields);
    node->low = MIN(0, self->scale);
    node->high = MAX(0, self->scale);
}
