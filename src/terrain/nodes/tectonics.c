/* A whole planet, made once a seed (tectonics/planet.c), with plain noise for what is finer than
 * its maps. A `landscape` node replaces that noise with valleys. */

#include "terrain/prepared.h"
#include "terrain/tectonics/drift.h"
#include "terrain/tectonics/maps.h"
#include "terrain/tectonics/planet.h"

static const MapDetail DETAIL = {.wavelength = 52000, .least = 70, .most = 2400};

typedef struct {
    Node node;
    PlanetSettings settings;

} Tectonics;

static const Key KEYS[] = {
    {"land", KEY_NUMBER, "The share of the sphere's area that is land.", .fallback = 0.29,
     .low = 0.02, .high = 0.9, KEY_INTO(Tectonics, settings.land)},
    {"mountains", KEY_NUMBER, "A factor on the height of the ranges.", .fallback = 1, .low = 0,
     .high = 2, KEY_INTO(Tectonics, settings.mountains)},
    {"plates", KEY_INTEGER, "About how many plates there are. Half of them carry a continent.",
     .fallback = 12, .low = MIN_PLATES, .high = MAX_PLATES, KEY_INTO(Tectonics, settings.plates)},
    {0},
};

static const Channel MAP_CHANNELS[MAP_COUNT] = {[MAP_OROGENY] = CHANNEL_OROGENY,
                                                [MAP_FOLDING] = CHANNEL_FOLDING,
                                                [MAP_VOLCANISM] = CHANNEL_VOLCANISM};

static void parse(Node *node, Fields *fields, Recipe *recipe) {
    (void)fields;
    (void)recipe;

    node->low = -11000;
    node->high = 9000;
    for (PlanetMap map = MAP_OROGENY; map < MAP_COUNT; map++)
        node->channels |= CHANNEL_BIT(MAP_CHANNELS[map]);
    node->cost += MAP_DETAIL_OCTAVES + 60;
    node->seed_bytes += planet_bytes();
}

static void *build(const Node *node, const Sampling *sampling, uint64_t part, size_t *bytes) {
    (void)part;
    *bytes = planet_bytes();
    return planet_create(&((const Tectonics *)node)->settings, node_key(node, sampling),
                         sampling->error);
}

static void destroy_planet(void *planet) {
    planet_free(planet);
}

static bool read_planet(const Node *node, const Planet *planet, const Sampling *sampling,
                        const Samples *samples, float *out) {
    Error *error = sampling->error;
    if (!map_read_globe(&planet->maps[MAP_HEIGHT], sampling->spacing, samples, out, error) ||
        !map_decode_heights(&DETAIL, node, sampling, samples, NULL, out))
        return false;
    for (PlanetMap map = MAP_OROGENY; map < MAP_COUNT; map++) {
        float *values = samples->channels[MAP_CHANNELS[map]];
        if (values &&
            !map_read_globe(&planet->maps[map], sampling->spacing, samples, values, error))
            return false;
    }
    return true;
}

static bool sample(const Node *node, const Sampling *sampling, const Samples *samples, float *out) {
    static const Preparation PLANET = {build, destroy_planet};
    LruEntry *entry = prepared_get(&PLANET, node, sampling, 0);
    bool ok = entry && read_planet(node, lru_value(entry), sampling, samples, out);
    lru_release(entry);
    return ok;
}

const NodeType tectonics_node = {
    .name = "tectonics",
    .description = "A whole planet: continents, mountain belts, island arcs and the sea floor.",
    .size = sizeof(Tectonics),
    .keys = KEYS,
    .parse = parse,
    .sample = sample,
};
