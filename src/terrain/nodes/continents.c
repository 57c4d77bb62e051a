/* Oceans, shelves, plains and mountain belts, laid out by drifting plates. Smooth below some tens
 * of kilometres: it is meant as the input of an `erosion` node. */
#include "base/scratch.h"
#include "terrain/node.h"
#include "terrain/noise.h"
#include "terrain/prepared.h"

#include <stdlib.h>

enum { MAX_PLATES = 128, SURVEY_SIDE = 128 };

static const float DEEPEST = -10500, HIGHEST = 6500;

typedef struct {
    Node node;
    double land, mountains;
    int plate_count;
} Continents;

/* Lengths are in world sides from here on. */
typedef struct {
    float x, y, drift_x, drift_y;
    float buoyancy; /* from -1, ocean floor, to 1, continent */
} Plate;

typedef struct {
    Plate plates[MAX_PLATES];
    float sea_level; /* of the crust, so that the share of land is as asked */
} Tectonics;

typedef enum { WARP_X, WARP_Y, CRUST, COAST, SHELF, UPLAND, RANGES, ANCIENT, SWELL, LAYERS } Layer;

static const struct {
    NoiseShape shape;
    int octaves;
    double wavelength, persistence;
} NOISES[LAYERS] = {
    [WARP_X] = {NOISE_PLAIN, 6, 7.1e6, 0.47}, [WARP_Y] = {NOISE_PLAIN, 6, 7.1e6, 0.47},
    [CRUST] = {NOISE_PLAIN, 4, 9.5e6, 0.55},  [COAST] = {NOISE_PLAIN, 5, 1.1e6, 0.6},
    [SHELF] = {NOISE_PLAIN, 3, 3.3e6, 0.5},   [UPLAND] = {NOISE_PLAIN, 6, 2.9e6, 0.55},
    [RANGES] = {NOISE_RIDGED, 4, 5.7e5, 0.6}, [ANCIENT] = {NOISE_PLAIN, 3, 5.3e6, 0.4},
    [SWELL] = {NOISE_PLAIN, 4, 6.1e5, 0.62},
};

/* What the plates do at a place. */
typedef struct {
    float buoyancy;
    float belt, plateau, trench; /* where they meet */
    float rift;                  /* where they part */
} Forces;

static float ramp(float value, float from, float to) {
    float t = CLAMP((value - from) / (to - from), 0, 1);
    return t * t * (3 - 2 * t);
}

/* 1 at 0, and 0 from `radius` out. */
static float bell(float value, float radius) {
    float rest = MAX(1 - value * value / (radius * radius), 0);
    return rest * rest;
}

static float wrapped(float x) {
    return x > 0.5f ? x - 1 : x < -0.5f ? x + 1 : x;
}

typedef struct {
    const Plate *plate;
    float east, south, distance;
} Neighbour;

/* The lighter plate rides over the other: mountains on its side, and a trench on the other. */
static void add_boundary(Forces *forces, const Neighbour *a, const Neighbour *b, float nearest) {
    const Neighbour *over = a->plate->buoyancy > b->plate->buoyancy ? a : b;
    const Neighbour *under = over == a ? b : a;
    float east = over->east - under->east, south = over->south - under->south;
    float apart = sqrtf(east * east + south * south) + 1e-6f;
    float closing = ((under->plate->drift_x - over->plate->drift_x) * east +
                     (under->plate->drift_y - over->plate->drift_y) * south) /
                    apart;
    float inland = (under->distance - over->distance) / 2;
    float share = bell(MIN(a->distance, b->distance) - nearest, 0.02f);
    float meeting = share * ramp(closing, -0.25f, 0.8f),
          parting = share * ramp(-closing, 0.1f, 0.9f);
    float collision = ramp(under->plate->buoyancy, -0.2f, 0.5f);
    float belt =
        bell(inland - 0.004f, 0.0075f) + 0.55f * bell(inland - 0.016f, 0.007f) * (0.4f + collision);
    forces->belt = MAX(forces->belt, meeting * belt);
    forces->plateau =
        MAX(forces->plateau, meeting * (0.35f + 0.65f * collision) * bell(inland - 0.011f, 0.019f));
    forces->trench = MAX(forces->trench, meeting * bell(inland + 0.005f, 0.004f));
    float flank = MAX(1 - fabsf(inland) / 0.03f, 0);
    forces->rift = MAX(forces->rift, parting * (flank * flank - 0.45f * bell(inland, 0.002f)));
}

static Forces forces_at(const Continents *self, const Tectonics *tectonics, float x, float y) {
    const float influence = 0.08f; /* how much further than the nearest a plate still counts */
    float squares[MAX_PLATES], least = INFINITY;
    for (int i = 0; i < self->plate_count; i++) {
        float east = fabsf(tectonics->plates[i].x - x), south = tectonics->plates[i].y - y;
        east = MIN(east, fabsf(1 - east));
        squares[i] = east * east + south * south;
        least = MIN(least, squares[i]);
    }
    float nearest = sqrtf(least), range = (nearest + influence) * (nearest + influence), total = 0;
    Neighbour near[MAX_PLATES];
    Forces forces = {0};
    for (int i = 0, count = 0; i < self->plate_count; i++) {
        if (squares[i] >= range)
            continue;
        const Plate *plate = &tectonics->plates[i];
        near[count] = (Neighbour){plate, wrapped(plate->x - x), plate->y - y, sqrtf(squares[i])};
        float weight = bell(near[count].distance - nearest, influence);
        forces.buoyancy += weight * plate->buoyancy;
        total += weight;
        for (int other = 0; other < count; other++)
            if (MIN(near[other].distance, near[count].distance) < nearest + 0.02f)
                add_boundary(&forces, &near[other], &near[count], nearest);
        count++;
    }
    forces.buoyancy /= total;
    return forces;
}

/* Positive over continents, once the sea level is taken off. */
static float crust_of(const float *noise, const Forces *forces, float y) {
    float ragged = 0.1f + 0.22f * ramp(noise[ANCIENT], -0.25f, 0.25f);
    return noise[CRUST] + 0.17f * forces->buoyancy + ragged * noise[COAST] + 0.09f * forces->belt +
           0.07f * forces->plateau - 0.05f * forces->rift -
           1.1f * ramp(fabsf(y - 0.5f), 0.26f, 0.62f);
}

static float height_of(const Continents *self, const float *noise, const Forces *forces,
                       float crust) {
    float shelf =
        (0.006f + 0.05f * ramp(noise[SHELF], -0.15f, 0.3f)) * (1 - 0.8f * forces->plateau);
    float deep = ramp(-crust, shelf, shelf + 0.05f), inland = MAX(crust, 0);
    float sea = -140 * MIN(MAX(-crust, 0) / shelf, 1) - 1900 * ramp(-crust, shelf, 0.45f) +
                deep * (-3300 + 2100 * forces->rift - 4200 * forces->trench + 900 * noise[SWELL]);
    float upland = ramp(noise[UPLAND], -0.05f, 0.4f);
    float plains =
        520 * inland / (inland + 0.16f) * (1 + 0.9f * noise[SWELL] + 1.2f * noise[UPLAND]) +
        ramp(crust, 0, 0.05f) * 1100 * upland * upland;

    float crest = ramp(noise[RANGES], -0.1f, 1.05f), ashore = ramp(crust, -0.05f, 0.05f);
    float worn = bell(noise[ANCIENT], 0.075f) * ramp(noise[SHELF], 0.12f, -0.15f);
    float vigour = 0.55f + 0.6f * ramp(noise[UPLAND], -0.3f, 0.2f);
    float ranges = forces->belt * vigour * (700 + 3300 * crest) +
                   2100 * forces->plateau * ashore * forces->plateau +
                   worn * ashore * (200 + 1500 * crest) + upland * ashore * 900 * crest * crest;
    float seamounts = deep * 3800 * ramp(noise[SWELL], 0.27f, 0.55f);
    float height = sea + plains + seamounts + (float)self->mountains * ranges;
    /* Eased into the limit, so that the highest ranges have no flat tops. */
    float excess = MAX(height - 4000, 0);
    return MAX(height - excess + excess / (1 + excess / (HIGHEST - 4000)), DEEPEST);
}

/* Writes heights, or with `survey` the crust. */
static bool shape(const Continents *self, const Tectonics *tectonics, const Sampling *sampling,
                  const Samples *samples, bool survey, float *out) {
    size_t count = samples->count;
    float *noises = scratch_take(count * LAYERS, sizeof *noises, sampling->error);
    Position *bent = noises ? scratch_take(count, sizeof *bent, sampling->error) : NULL;
    if (!bent)
        return false;
    Samples bent_samples = samples_at_points(bent, count);
    for (Layer layer = 0; layer < LAYERS; layer++) {
        Noise noise = noise_make(NOISES[layer].shape, NOISES[layer].wavelength,
                                 NOISES[layer].octaves, 2.07, NOISES[layer].persistence);
        noise_sample(&noise, hash_combine(node_key(&self->node, sampling), layer + 1),
                     sampling->spacing, 2,
                     layer > WARP_Y && layer != SWELL && layer != COAST ? &bent_samples : samples,
                     noises + layer * count);
        for (size_t i = 0; layer == WARP_Y && i < count; i++) {
            Position at = samples_position(samples, i);
            const float reach = 0.075f * (float)WORLD_UNITS;
            bent[i] = (Position){wrap_x(at.x + (int64_t)((noises[i] - 1) * reach)),
                                 at.y + (int64_t)((noises[count + i] - 1) * reach)};
        }
    }
    for (size_t i = 0; i < count; i++) {
        float noise[LAYERS], y = (float)bent[i].y / (float)WORLD_UNITS;
        for (Layer layer = 0; layer < LAYERS; layer++)
            noise[layer] = noises[layer * count + i] - 1;
        Forces forces = forces_at(self, tectonics, (float)bent[i].x / (float)WORLD_UNITS, y);
        float crust = crust_of(noise, &forces, y) - tectonics->sea_level;
        /* Whatever the share of land, the north and south edges are deep sea. */
        float polar = ramp(fabsf(y - noise[WARP_Y] * 0.075f - 0.5f), 0.44f, 0.49f);
        out[i] =
            survey ? crust : height_of(self, noise, &forces, crust) * (1 - polar) - 4200 * polar;
    }
    return true;
}

/* Each plate takes the emptiest of a few places, so that none is tiny. */
static void place_plates(const Continents *self, Tectonics *tectonics, uint64_t random) {
    for (int i = 0; i < self->plate_count; i++) {
        Plate *plate = &tectonics->plates[i];
        float most_room = -1;
        for (int attempt = 0; attempt < 4; attempt++) {
            float x = (float)random_between(&random, 0, 1),
                  y = (float)random_between(&random, 0.05, 0.95);
            float room = INFINITY;
            for (const Plate *other = tectonics->plates; other < plate; other++) {
                float east = wrapped(other->x - x), south = other->y - y;
                room = MIN(room, east * east + south * south);
            }
            if (room > most_room) {
                most_room = room;
                plate->x = x;
                plate->y = y;
            }
        }
        plate->drift_x = (float)random_between(&random, -1, 1);
        plate->drift_y = (float)random_between(&random, -1, 1);
        plate->buoyancy = (float)random_between(&random, 0.4, 1) * (i % 5 < 2 ? 1 : -1);
    }
}

static int compare_floats(const void *a, const void *b) {
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

static void *build(const Node *node, const Sampling *sampling, uint64_t part, size_t *bytes) {
    (void)part;
    const Continents *self = (const Continents *)node;
    Tectonics *tectonics = allocate(1, *bytes = sizeof *tectonics, sampling->error);
    if (!tectonics)
        return NULL;
    place_plates(self, tectonics, node_key(node, sampling));

    const int64_t step = WORLD_UNITS / SURVEY_SIDE;
    Samples survey = samples_on_grid((Grid){{0, step / 2}, step, step, SURVEY_SIDE, SURVEY_SIDE});
    ScratchMark mark = scratch_mark();
    float *crust = scratch_take(survey.count, sizeof *crust, sampling->error);
    bool ok = crust && shape(self, tectonics, sampling, &survey, true, crust);
    if (ok) {
        qsort(crust, survey.count, sizeof *crust, compare_floats);
        tectonics->sea_level = crust[(size_t)((1 - self->land) * (double)(survey.count - 1))];
    }
    scratch_release(mark);
    if (ok)
        return tectonics;
    free(tectonics);
    return NULL;
}

static const Key KEYS[] = {
    {"land", KEY_NUMBER, "The share of the map that is continent.", .fallback = 0.33, .low = 0.02,
     .high = 0.7, KEY_INTO(Continents, land)},
    {"mountains", KEY_NUMBER, "Scales the ranges.", .fallback = 1, .high = 2,
     KEY_INTO(Continents, mountains)},
    {"plates", KEY_INTEGER, "Tectonic plates.", .fallback = 36, .low = 8, .high = MAX_PLATES,
     KEY_INTO(Continents, plate_count)},
    {0},
};

static void parse(Node *node, Fields *fields, Recipe *recipe) {
    (void)recipe;
    (void)fields;
    const Continents *self = (const Continents *)node;
    node->low = DEEPEST;
    node->high = HIGHEST;
    node->cost += 600 + 8 * self->plate_count;
    node->seed_bytes += sizeof(Tectonics);
}

static bool sample(const Node *node, const Sampling *sampling, const Samples *samples, float *out) {
    static const Preparation TECTONICS = {build, free};
    LruEntry *entry = prepared_get(&TECTONICS, node, sampling, 0);
    bool ok =
        entry && shape((const Continents *)node, lru_value(entry), sampling, samples, false, out);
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
