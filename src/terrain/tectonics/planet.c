/* The steps, each over the whole globe:
 *
 * 1. Continents drift apart (drift.c), and belts rise on and between them (belt_plan.c, belts.c).
 * 2. The coast is drawn inside the continents' edge. Where the shelf is narrow it keeps to the
 *    edge, and is smooth. Where the shelf is wide, noise breaks it into bays, islands and inland
 *    seas, and near the poles into the straits that ice has cut. Then every coast moves in or out
 *    by the one distance that gives the share of land.
 * 3. Land rises with the distance from the sea. Uplands stand on that slope and end in escarpments,
 *    and the belts stand on both. The sea falls over the shelf and the slope to its floor. */
#include "terrain/tectonics/planet.h"

#include "base/budget.h"
#include "base/scratch.h"
#include "terrain/tectonics/belt_plan.h"
#include "terrain/tectonics/maps.h"
#include "terrain/tectonics/sea_floor.h"

#include <stdlib.h>
#include <string.h>

/* Continental crust covers this much more of the sphere than land does. */
static const float CRUST_PER_LAND = 1.14f;
static const float GLACIAL_WEAR = 0.38f; /* of a range's height, near a pole */
static const float NO_LAND_KM = -2000;

/* The first few vary slowly, and are made on the coarse globe. */
typedef enum {
    SHELVES,
    RAGGEDNESS,
    UPLANDS,
    BASINS,
    BAYS,
    COARSE_NOISES,
    SHORE = COARSE_NOISES,
    STRAITS,
    HILLS,
    VALLEYS,
    NOISE_COUNT
} PlanetNoise;

static const SolidNoise NOISES[NOISE_COUNT] = {
    [SHELVES] = {7000, 2, 0.5f, false},  [RAGGEDNESS] = {8000, 2, 0.4f, false},
    [UPLANDS] = {7500, 4, 0.55f, false}, [BASINS] = {2600, 3, 0.5f, false},
    [BAYS] = {2500, 2, 0.8f, false},     [SHORE] = {900, 5, 0.62f, false},
    [STRAITS] = {1500, 3, 0.45f, false}, [HILLS] = {700, 4, 0.68f, false},
    [VALLEYS] = {800, 4, 0.72f, true},
};

typedef struct {
    const PlanetSettings *settings;
    uint64_t key;
    Globe coarse, fine;
    Drift drift;
    BeltPlan plan;
    Crust crust;
    float *noises[COARSE_NOISES];
    float *coast;  /* about the km inside the coast, on the fine globe */
    float *inland; /* the true km, on the coarse one */
} Workshop;

typedef enum { STEP_DRIFT = NOISE_COUNT, STEP_BELTS, STEP_SEA_FLOOR } Step;

static void noise_row(const Workshop *shop, PlanetNoise noise, int row, const PointBatch *batch,
                      float *out) {
    if (noise < COARSE_NOISES)
        globe_enlarge_row(&shop->coarse, shop->noises[noise], row, out);
    else
        SIMD_CALL(batch_noise)(batch, &NOISES[noise], hash_combine(shop->key, noise), out);
}

static bool take_rasters(Workshop *shop, Error *error) {
    Crust *crust = &shop->crust;
    float **rasters[] = {&crust->margin,  &crust->calm,     &crust->firm, &crust->uplift,
                         &crust->sunk,    &crust->floor,    &shop->coast, &crust->orogeny,
                         &crust->folding, &crust->volcanism};
    for (size_t i = 0; i < COUNT_OF(rasters); i++)
        if (!(*rasters[i] =
                  globe_raster(&shop->fine, rasters[i] == &crust->firm ? NO_LAND_KM : 0, error)))
            return false;
    PointBatch batch;
    for (PlanetNoise noise = 0; noise < COARSE_NOISES; noise++) {
        if (!(shop->noises[noise] = globe_raster(&shop->coarse, 0, error)))
            return false;
        for (int row = 0; row < shop->coarse.rows; row++) {
            globe_row(&shop->coarse, row, &batch);
            SIMD_CALL(batch_noise)
            (&batch, &NOISES[noise], hash_combine(shop->key, noise),
             shop->noises[noise] + row * COARSE_COLUMNS);
        }
    }
    return (shop->inland = globe_raster(&shop->coarse, 0, error));
}

static void raise_belts(Workshop *shop) {
    for (int row = 0; row < shop->fine.rows; row++)
        globe_enlarge_row(&shop->coarse, shop->drift.margin, row,
                          shop->crust.margin + row * FINE_COLUMNS);
    PointBatch batch;
    for (const Belt *belt = shop->plan.belts; belt < shop->plan.belts + shop->plan.count; belt++) {
        Vector3 middle = belt->curve[belt->point_count / 2].at;
        float radius = 0;
        for (int i = 0; i < belt->point_count; i++)
            radius = MAX(radius, vector_distance(middle, belt->curve[i].at));
        for (int row = 0; row < shop->fine.rows; row++) {
            globe_row_near(&shop->fine, row, middle, radius + belt_reach(belt), &batch);
            belt_raise(belt, &batch, &shop->crust);
        }
    }
}

/* How freely a coast moves when the sea's level is set. */
static float freedom_of(float calm) {
    return 1 - 0.8f * calm;
}

static void draw_coast_row(Workshop *shop, int row) {
    static const PlanetNoise USED[] = {SHELVES, RAGGEDNESS, BAYS, SHORE, STRAITS};
    float noise[NOISE_COUNT][BATCH_POINTS];
    PointBatch batch;
    globe_row(&shop->fine, row, &batch);
    for (size_t i = 0; i < COUNT_OF(USED); i++)
        noise_row(shop, USED[i], row, &batch, noise[USED[i]]);
    const Crust *crust = &shop->crust;
    float glacial = ease(fabsf(shop->fine.north_sin[row]), 0.72f, 0.92f);
    for (int i = 0, cell = row * FINE_COLUMNS; i < FINE_COLUMNS; i++, cell++) {
        float margin = crust->margin[cell], free = 1 - crust->calm[cell];
        float drowned = free * ease(noise[SHELVES][i] + 0.6f * glacial, 0.3f, 1.6f);
        float ragged = MAX(ease(noise[RAGGEDNESS][i], -0.6f, 1.2f), drowned);
        float bays = free * (16 + 75 * ragged + 170 * drowned) * noise[BAYS][i];
        float shore = (16 + 14 * glacial + free * (44 * ragged + 75 * drowned)) * noise[SHORE][i];
        /* A drowned continent is so flat that the sea can reach far into it. */
        float inside = margin / (1 + MAX(margin, 0) * drowned * (1 / 2400.0f));
        float coast = inside - 10 - 300 * drowned + bays + shore +
                      0.22f * MIN(crust->uplift[cell], 1300) * free;
        float strait = 130 * fabsf(noise[STRAITS][i] + 0.12f * noise[SHORE][i]) - 45 +
                       400 * (1 - glacial * ease(drowned, 0, 0.6f)) + 0.12f * MAX(coast, 0);
        coast = MIN(coast, strait) / freedom_of(crust->calm[cell]);
        crust->margin[cell] += (0.8f * bays + 0.4f * shore) * (1 - 0.7f * drowned);
        shop->coast[cell] = coast;
    }
}

static bool settle_coast(Workshop *shop, Error *error) {
    const Crust *crust = &shop->crust;
    ScratchMark mark = scratch_mark();
    float *ranks = globe_raster(&shop->fine, 0, error);
    if (!ranks)
        return false;
    for (size_t i = 0; i < shop->fine.count; i++)
        ranks[i] = crust->firm[i] > 0 ? PLANET_KM : shop->coast[i];
    float level =
        globe_level_under(&shop->fine, ranks, (float)shop->settings->land, -PLANET_KM, PLANET_KM);
    scratch_release(mark);
    for (size_t i = 0; i < shop->fine.count; i++) {
        float freedom = freedom_of(crust->calm[i]);
        shop->coast[i] = MAX((shop->coast[i] - level) * freedom, crust->firm[i]);
        crust->margin[i] -= MIN(level, 0) * freedom;
    }
    for (int row = 0, i = 0; row < shop->coarse.rows; row++) {
        for (int column = 0; column < COARSE_COLUMNS; column++) {
            const float *four = shop->coast + 2 * (row * FINE_COLUMNS + column);
            shop->inland[i++] = four[0] + four[1] + four[FINE_COLUMNS] + four[FINE_COLUMNS + 1];
        }
    }
    if (!globe_signed_distance(&shop->coarse, shop->inland, error))
        return false;
    globe_blur(&shop->coarse, shop->inland, 90);
    return true;
}

static float land_height(const Workshop *shop, int cell, float inland, float mountains,
                         const float *noise) {
    const Crust *crust = &shop->crust;
    float coast = shop->coast[cell], open = 1 - crust->sunk[cell];
    float plain = 520 * inland / (inland + 1300) * (0.7f + 0.3f * open) *
                  MAX(1 + 0.25f * noise[BASINS] + 0.1f * noise[VALLEYS], 0.2f);
    float rise = noise[UPLANDS] + 0.42f * noise[BASINS] + 0.13f * noise[HILLS];
    float upland = 260 * ease(rise, -0.9f, 0.5f) + 330 * ease(rise, 0.45f, 0.7f) +
                   520 * ease(rise, 0.8f, 1.9f);
    /* A rifted margin's shoulder is highest just behind its escarpment. */
    float shoulder = 1 + 0.55f * ease(inland, 750, 200) * ease(rise, 0.3f, 1.1f);
    float escarpment = ease(coast + 30 * noise[HILLS], -40, 230);
    upland *= open * shoulder * escarpment * MAX(1 + 0.16f * noise[VALLEYS], 0.2f);
    float height = 25 * MIN(coast * (1 / 30.0f), 1) + plain + upland +
                   mountains * crust->uplift[cell] * ease(coast, -25, 60);
    /* Eased into the limit, so that the highest ranges have no flat tops. */
    const float knee = 4700, room = PLANET_HIGHEST - knee;
    float excess = MAX(height - knee, 0);
    return height - excess + excess / (1 + excess * (1 / room));
}

static float sea_height(const Workshop *shop, int cell, const float *noise) {
    float offshore = -shop->coast[cell];
    float beyond = MIN(-shop->crust.margin[cell], offshore) *
                   MAX(1 + 0.2f * noise[HILLS] + 0.25f * noise[BASINS], 0.3f);
    float shelf = -170 * offshore / (offshore + 70) * (1 + 0.12f * noise[HILLS]);
    float slope = 0.62f * ease(beyond, 0, 100) + 0.38f * ease(beyond, 0, 380);
    /* No sediment builds a rise where there is a trench. */
    slope = mix(slope, ease(beyond, 0, 90), shop->crust.calm[cell]);
    return mix(shelf, CLAMP(shop->crust.floor[cell], PLANET_DEEPEST, -300), slope);
}

static void shape_row(const Workshop *shop, int row, float *heights) {
    static const PlanetNoise USED[] = {UPLANDS, BASINS, HILLS, VALLEYS};
    float noises[NOISE_COUNT][BATCH_POINTS], inland[BATCH_POINTS];
    PointBatch batch;
    globe_row(&shop->fine, row, &batch);
    for (size_t i = 0; i < COUNT_OF(USED); i++)
        noise_row(shop, USED[i], row, &batch, noises[USED[i]]);
    globe_enlarge_row(&shop->coarse, shop->inland, row, inland);
    /* Glaciers keep the ranges of high latitudes low. */
    float mountains = (float)shop->settings->mountains *
                      (1 - GLACIAL_WEAR * ease(fabsf(shop->fine.north_sin[row]), 0.55f, 0.85f));
    for (int i = 0, cell = row * FINE_COLUMNS; i < FINE_COLUMNS; i++, cell++) {
        float noise[NOISE_COUNT];
        for (size_t k = 0; k < COUNT_OF(USED); k++)
            noise[USED[k]] = noises[USED[k]][i];
        heights[i] = shop->coast[cell] > 0
                         ? land_height(shop, cell, MAX(inland[i], 0), mountains, noise)
                         : sea_height(shop, cell, noise);
    }
}

static void store_halved(const float *fine, const PyramidLevel *level) {
    for (int row = 0; row < level->rows; row++) {
        for (int column = 0; column < level->columns; column++) {
            const float *four = fine + 2 * (row * FINE_COLUMNS + column);
            level->values[row * level->stride + column] =
                (four[0] + four[1] + four[FINE_COLUMNS] + four[FINE_COLUMNS + 1]) * 0.25f;
        }
    }
}

/* Every meridian ends in the two rows next to a pole, so they must have one value. */
static void level_poles(const PyramidLevel *level) {
    for (int first = 0; first < level->rows; first += level->rows - 2) {
        float *rows[] = {level->values + first * level->stride,
                         level->values + (first + 1) * level->stride};
        float mean = 0;
        for (int column = 0; column < level->columns; column++)
            mean += (rows[0][column] + rows[1][column]) / (float)(2 * level->columns);
        for (int column = 0; column < level->columns; column++)
            rows[0][column] = rows[1][column] = mean;
    }
}

static int map_columns(PlanetMap map) {
    return map == MAP_HEIGHT ? FINE_COLUMNS : COARSE_COLUMNS;
}

static bool store_maps(const Workshop *shop, Planet *planet, Error *error) {
    const float *sources[MAP_COUNT] = {NULL, shop->crust.orogeny, shop->crust.folding,
                                       shop->crust.volcanism};
    for (PlanetMap map = 0; map < MAP_COUNT; map++) {
        if (!pyramid_create(&planet->maps[map], map_columns(map), map_columns(map) / 2, error))
            return false;
        const PyramidLevel *level = planet->maps[map].levels;
        for (int row = 0; map == MAP_HEIGHT && row < level->rows; row++)
            shape_row(shop, row, level->values + row * level->stride);
        if (map != MAP_HEIGHT)
            store_halved(sources[map], level);
        level_poles(level);
        if (!pyramid_finish(&planet->maps[map], true, error))
            return false;
    }
    return map_encode_heights(&planet->maps[MAP_HEIGHT], error);
}

static bool make(Workshop *shop, Planet *planet, Error *error) {
    globe_init(&shop->coarse, COARSE_COLUMNS);
    globe_init(&shop->fine, FINE_COLUMNS);
    int plates = shop->settings->plates;
    float land = (float)shop->settings->land, crust = MIN(land * CRUST_PER_LAND, (1 + land) / 2);
    if (!drift_continents(&shop->drift, &shop->coarse, hash_combine(shop->key, STEP_DRIFT), crust,
                          plates, error) ||
        !belts_plan(&shop->plan, &shop->drift, &shop->coarse, hash_combine(shop->key, STEP_BELTS),
                    error) ||
        !take_rasters(shop, error) || !budget_check(error))
        return false;
    raise_belts(shop);
    for (int row = 0; row < shop->fine.rows; row++)
        draw_coast_row(shop, row);
    return budget_check(error) && settle_coast(shop, error) &&
           sea_floor_add(&shop->drift, &shop->coarse, &shop->fine,
                         hash_combine(shop->key, STEP_SEA_FLOOR), plates, shop->crust.floor,
                         error) &&
           store_maps(shop, planet, error);
}

size_t planet_bytes(void) {
    size_t bytes = sizeof(Planet);
    for (PlanetMap map = 0; map < MAP_COUNT; map++)
        bytes += pyramid_bytes(map_columns(map), map_columns(map) / 2);
    return bytes;
}

Planet *planet_create(const PlanetSettings *settings, uint64_t key, Error *error) {
    ScratchMark mark = scratch_mark();
    Workshop *shop = scratch_take(1, sizeof *shop, error);
    Planet *planet = shop ? allocate(1, sizeof *planet, error) : NULL;
    if (planet) {
        shop->settings = settings;
        shop->key = key;
        if (!make(shop, planet, error)) {
            planet_free(planet);
            planet = NULL;
        }
    }
    scratch_release(mark);
    return planet;
}

void planet_free(Planet *planet) {
    for (PlanetMap map = 0; map < MAP_COUNT; map++)
        pyramid_free(&planet->maps[map]);
    free(planet);
}
