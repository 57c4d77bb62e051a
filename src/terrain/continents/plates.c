/* A plate is the Voronoi cell of a point that has a drift and a buoyancy. At any place, each pair
 * of nearby plates is a boundary: the difference of their distances says how far the place is from
 * it, and their drifts whether they meet or part. Belts, plateaus, trenches and ridges are humps at
 * set distances from the boundary. A thousandth of the world's side is 40 km. */
#include "terrain/continents/plates.h"

#include "base/hash.h"

#include <assert.h>
#include <math.h>

/* How much further away than the nearest a plate may be, and still count: for the blend of
 * buoyancy, and for a boundary. */
static const float BUOYANCY_REACH = 0.08f, BOUNDARY_REACH = 0.02f;

/* Of the speed at which plates close or open. Plates that only slide past each other still raise
 * low ranges. */
static const SmoothStep MEETING = {-0.25f, 0.8f}, PARTING = {0.1f, 0.9f};

/* Of the lower plate's buoyancy: from ocean floor that dives, to a continent that collides. */
static const SmoothStep COLLISION = {-0.2f, 0.5f};

/* Where a landform lies, inland from the boundary on the upper plate, and its half-width. */
typedef struct {
    float inland, radius;
} Strip;

static const Strip MAIN_RANGE = {0.004f, 0.0075f}, BACK_RANGE = {0.016f, 0.007f};
static const Strip PLATEAU = {0.011f, 0.019f}, TRENCH = {-0.005f, 0.004f};

/* The back range is this share of the main one's height, times BACK_RANGE_LEAST plus the collision.
 */
static const float BACK_RANGE_HEIGHT = 0.55f, BACK_RANGE_LEAST = 0.4f;

/* A plateau has this share of its height over diving ocean floor, and a collision adds the rest. */
static const float PLATEAU_LEAST = 0.35f, PLATEAU_FROM_COLLISION = 0.65f;

/* An ocean ridge's flanks reach this far. The valley along its crest is this wide and this deep a
 * share. */
static const float RIDGE_RADIUS = 0.03f, RIFT_RADIUS = 0.002f, RIFT_DEPTH = 0.45f;

/* Each plate takes the emptiest of this many random places, so that none is tiny. */
enum { CANDIDATES = 4 };

/* Plates keep away from the north and south edges. */
static const double NORTHERNMOST = 0.05, SOUTHERNMOST = 0.95;

/* Two plates in five are continents, and none is nearly neutral. */
enum { CONTINENTAL = 2, OUT_OF = 5 };
static const double LEAST_BUOYANCY = 0.4;

/* Keeps two plates at one place from dividing by 0. */
static const float LEAST_APART = 1e-6f;

static float wrapped(float x) {
    return x > 0.5f ? x - 1 : x < -0.5f ? x + 1 : x;
}

static float strip_at(Strip strip, float inland) {
    return hump(inland - strip.inland, strip.radius);
}

typedef struct {
    const MapPlate *plate;
    float east, south, distance;
} NearPlate;

/* The lighter plate rides over the other: mountains on its side, and a trench on the other. */
static void add_boundary(PlateForces *forces, const NearPlate *a, const NearPlate *b,
                         float nearest) {
    const NearPlate *over = a->plate->buoyancy > b->plate->buoyancy ? a : b;
    const NearPlate *under = over == a ? b : a;
    float east = over->east - under->east, south = over->south - under->south;
    float apart = sqrtf(east * east + south * south) + LEAST_APART;
    float closing = ((under->plate->drift_x - over->plate->drift_x) * east +
                     (under->plate->drift_y - over->plate->drift_y) * south) /
                    apart;
    float inland = (under->distance - over->distance) / 2;
    float share = hump(MIN(a->distance, b->distance) - nearest, BOUNDARY_REACH);
    float meeting = share * step_at(MEETING, closing), parting = share * step_at(PARTING, -closing);
    float collision = step_at(COLLISION, under->plate->buoyancy);
    float belt = strip_at(MAIN_RANGE, inland) +
                 BACK_RANGE_HEIGHT * strip_at(BACK_RANGE, inland) * (BACK_RANGE_LEAST + collision);
    float plateau =
        meeting * (PLATEAU_LEAST + PLATEAU_FROM_COLLISION * collision) * strip_at(PLATEAU, inland);
    float flank = MAX(1 - fabsf(inland) / RIDGE_RADIUS, 0);
    float ridge = parting * (flank * flank - RIFT_DEPTH * hump(inland, RIFT_RADIUS));
    forces->belt = MAX(forces->belt, meeting * belt);
    forces->plateau = MAX(forces->plateau, plateau);
    forces->trench = MAX(forces->trench, meeting * strip_at(TRENCH, inland));
    forces->rift = MAX(forces->rift, ridge);
}

static float squared_distance(float from_x, float from_y, float x, float y) {
    float east = fabsf(from_x - x), south = from_y - y;
    east = MIN(east, fabsf(1 - east));
    return east * east + south * south;
}

/* Writes each plate's squared distance from a place, and returns the least. */
static float measure_plates(const MapPlates *plates, float x, float y, float *squares) {
    float least = INFINITY;
    for (int i = 0; i < plates->count; i++) {
        squares[i] = squared_distance(plates->plates[i].x, plates->plates[i].y, x, y);
        least = MIN(least, squares[i]);
    }
    return least;
}

/* From the middle place to any other, a plate's distance and the nearest plate's each change by no
 * more than the distance between the two places. */
void map_plates_near(const MapPlates *plates, const float *xs, const float *ys, size_t count,
                     MapPlates *near) {
    const float rounding = 1e-4f;
    float x = xs[count / 2], y = ys[count / 2], spread = 0, squares[MAX_MAP_PLATES];
    for (size_t i = 0; i < count; i++)
        spread = MAX(spread, squared_distance(xs[i], ys[i], x, y));
    float reach = sqrtf(measure_plates(plates, x, y, squares)) + BUOYANCY_REACH +
                  2 * sqrtf(spread) + rounding;
    near->count = 0;
    for (int i = 0; i < plates->count; i++)
        if (squares[i] < reach * reach)
            near->plates[near->count++] = plates->plates[i];
}

PlateForces map_plates_at(const MapPlates *plates, float x, float y) {
    float squares[MAX_MAP_PLATES], least = measure_plates(plates, x, y, squares);
    float nearest = sqrtf(least), range = (nearest + BUOYANCY_REACH) * (nearest + BUOYANCY_REACH),
          total = 0;
    NearPlate near[MAX_MAP_PLATES];
    PlateForces forces = {0};
    for (int i = 0, count = 0; i < plates->count; i++) {
        if (squares[i] >= range)
            continue;
        const MapPlate *plate = &plates->plates[i];
        near[count] = (NearPlate){plate, wrapped(plate->x - x), plate->y - y, sqrtf(squares[i])};
        float weight = hump(near[count].distance - nearest, BUOYANCY_REACH);
        forces.buoyancy += weight * plate->buoyancy;
        total += weight;
        for (int other = 0; other < count; other++)
            if (MIN(near[other].distance, near[count].distance) < nearest + BOUNDARY_REACH)
                add_boundary(&forces, &near[other], &near[count], nearest);
        count++;
    }
    forces.buoyancy /= total;
    return forces;
}

void map_plates_place(MapPlates *plates, int count, uint64_t random) {
    assert(count <= MAX_MAP_PLATES);
    plates->count = count;
    for (int i = 0; i < count; i++) {
        MapPlate *plate = &plates->plates[i];
        float most_room = -1;
        for (int attempt = 0; attempt < CANDIDATES; attempt++) {
            float x = (float)random_between(&random, 0, 1);
            float y = (float)random_between(&random, NORTHERNMOST, SOUTHERNMOST);
            float room = INFINITY;
            for (const MapPlate *other = plates->plates; other < plate; other++) {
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
        plate->buoyancy =
            (float)random_between(&random, LEAST_BUOYANCY, 1) * (i % OUT_OF < CONTINENTAL ? 1 : -1);
    }
}
