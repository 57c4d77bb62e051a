/* Oceans, shelves, plains and mountain belts, laid out by drifting plates (terrain/continents/).
 * Smooth below some tens of kilometres: it is meant as the input of an `erosion` node. A seed's sea
 * level is chosen from a survey of its crust, so that the share of land is as asked. */
#include "base/scratch.h"
#include "terrain/continents/crust.h"
#include "terrain/prepared.h"

#include <stdlib.h>

enum { SURVEY_SIDE = 128 };

/* In octaves of noise. */
enum { SAMPLE_COST = 600, PLATE_COST = 8 };

typedef struct {
    Node node;
    double land;
    float mountains;
    int plate_count;
} Continents;

static int compare_floats(const void *a, const void *b) {
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

static void *build(const Node *node, const Sampling *sampling, uint64_t part, size_t *bytes) {
    (void)part;
    const Continents *self = (const Continents *)node;
    MapCrust *crust = allocate(1, *bytes = sizeof *crust, sampling->error);
    if (!crust)
        return NULL;
    crust->key = node_key(node, sampling);
    crust->mountains = self->mountains;
    map_plates_place(&crust->plates, self->plate_count, crust->key);

    const int64_t step = WORLD_UNITS / SURVEY_SIDE;
    Samples survey = samples_on_grid((Grid){{0, step / 2}, step, step, SURVEY_SIDE, SURVEY_SIDE});
    ScratchMark mark = scratch_mark();
    float *thickness = scratch_take(survey.count, sizeof *thickness, sampling->error);
    bool ok = thickness && crust_thickness(crust, &survey, thickness, sampling->error);
    if (ok) {
        qsort(thickness, survey.count, sizeof *thickness, compare_floats);
        crust->sea_level = thickness[(size_t)((1 - self->land) * (double)(survey.count - 1))];
    }
    scratch_release(mark);
    if (ok)
        return crust;
    free(crust);
    return NULL;
}

static const Key KEYS[] = {
    {"land", KEY_NUMBER, "The share of the map that is continent.", .fallback = 0.33, .low = 0.02,
     .high = 0.7, KEY_INTO(Continents, land)},
    {"mountains", KEY_NUMBER, "Scales the ranges.", .fallback = 1, .high = 2,
     KEY_INTO(Continents, mountains)},
    {"plates", KEY_INTEGER, "Tectonic plates.", .fallback = 36, .low = 8, .high = MAX_MAP_PLATES,
     KEY_INTO(Continents, plate_count)},
    {0},
};

static void parse(Node *node, Fields *fields, Recipe *recipe) {
    (void)recipe;
    (void)fields;
    const Continents *self = (const Continents *)node;
    node->low = CONTINENTS_DEEPEST;
    node->high = CONTINENTS_HIGHEST;
    node->cost += SAMPLE_COST + PLATE_COST * self->plate_count;
    node->seed_bytes += sizeof(MapCrust);
}

static bool sample(const Node *node, const Sampling *sampling, const Samples *samples, float *out) {
    static const Preparation CRUST = {build, free};
    LruEntry *entry = prepared_get(&CRUST, node, sampling, 0);
    bool ok =
        entry && crust_heights(lru_value(entry), sampling->spacing, samples, out, sampling->error);
    lru_release(entry);
    return ok;
}

const NodeType continents_node = {
    .name = "continents",
    .description = "Continents and ocean floors from tectonic plates.",
    .size = sizeof(Continents),
    .keys = KEYS,
    .flat_only = "its plates lie on the square map. On a sphere, use tectonics",
    .parse = parse,
    .sample = sample,
};
