/* Climate, drainage and landforms on top of any input. The work is in terrain/landscape/. */
#include "terrain/landscape/border.h"
#include "terrain/landscape/geography.h"
#include "terrain/landscape/read.h"
#include "terrain/landscape/waters.h"

enum { MOST_CELLS = 1 << (WORLD_TOP_LEVEL - CELL_LEVELS) };

/* A region keeps at least two levels of springs below its top level. */
enum { LAST_TOP_LEVEL = LAST_SPRING_LEVEL - 2 };

/* A region that comes from the input's footprint is larger by this part of it on each side. */
enum { FOOTPRINT_MARGIN_PARTS = 16 };

/* In metres: how far fjords and trenches go below the input, and ice, cones and peaks above it. */
static const double MOST_LOWERING = 2000, MOST_RAISING = 7000;

static const Key KEYS[] = {
    {"input", KEY_NODE, "The mean height of the ground. At or below 0 is sea.", .required = true},
    {"landforms", KEY_OBJECT, "The weight and the look of each kind of land.",
     .keys = LANDFORM_KEYS},
    {"only", KEY_CHOICE, "One landform for all the land. Default: each where it belongs.",
     .fallback = NO_DEFAULT, .choices = LANDFORM_NAMES},
    {"relief", KEY_NUMBER, "A factor on the depth of all valleys.", .fallback = 1, .high = 8,
     KEY_INTO(Landscape, relief)},
    {"flow", KEY_NUMBER, "A factor on the water in rivers, which gives a small world a large one.",
     .fallback = 1, .high = 1000, KEY_INTO(Landscape, flow)},
    {"size", KEY_NUMBER,
     "Metres across a square region. Default: where the input varies, which may be the whole "
     "world.",
     .fallback = NO_DEFAULT, .low = 2000, .high = WORLD_METRES / 2},
    {"x", KEY_NUMBER, "The region's middle, in world metres east.", .low = -WORLD_METRES / 2,
     .high = WORLD_METRES / 2},
    {"y", KEY_NUMBER, "The region's middle, in world metres north.", .low = -WORLD_METRES / 2,
     .high = WORLD_METRES / 2},
    {"cells", KEY_INTEGER,
     "The most cells across a region. Fewer give larger valleys, and more keep closer to the "
     "input.",
     .fallback = 256, .low = 16, .high = MOST_CELLS},
    {0},
};

static void parse_region(Landscape *self, Fields *fields) {
    double x = key_number(fields, "x"), y = key_number(fields, "y");
    double size = key_number(fields, "size");
    Footprint *region = &self->region;
    if (isnan(size)) {
        if (key_is_given(fields, "x") || key_is_given(fields, "y"))
            fields_reject(fields, "size", "is needed with x or y, to give the region's side");
        Footprint own = self->input->footprint;
        *region = own.size ? footprint_grown(own, own.size / FOOTPRINT_MARGIN_PARTS) : own;
        if (region->size > WORLD_UNITS / 2)
            *region = (Footprint){0};
        return;
    }
    if (self->node.sphere)
        size /= sphere_ground_scale(position_from_metres(x, y).y);
    if (size > WORLD_METRES / 2 || fabs(y) + size / 2 > WORLD_METRES / 2)
        fields_reject(fields, "size", "takes the region past the map's edge, or over half of it");
    else
        *region =
            (Footprint){position_from_metres(x - size / 2, y + size / 2), units_from_metres(size)};
}

/* The finest top level that leaves the region within `most` cells. */
static void choose_top_level(Landscape *self, int most) {
    const Footprint region = self->region;
    self->top_level = WORLD_TOP_LEVEL;
    self->cells = (Rect){0, 0, MOST_CELLS, MOST_CELLS};
    for (int top = LAST_TOP_LEVEL; region.size && top >= WORLD_TOP_LEVEL; top--) {
        int level = top - CELL_LEVELS, west = pixel_of(wrap_x(region.corner.x), level);
        int north = pixel_of(region.corner.y, level), side = pixel_of(region.size, level) + 2;
        self->top_level = top;
        self->cells = (Rect){west, north, side, side};
        if (side <= most)
            return;
    }
}

/* The finest level at which two cells of the wettest land feed a river. */
static int last_river_level(const Landscape *self) {
    const double most_runoff = 0.063; /* cubic metres a second from a square kilometre */
    int level = self->top_level;
    for (; level < LAST_SPRING_LEVEL; level++) {
        double side = pixel_metres(level + 1 - CELL_LEVELS) / 1000;
        if (2 * side * side * most_runoff * self->flow < LEAST_FLOW)
            break;
    }
    return level;
}

static void parse(Node *node, Fields *fields, Recipe *recipe) {
    Landscape *self = (Landscape *)node;
    self->input = node_parse_child(node, fields, "input", NO_INDEX, recipe);
    self->climate = recipe->climate;
    landforms_parse(&self->landforms, fields);
    int most_cells = (int)key_number(fields, "cells");
    if (!self->input || !fields_ok(fields))
        return;
    parse_region(self, fields);
    self->region.corner.x = wrap_x(self->region.corner.x);
    choose_top_level(self, most_cells);
    self->last_river_level = last_river_level(self);
    node->footprint = landscape_wraps(self) ? self->region
                      : self->input->footprint.size
                          ? footprint_around(self->region, self->input->footprint)
                          : self->input->footprint;
    node->low = self->input->low - MOST_LOWERING;
    node->high = self->input->high + MOST_RAISING;
    node->channels |= LAND_CHANNELS | CLIMATE_CHANNELS;
    node->cuts_grids = true;
    node->cost += 600;
    node->seed_bytes += geography_bytes(self);
}

/* Returns the held entry that keeps `country` valid. */
static LruEntry *open_country(const Node *node, const Sampling *sampling, bool wants_water,
                              Country *country) {
    const Landscape *self = (const Landscape *)node;
    LruEntry *entry = geography_get(self, sampling);
    if (entry)
        *country = (Country){self, lru_value(entry), node_key(node, sampling), sampling->error,
                             .wants_water = wants_water};
    return entry;
}

static bool sample(const Node *node, const Sampling *sampling, const Samples *samples, float *out) {
    Country country;
    LruEntry *entry = open_country(
        node, sampling, samples->channels[CHANNEL_WATER] || samples->channels[CHANNEL_DEPTH],
        &country);
    bool ok = entry && bordered_sample(&country, sampling, samples, out) &&
              climate_fill(country.geography->climate, sampling, samples, out);
    lru_release(entry);
    return ok;
}

static bool features(const Node *node, const Sampling *sampling, FeatureKind kind,
                     const Extent *extent, FeatureSink *sink) {
    if (kind != FEATURES_RIVERS)
        return true;
    Country country;
    LruEntry *entry = open_country(node, sampling, true, &country);
    bool ok = entry && country_waters(&country, sampling, extent, sink);
    lru_release(entry);
    return ok;
}

const NodeType landscape_node = {
    .name = "landscape",
    .description = "Gives any ground a climate, rivers, lakes and landforms, down to a metre.",
    .size = sizeof(Landscape),
    .keys = KEYS,
    .parse = parse,
    .sample = sample,
    .features = features,
};
