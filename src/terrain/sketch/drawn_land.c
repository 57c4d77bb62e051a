/* The rings are filled, and each pixel gets its distance from their edge. Noise bends that edge,
 * and then moves it in and out, smoothly in places and raggedly in others, and never by much of an
 * island's girth. Land rises with the distance from the sea; uplands, ranges and their foothills
 * stand on it. The sea falls over a shelf and a slope. A lake lies level with the lowest ground in
 * its ring, and its shores are eased down to it.
 *
 * Lengths are shares of the drawing's size, so that one drawing makes a continent or an islet. */
#include "terrain/sketch/drawn_land.h"

#include "base/scratch.h"
#include "terrain/sketch/ranges.h"
#include "terrain/tectonics/kernels/batch.h"
#include "terrain/tectonics/maps.h"

#include <stdlib.h>

enum { SIDE = DRAWING_PIXELS, COUNT = SIDE * SIDE, RIM_PIXELS = 5 };

/* The size in pixels of a usual drawing, to which the lengths below belong. It does not follow the
 * drawing's own size, or every edit would change every coast. */
static const float USUAL_SPAN = 620;
static const float COAST_PIXELS = 5.5f; /* how far noise moves a coast, on average */
static const float GIRTH_SHARE = 0.4f;  /* and at most, of the half width of the land there */
static const float BEND_PIXELS = 6.5f;
static const float UPLAND_PIXELS = 6, FOOTHILL_PIXELS = 16, SHORE_PIXELS = 22;
static const float NO_LAKE = 4 * DRAWN_DEEPEST;

/* Heights are in full for a drawing this many metres across, and less for a smaller one. */
static const float CONTINENT_METRES = 1.5e6f;
static const float PLAIN_METRES = 420, HILL_METRES = 260, SHELF_METRES = 150, LAKE_METRES = 160;

typedef enum { BEND_EAST, BEND_SOUTH, RAGGED, SHORE, HILLS, VALLEYS, NOISE_COUNT } DrawnNoise;
static const SolidNoise NOISES[NOISE_COUNT] = {
    [BEND_EAST] = {300, 4, 0.52f, false}, [BEND_SOUTH] = {300, 4, 0.52f, false},
    [SHORE] = {130, 6, 0.64f, false},     [RAGGED] = {420, 2, 0.5f, false},
    [HILLS] = {260, 4, 0.55f, false},     [VALLEYS] = {70, 4, 0.6f, true}};

typedef struct {
    const Drawing *drawing;
    uint64_t key;
    float scale; /* of heights that nobody drew */
    Plane windings, coast, uplands, foothills, ground;
    Ranges ranges;
} Easel;

static void noise_row(const Easel *easel, DrawnNoise noise, int row, float *out) {
    /* Noise stays in place when the footprint moves. */
    const Footprint *footprint = &easel->drawing->footprint;
    int64_t pixel = footprint->size / SIDE;
    int west = (int)(footprint->corner.x / pixel % (64 * (int64_t)SIDE));
    int north = (int)(footprint->corner.y / pixel % (64 * (int64_t)SIDE));
    PointBatch batch;
    batch.count = SIDE;
    for (int x = 0; x < SIDE; x++)
        batch_set(&batch, x, (Vector3){(float)(west + x), (float)(north + row), 0});
    SIMD_CALL(batch_noise)(&batch, &NOISES[noise], hash_combine(easel->key, noise), out);
}

static bool has_lakes(const Drawing *drawing) {
    for (int i = 0; i < drawing->shape_count; i++)
        if (drawing->shapes[i].kind == SHAPE_LAKE)
            return true;
    return false;
}

static bool fill_rings(const Easel *easel, ShapeKind kind, Plane *plane, Error *error) {
    const Drawing *drawing = easel->drawing;
    if (!plane_take(plane, SIDE, SIDE, error))
        return false;
    for (const Shape *shape = drawing->shapes; shape < drawing->shapes + drawing->shape_count;
         shape++)
        if (shape->kind == kind)
            plane_fill_ring(plane, &easel->windings, drawing->points + shape->first, shape->count,
                            kind == SHAPE_UPLAND ? shape->height : 1);
    return true;
}

/* Moves every pixel by smooth noise, which bends straight lines and keeps small shapes whole. */
static bool bend(const Easel *easel, const Plane *plane, Error *error) {
    ScratchMark mark = scratch_mark();
    Plane straight;
    if (!plane_copy(&straight, plane, error))
        return false;
    float east[SIDE], south[SIDE], reach = BEND_PIXELS * easel->drawing->roughness;
    for (int y = 0, i = 0; y < SIDE; y++) {
        noise_row(easel, BEND_EAST, y, east);
        noise_row(easel, BEND_SOUTH, y, south);
        for (int x = 0; x < SIDE; x++)
            plane->values[i++] = plane_read(&straight, (float)x + 0.5f + reach * east[x],
                                            (float)y + 0.5f + reach * south[x]);
    }
    scratch_release(mark);
    return true;
}

/* Turns filled shapes into the distance inside their natural edge. */
static bool roughen(const Easel *easel, const Plane *plane, Error *error) {
    ScratchMark mark = scratch_mark();
    Plane girth;
    if (!plane_signed_distance(plane, NULL, error) || !bend(easel, plane, error) ||
        !plane_copy(&girth, plane, error))
        return false;
    plane_blur(plane, 0.7f);
    plane_spread_peaks(&girth, 0.25f);
    float shore[SIDE], ragged[SIDE];
    for (int row = 0, i = 0; row < SIDE; row++) {
        noise_row(easel, SHORE, row, shore);
        noise_row(easel, RAGGED, row, ragged);
        for (int x = 0; x < SIDE; x++, i++) {
            float reach = MIN(COAST_PIXELS * (0.4f + ease(ragged[x], -1, 1)),
                              GIRTH_SHARE * MAX(girth.values[i], 0));
            plane->values[i] += easel->drawing->roughness * reach * shore[x];
        }
    }
    scratch_release(mark);
    return true;
}

static float land_height(const Easel *easel, int x, int y, const float *noise) {
    int i = y * SIDE + x;
    float coast = easel->coast.values[i], inland = coast / USUAL_SPAN;
    float rough = MAX(1 + 0.2f * noise[VALLEYS], 0.2f);
    float plain = PLAIN_METRES * inland / (inland + 0.16f) * MAX(1 + 0.22f * noise[HILLS], 0.3f);
    float hills = HILL_METRES * ease(noise[HILLS], -0.2f, 2) * ease(coast, 0, 14) * rough;
    float stray = UPLAND_PIXELS * easel->drawing->roughness;
    float upland =
        plane_read(&easel->uplands, (float)x + 0.5f + stray * noise[SHORE],
                   (float)y + 0.5f + stray * (0.7f * noise[HILLS] + 0.6f * noise[VALLEYS]));
    upland *= 1 + 0.04f * noise[VALLEYS] + 0.04f * noise[HILLS];
    float range = MAX(easel->ranges.uplift.values[i], 0.5f * easel->foothills.values[i] * rough);
    float low = easel->scale * (plain + hills + 8 * MIN(coast, 1));
    float high = (MAX(upland, range) + 0.25f * MIN(upland, range)) * ease(coast, -1, 9);
    easel->ranges.orogeny.values[i] =
        MAX(easel->ranges.orogeny.values[i], 0.6f * ease(upland, 1200, 3200));
    return MIN(MAX(low, high) + 0.4f * MIN(low, high), DRAWN_HIGHEST);
}

static float sea_height(const Easel *easel, int x, int y, const float *noise) {
    float offshore = -easel->coast.values[y * SIDE + x];
    float shelf = 5 + 34 * ease(noise[HILLS], -1, 1.6f) + 2 * noise[SHORE];
    float deep = 0.65f * ease(offshore - shelf, 0, 22) + 0.35f * ease(offshore - shelf, 0, 80);
    float depth = mix(SHELF_METRES * offshore / (offshore + 12),
                      -DRAWN_DEEPEST * (0.85f + 0.03f * noise[VALLEYS]), deep);
    /* The edge has the one depth of all that lies outside. */
    float edge = (float)MIN(MIN(x, SIDE - 1 - x), MIN(y, SIDE - 1 - y));
    float open = MAX(ease(edge, 70, 10) * deep, ease(edge, 12, 4));
    return -MIN(mix(depth, -DRAWN_DEEPEST, open), -DRAWN_DEEPEST) * easel->scale * easel->scale;
}

static bool shape_ground(Easel *easel, Error *error) {
    if (!plane_take(&easel->windings, SIDE, SIDE, error) ||
        !ranges_raise(&easel->ranges, easel->drawing, hash_combine(easel->key, NOISE_COUNT),
                      error) ||
        !fill_rings(easel, SHAPE_COAST, &easel->coast, error) ||
        !fill_rings(easel, SHAPE_UPLAND, &easel->uplands, error) ||
        !plane_copy(&easel->foothills, &easel->ranges.uplift, error))
        return false;
    for (int i = 0; i < COUNT; i++)
        easel->coast.values[i] += easel->ranges.firm.values[i];
    if (!roughen(easel, &easel->coast, error) || !bend(easel, &easel->uplands, error))
        return false;
    for (int pass = 0; pass < 2; pass++) {
        plane_blur(&easel->uplands, UPLAND_PIXELS / 2);
        plane_blur(&easel->foothills, FOOTHILL_PIXELS);
    }
    easel->ground = easel->ranges.firm;
    float rows[NOISE_COUNT][SIDE];
    for (int y = 0, i = 0; y < SIDE; y++) {
        for (DrawnNoise noise = SHORE; noise < NOISE_COUNT; noise++)
            noise_row(easel, noise, y, rows[noise]);
        for (int x = 0; x < SIDE; x++, i++) {
            const float noise[] = {
                [SHORE] = rows[SHORE][x], [HILLS] = rows[HILLS][x], [VALLEYS] = rows[VALLEYS][x]};
            int edge = MIN(MIN(x, SIDE - 1 - x), MIN(y, SIDE - 1 - y));
            float coast = easel->coast.values[i] = MIN(easel->coast.values[i], (float)edge - 10);
            easel->ground.values[i] =
                coast > 0 ? land_height(easel, x, y, noise) : sea_height(easel, x, y, noise);
        }
    }
    return true;
}

/* Replaces `lakes`, the distance inside their shores, with their levels. A lake that reaches the
 * sea becomes a bay. */
static bool sink_lakes(const Easel *easel, const Plane *lakes, Error *error) {
    int count, *nearest = scratch_take(COUNT, sizeof *nearest, error);
    Plane basins;
    if (!nearest || !plane_signed_distance(lakes, nearest, error) ||
        !plane_copy(&basins, lakes, error))
        return false;
    /* Lakes whose rims touch share a level. */
    for (int i = 0; i < COUNT; i++)
        basins.values[i] += RIM_PIXELS + 2;
    const int *labels = plane_label(&basins, &count, error);
    float *levels = labels ? scratch_take((size_t)count + 1, sizeof *levels, error) : NULL;
    if (!levels)
        return false;
    float *ground = easel->ground.values;
    for (int lake = 0; lake < count; lake++)
        levels[lake] = INFINITY;
    for (int i = 0; i < COUNT; i++)
        if (nearest[i] >= 0 && lakes->values[i] > -RIM_PIXELS / 2.0f)
            levels[labels[nearest[i]]] = CLAMP(ground[i], 0, levels[labels[nearest[i]]]);
    plane_blur(lakes, 0.6f);
    for (int i = 0; i < COUNT; i++) {
        float inside = lakes->values[i], level = nearest[i] >= 0 ? levels[labels[nearest[i]]] : 0;
        float bank = level - easel->scale * LAKE_METRES * inside / (fabsf(inside) + 20);
        if (inside > 0)
            ground[i] = MIN(ground[i], bank);
        else if (ground[i] > 0 && inside > -SHORE_PIXELS)
            ground[i] = mix(bank, ground[i],
                            ease(-inside, ground[i] > bank ? 0 : RIM_PIXELS, SHORE_PIXELS));
        lakes->values[i] =
            level > 0 && inside > -RIM_PIXELS && easel->coast.values[i] > 0 ? level : NO_LAKE;
    }
    return true;
}

/* Takes the mean of each square of `step` pixels. */
static bool store(Pyramid *map, const Plane *plane, int step, Error *error) {
    if (!pyramid_create(map, SIDE / step, SIDE / step, error))
        return false;
    for (int y = 0; y < SIDE; y++) {
        float *row = map->levels->values + y / step * map->levels->stride;
        for (int x = 0; x < SIDE; x++)
            row[x >> (step - 1)] += plane->values[y * SIDE + x] / (float)(step * step);
    }
    return pyramid_finish(map, false, error);
}

static bool make(Easel *easel, DrawnLand *land, Error *error) {
    Plane lakes;
    if (!shape_ground(easel, error))
        return false;
    if (has_lakes(easel->drawing) &&
        !(fill_rings(easel, SHAPE_LAKE, &lakes, error) && roughen(easel, &lakes, error) &&
          sink_lakes(easel, &lakes, error) && store(&land->lake_level, &lakes, 1, error)))
        return false;
    return store(&land->ground, &easel->ground, 1, error) &&
           map_encode_heights(&land->ground, error) &&
           store(&land->orogeny, &easel->ranges.orogeny, 2, error) &&
           store(&land->folding, &easel->ranges.folding, 2, error);
}

size_t drawn_land_bytes(const Drawing *drawing) {
    return sizeof(DrawnLand) + (has_lakes(drawing) ? 2 : 1) * pyramid_bytes(SIDE, SIDE) +
           2 * pyramid_bytes(SIDE / 2, SIDE / 2);
}

DrawnLand *drawn_land_create(const Drawing *drawing, uint64_t key, Error *error) {
    DrawnLand *land = allocate(1, sizeof *land, error);
    /* An islet a hundredth the size has plains a sixth as high, and its sea is shallower by the
     * square of that. */
    float size = MIN(USUAL_SPAN * drawing->pixel_metres / CONTINENT_METRES, 1);
    Easel easel = {drawing, key, .scale = sqrtf(sqrtf(size)) * (0.5f + 0.5f * sqrtf(size))};
    ScratchMark mark = scratch_mark();
    if (land && !make(&easel, land, error)) {
        drawn_land_free(land);
        land = NULL;
    }
    scratch_release(mark);
    return land;
}

void drawn_land_free(DrawnLand *land) {
    pyramid_free(&land->ground);
    pyramid_free(&land->lake_level);
    pyramid_free(&land->orogeny);
    pyramid_free(&land->folding);
    free(land);
}
