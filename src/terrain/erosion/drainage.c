/* Each pass routes every cell to the sea (levels/routing.h), adds up the catchments, and lowers the
 * streams by one implicit step of the stream-power law (Braun and Willett, 2013): a stream cuts in
 * step with its slope and with the root of its catchment. The next pass routes over the result, so
 * that large valleys capture their neighbours. */
#include "terrain/erosion/drainage.h"

#include <stdlib.h>

enum { PASSES = 3 };

/* The stream-power law's factor. With it, a stream of one cell keeps about 60% of its height above
 * the next, and one of 10,000 cells under 2%. */
static const float ERODIBILITY = 0.6f;

/* The gentlest slope of a stream of one cell. Larger rivers may be flatter, but none is level. */
static const double LEAST_SLOPE = 2e-4;

/* In metres. Rivers run on to between these depths, so that their mouths are drowned. */
static const float DEEPEST_MOUTH = -160, SHALLOWEST_MOUTH = -2;

/* In metres. A drowned bed climbs at least this much a cell until it is just above the sea, so a
 * drowned valley is short, however large its river. */
static const float DROWNED_CLIMB = 70, ABOVE_THE_SEA = 1;

/* Later passes route over this mix of the input and the beds cut so far. */
static const float GROUND_SHARE = 0.3f, BED_SHARE = 0.7f;

/* Noise keeps streams on a smooth slope from running side by side. It is a share of the height,
 * and on low plains a slope over one cell. */
static const float HEIGHT_JITTER = 0.08f;
static const double SLOPE_JITTER = 3e-4;

typedef enum { DRY, SILTED, UNDER_WATER } Hollow;

typedef struct {
    Drainage *drainage;
    const Erosion *erosion;
    const float *ground;
    size_t cells;
    bool *is_sea;
    float *surface; /* what a pass routes over */
    uint8_t *hollow;
    RoutingOrder order;
} DrainageSolver;

static void accumulate(const DrainageSolver *solver) {
    const Routing *routing = &solver->drainage->routing;
    float *catchment = solver->drainage->catchment;
    for (size_t cell = 0; cell < solver->cells; cell++)
        catchment[cell] = 1;
    for (size_t i = solver->order.count; i-- > 0;) {
        int cell = solver->order.cells[i], direction = routing->direction[cell];
        if (direction != OUTLET)
            catchment[routing_neighbour(routing, cell, direction)] += catchment[cell];
    }
}

/* Ground below the next cell's bed is a hollow. Its first cell draws whether it holds water, and
 * those upstream follow. */
static Hollow hollow_kind(const DrainageSolver *solver, int cell, int next) {
    const Drainage *drainage = solver->drainage;
    if (solver->ground[cell] >= drainage->bed[next])
        return DRY;
    if (solver->hollow[next] != DRY)
        return solver->hollow[next];
    double chance = hash_to_unit(hash_combine(drainage->routing.key, (uint64_t)cell));
    return chance < solver->erosion->lakes ? UNDER_WATER : SILTED;
}

static void incise(const DrainageSolver *solver) {
    Drainage *drainage = solver->drainage;
    const Routing *routing = &drainage->routing;
    float least_drop = (float)(LEAST_SLOPE * pixel_metres(solver->erosion->base_level));
    for (size_t i = 0; i < solver->order.count; i++) {
        int cell = solver->order.cells[i], direction = routing->direction[cell];
        float ground = solver->ground[cell];
        if (direction == OUTLET) {
            drainage->bed[cell] = ground;
            solver->hollow[cell] = DRY;
            continue;
        }
        int next = routing_neighbour(routing, cell, direction);
        float length = routing_link_length(routing, cell, next, direction);
        float discharge = sqrtf(drainage->catchment[cell]), below = drainage->bed[next];
        float power = ERODIBILITY * solver->erosion->incision * discharge / length;
        float rise = (ground - below) / (1 + power);
        solver->hollow[cell] = hollow_kind(solver, cell, next);
        if (solver->hollow[cell] == UNDER_WATER)
            drainage->bed[cell] = below;
        else if (below < SHALLOWEST_MOUTH)
            drainage->bed[cell] = MAX(below + rise, MIN(below + DROWNED_CLIMB, ABOVE_THE_SEA));
        else
            drainage->bed[cell] = below + MAX(rise, least_drop * length / sqrtf(discharge));
    }
}

static void prepare_surface(const DrainageSolver *solver, int pass) {
    const Drainage *drainage = solver->drainage;
    uint64_t key = hash_combine(drainage->routing.key, UINT64_MAX - 1);
    float jitter = (float)(SLOPE_JITTER * pixel_metres(solver->erosion->base_level));
    for (size_t cell = 0; cell < solver->cells; cell++) {
        float ground = MAX(solver->ground[cell], 0), bed = MAX(drainage->bed[cell], 0);
        float noise = (float)hash_to_unit(hash_mix(key + cell));
        float height = pass == 0 ? ground : GROUND_SHARE * ground + BED_SHARE * bed;
        solver->surface[cell] =
            ground > 0 ? height * (1 + HEIGHT_JITTER * noise) + jitter * noise : 0;
    }
}

static bool solve(DrainageSolver *solver, bool *flooded, Error *error) {
    Drainage *drainage = solver->drainage;
    for (size_t cell = 0; cell < solver->cells; cell++) {
        solver->is_sea[cell] = solver->ground[cell] <= 0;
        drainage->bed[cell] = CLAMP(solver->ground[cell], DEEPEST_MOUTH, SHALLOWEST_MOUTH);
    }
    for (int pass = 0; pass < PASSES; pass++) {
        prepare_surface(solver, pass);
        if (!routing_solve(&drainage->routing, solver->surface, solver->is_sea, &solver->order,
                           error))
            return false;
        accumulate(solver);
        incise(solver);
    }
    routing_find_inflows(&drainage->routing, &solver->order, drainage->catchment);
    for (size_t cell = 0; cell < solver->cells; cell++)
        flooded[cell] = solver->hollow[cell] == UNDER_WATER;
    return true;
}

bool drainage_solve(Drainage *drainage, const Erosion *erosion, const float *ground, bool *flooded,
                    Error *error) {
    size_t cells = (size_t)drainage->routing.width * (size_t)drainage->routing.height;
    DrainageSolver solver = {drainage, erosion, ground, .cells = cells};
    bool ok = (solver.is_sea = allocate(cells, sizeof(bool), error)) &&
              (solver.surface = allocate(cells, sizeof(float), error)) &&
              (solver.order.cells = allocate(cells, sizeof(int), error)) &&
              (solver.hollow = allocate(cells, 1, error)) && solve(&solver, flooded, error);
    free(solver.is_sea);
    free(solver.surface);
    free(solver.order.cells);
    free(solver.hollow);
    return ok;
}
