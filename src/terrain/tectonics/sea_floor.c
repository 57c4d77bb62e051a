/* Each place belongs to the plate of the nearest continent, or to one of a few ocean plates in the
 * emptiest seas. Ridges run where plates meet, so they lie midway between continents and echo their
 * coasts. The floor's age is its distance from a ridge, and it sinks with the square root of its
 * age as it cools.
 *
 * Two plates part along the circles round one pole. The floor is cut into strips along those
 * circles, and each strip is shifted along itself. That steps the ridge, and leaves a fracture zone
 * between every two strips. */
#include "terrain/tectonics/sea_floor.h"

#include "base/scratch.h"

static const float RIDGE_METRES = -2650, OLDEST_METRES = -5600;
static const float OLDEST_KM = 3300; /* from a ridge, where the floor stops sinking */
static const float STRIP_KM = 420, SHIFT_KM = 170, FRACTURE_METRES = 420;

static const SolidNoise SWELLS = {5200, 4, 0.6f, false}, HILLS = {330, 3, 0.8f, false};

typedef struct {
    Globe globe;
    GlobeMark *cells; /* the nearest ridge, labelled with its two plates */
    float *distances;
    Vector3 middles[2 * MAX_PLATES];
    int plate_count;
} Ridges;

/* Each ocean plate starts from the place furthest from the continents and from the others. */
static void seed_plates(Ridges *ridges, const Drift *drift, const Globe *coarse, int plates) {
    const Globe *globe = &ridges->globe;
    for (int row = 0, i = 0; row < globe->rows; row++) {
        for (int column = 0; column < globe->columns; column++, i++) {
            int cell = 2 * (row * coarse->columns + column);
            int owner = (int)drift->owner[cell];
            bool large = owner >= 0 && (owner == 0 || drift->continents[owner].area > 0.008f);
            ridges->cells[i] = (GlobeMark){globe_point(globe, column, row), large ? owner : -1};
            ridges->distances[i] = -drift->margin[cell];
        }
    }
    for (int i = 0; i < drift->continent_count; i++)
        ridges->middles[ridges->plate_count++] = drift->continents[i].middle;
    for (int plate = 0; plate < MAX(plates / 5, 1); plate++) {
        size_t furthest = 0;
        for (size_t i = 0; i < globe->count; i++)
            furthest = ridges->distances[i] > ridges->distances[furthest] ? i : furthest;
        Vector3 middle = ridges->cells[furthest].at;
        ridges->cells[furthest].label = ridges->plate_count;
        ridges->middles[ridges->plate_count++] = middle;
        for (size_t i = 0; i < globe->count; i++)
            ridges->distances[i] =
                MIN(ridges->distances[i], 0.6f * vector_distance(ridges->cells[i].at, middle));
    }
}

static void find_ridges(Ridges *ridges) {
    const Globe *globe = &ridges->globe;
    GlobeMark *cells = ridges->cells;
    globe_spread(globe, cells);
    for (size_t i = 0; i < globe->count; i++)
        ridges->distances[i] = (float)cells[i].label;
    for (int row = 0, i = 0; row < globe->rows; row++) {
        for (int column = 0; column < globe->columns; column++, i++) {
            int own = (int)ridges->distances[i];
            int east = (int)ridges->distances[column + 1 < globe->columns ? i + 1 : i - column];
            int south = (int)ridges->distances[row + 1 < globe->rows ? i + globe->columns : i];
            int other = east != own ? east : south;
            int label = MIN(own, other) * ridges->plate_count + MAX(own, other);
            cells[i] = (GlobeMark){globe_point(globe, column, row), other == own ? -1 : label};
        }
    }
    globe_spread(globe, cells);
    for (int row = 0, i = 0; row < globe->rows; row++)
        for (int column = 0; column < globe->columns; column++, i++)
            ridges->distances[i] = vector_distance(cells[i].at, globe_point(globe, column, row));
    globe_blur(globe, ridges->distances, 60);
}

/* `sway` bends the strips, in km. */
static float floor_at(const Ridges *ridges, int label, Vector3 pole, Vector3 at, float sway,
                      float distance, uint64_t key) {
    /* Strips narrow and widen in turn. */
    float across = (vector_dot(at, pole) + sway) * (1 / STRIP_KM);
    float slow = across * 0.37f - floorf(across * 0.37f);
    across += 1.1f * fabsf(slow - 0.5f);
    float strip = floorf(across), within = across - strip - 0.5f;
    uint64_t hash = hash_mix(key + (uint64_t)label * 1024 + (uint64_t)(int64_t)strip);
    float young = ease(distance, 2600, 400), edge = ease(fabsf(within), 0.3f, 0.5f);
    if (young > 0) {
        float shift = ((float)(hash & 1023) * (1 / 512.0f) - 1) * SHIFT_KM * young / PLANET_KM;
        Vector3 moved = vector_plus(at, vector_cross(pole, at), shift);
        moved = vector_plus(moved, pole, -0.6f * within * STRIP_KM * young);
        distance = globe_read(&ridges->globe, ridges->distances, moved);
    }
    float age = MIN(MAX(distance - 50, 0) * (1 / OLDEST_KM), 1);
    return mix(RIDGE_METRES, OLDEST_METRES, sqrtf(age) * (1.25f - 0.25f * age)) -
           FRACTURE_METRES * edge * young * (float)(hash >> 10 & 255) * (1 / 255.0f);
}

bool sea_floor_add(const Drift *drift, const Globe *coarse, const Globe *fine, uint64_t key,
                   int plates, float *floor, Error *error) {
    ScratchMark mark = scratch_mark();
    Ridges ridges = {.plate_count = 0};
    globe_init(&ridges.globe, coarse->columns / 2);
    ridges.cells = scratch_take(ridges.globe.count, sizeof *ridges.cells, error);
    ridges.distances = ridges.cells ? globe_raster(&ridges.globe, 0, error) : NULL;
    if (!ridges.distances)
        return false;
    seed_plates(&ridges, drift, coarse, plates);
    find_ridges(&ridges);

    PointBatch batch;
    float swells[BATCH_POINTS], hills[BATCH_POINTS];
    for (int row = 0; row < fine->rows; row++) {
        globe_row(fine, row, &batch);
        SIMD_CALL(batch_noise)(&batch, &SWELLS, hash_combine(key, 0), swells);
        SIMD_CALL(batch_noise)(&batch, &HILLS, hash_combine(key, 1), hills);
        int label = -1;
        Vector3 pole = {0, 0, 1};
        for (int i = 0; i < batch.count; i++) {
            int cell = row / 4 * ridges.globe.columns + i / 4;
            if (ridges.cells[cell].label != label && ridges.cells[cell].label >= 0) {
                label = ridges.cells[cell].label;
                pole = vector_unit(vector_cross(ridges.middles[label / ridges.plate_count],
                                                ridges.middles[label % ridges.plate_count]));
            }
            float height = floor_at(&ridges, label, pole, batch_point(&batch, i), 25 * swells[i],
                                    ridges.distances[cell], key);
            float plateau = ease(swells[i] + 0.1f * hills[i], 1.5f, 2.3f);
            float seamount = ease(hills[i] + 0.35f * swells[i], 2.3f, 3.8f);
            floor[batch.cells[i]] +=
                height + 200 * swells[i] + 75 * hills[i] + 1500 * plateau + 2000 * seamount;
        }
    }
    scratch_release(mark);
    return true;
}
