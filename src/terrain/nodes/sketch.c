/* Drawn coasts, ranges, uplands and lakes, made into relief once a seed (sketch/drawn_land.c). */
#include "base/scratch.h"
#include "terrain/prepared.h"
#include "terrain/sketch/drawn_land.h"
#include "terrain/tectonics/maps.h"

/* The detail starts at this many pixels, and is at most this steep over them. */
static const double DETAIL_PIXELS = 3;
static const float DETAIL_LEAST_SLOPE = 0.003f, DETAIL_MOST_SLOPE = 0.1f, DETAIL_METRES = 1800;

typedef struct {
    Node node;
    Drawing drawing;
} Sketch;

static void parse(Node *node, Fields *fields, Recipe *recipe) {
    Drawing *drawing = &((Sketch *)node)->drawing;
    drawing_parse(drawing, fields, recipe->sphere);
    if (!fields_ok(fields))
        return;
    float highest = 0;
    for (int i = 0; i < drawing->shape_count; i++)
        if (drawing->shapes[i].kind == SHAPE_UPLAND || drawing->shapes[i].kind == SHAPE_RANGE)
            highest = MAX(highest, drawing->shapes[i].height);
    node->low = 1.1 * DRAWN_DEEPEST;
    node->high = MIN(1500 + 1.8 * highest, DRAWN_HIGHEST);
    node->channels |= CHANNEL_BIT(CHANNEL_OROGENY) | CHANNEL_BIT(CHANNEL_FOLDING) |
                      CHANNEL_BIT(CHANNEL_WATER) | CHANNEL_BIT(CHANNEL_DEPTH);
    if (drawing->footprint.size < WORLD_UNITS)
        node->footprint = drawing->footprint;
    node->cost += MAP_DETAIL_OCTAVES + 60;
    node->seed_bytes += drawn_land_bytes(drawing);
    node->recipe_bytes += (size_t)drawing->point_count * sizeof(PlanePoint);
}

static void *build(const Node *node, const Sampling *sampling, uint64_t part, size_t *bytes) {
    (void)part;
    const Drawing *drawing = &((const Sketch *)node)->drawing;
    *bytes = drawn_land_bytes(drawing);
    return drawn_land_create(drawing, node_key(node, sampling), sampling->error);
}

static void destroy_land(void *land) {
    drawn_land_free(land);
}

static void flood(const Node *node, const float *levels, const Samples *samples, float *heights) {
    float *water = samples->channels[CHANNEL_WATER], *depth = samples->channels[CHANNEL_DEPTH];
    for (size_t i = 0; i < samples->count; i++) {
        if (levels[i] <= MAX(heights[i], 0))
            continue;
        if (water)
            water[i] = 1;
        if (depth)
            depth[i] = levels[i] - heights[i];
        heights[i] = MIN(levels[i], (float)node->high);
    }
}

static bool read_land(const Sketch *self, const DrawnLand *land, const Sampling *sampling,
                      const Samples *samples, float *out) {
    const Footprint *footprint = &self->drawing.footprint;
    PyramidPlacement place = {footprint->corner, footprint->size, footprint->size,
                              .filter = FILTER_SPLINE};
    float *levels = NULL;
    if (land->lake_level.memory) {
        if (!(levels = scratch_take(samples->count, sizeof *levels, sampling->error)))
            return false;
        map_read_placed(&land->lake_level, &place, 0, samples, levels);
    }
    float metres = self->drawing.pixel_metres * (float)DETAIL_PIXELS;
    MapDetail detail = {metres, MIN(DETAIL_LEAST_SLOPE * metres, 70),
                        MIN(DETAIL_MOST_SLOPE * metres, DETAIL_METRES)};
    map_read_placed(&land->ground, &place, sampling->spacing, samples, out);
    if (!map_decode_heights(&detail, &self->node, sampling, samples, levels, out))
        return false;
    if (levels)
        flood(&self->node, levels, samples, out);
    float *orogeny = samples->channels[CHANNEL_OROGENY],
          *folding = samples->channels[CHANNEL_FOLDING];
    if (orogeny)
        map_read_placed(&land->orogeny, &place, sampling->spacing, samples, orogeny);
    if (folding)
        map_read_placed(&land->folding, &place, sampling->spacing, samples, folding);
    return true;
}

static bool sample(const Node *node, const Sampling *sampling, const Samples *samples, float *out) {
    static const Preparation LAND = {build, destroy_land};
    LruEntry *entry = prepared_get(&LAND, node, sampling, 0);
    bool ok = entry && read_land((const Sketch *)node, lru_value(entry), sampling, samples, out);
    lru_release(entry);
    return ok;
}

static void destroy(Node *node) {
    drawing_free(&((Sketch *)node)->drawing);
}

const NodeType sketch_node = {
    .name = "sketch",
    .description = "Drawn coasts, mountain ranges, uplands and lakes, made natural.",
    .size = sizeof(Sketch),
    .keys = DRAWING_KEYS,
    .parse = parse,
    .sample = sample,
    .destroy = destroy,
};
