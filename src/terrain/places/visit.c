/* A visit takes a glimpse of the ground round the lead, and moves to the sample that the landform's
 * judge likes best. It then settles on a summit or a floor among finer samples. Last, it reads that
 * one point at full detail, to be sure that the world gives it the landform and the climate. */
#include "terrain/places/visit.h"

#include "base/scratch.h"
#include "terrain/places/judges.h"
#include "terrain/portable_math.h"

/* A settling glimpse has this many samples to one of the judge's, and reaches as far each way. */
enum { SETTLING_STEPS = 8 };

/* An approach starts with this many samples to a cell, and makes them this much finer each time. */
enum { APPROACH_STEPS = 14 };

/* In a small region, a judge's samples are closer, so that there are at least this many across it.
 */
enum { LEAST_SAMPLES_ACROSS = 160 };

/* In ground metres: the landscape has no finer detail. */
static const float LEAST_SPACING = 1;

/* The share of its score that a place under ice loses, unless it is a summit. */
static const float ICE_PENALTY = 0.7f;

typedef struct {
    const World *world;
    const LandmarkQuery *query;
    Landform kind;
    const Criteria *criteria;
    Error *error;

    Position position; /* the best so far */
    float score;

    /* The last glimpse. It has climates only if the query names some, or for a fjord. */
    Glimpse glimpse;
    Grid grid;
    const float *climates;
    float shore_climate; /* of the land nearest to the best sample, or 0 */
} Visit;

static double ground_scale(const Visit *visit) {
    return visit->world->recipe.sphere ? sphere_ground_scale(visit->position.y) : 1;
}

/* Samples `reach` steps each way from the visit's position. */
static bool take_glimpse(Visit *visit, float spacing, int reach) {
    const int side = 2 * reach + 1;
    Sampling sampling = {visit->query->seed, spacing / ground_scale(visit), visit->error};
    int64_t step = units_from_metres(sampling.spacing);
    Position corner = {visit->position.x - reach * step, visit->position.y - reach * step};
    visit->grid = (Grid){corner, step, step, side, side};
    Samples samples = samples_on_grid(visit->grid);
    float *values = scratch_take(4 * samples.count, sizeof *values, visit->error);
    if (!values)
        return false;
    float **channels = samples.channels;
    channels[CHANNEL_LANDFORM] = values + samples.count;
    if (visit->criteria->needs_water)
        channels[CHANNEL_WATER] = values + 2 * samples.count;
    if (visit->query->climates != ANY_CLIMATE || visit->kind == LANDFORM_FJORD)
        channels[CHANNEL_CLIMATE] = values + 3 * samples.count;
    visit->glimpse =
        (Glimpse){side, spacing, values, channels[CHANNEL_LANDFORM], channels[CHANNEL_WATER]};
    visit->climates = channels[CHANNEL_CLIMATE];
    return world_sample(visit->world, &sampling, &samples, values);
}

static float nearest_land_climate(const Visit *visit, int at) {
    const int side = visit->glimpse.side;
    int nearest = 2 * side * side;
    float climate = 0;
    for (int i = 0; visit->climates && i < side * side; i++) {
        int east = i % side - at % side, south = i / side - at / side;
        if (visit->glimpse.heights[i] > 0 && east * east + south * south < nearest) {
            nearest = east * east + south * south;
            climate = visit->climates[i];
        }
    }
    return climate;
}

/* The sea has no climate of its own, so it passes for now. */
static bool is_in_climate(const Visit *visit, int at) {
    return !visit->climates || visit->glimpse.heights[at] <= 0 ||
           climate_set_has(visit->query->climates, visit->climates[at]);
}

static bool is_of_kind(const Visit *visit, int at) {
    return visit->glimpse.landforms[at] == (float)visit->kind;
}

static void move_to(Visit *visit, int at) {
    visit->position =
        grid_position(&visit->grid, at % visit->glimpse.side, at / visit->glimpse.side);
    visit->position.x = wrap_x(visit->position.x);
}

/* Moves to the best sample within `choice` steps, and leaves its score. */
static bool choose(Visit *visit, Judge *judge, float spacing, int choice) {
    if (!take_glimpse(visit, spacing, choice + JUDGE_REACH))
        return false;
    const int side = visit->glimpse.side;
    const bool is_approach = judge == visit->criteria->approach;
    int best = side * side / 2;
    visit->score = 0;
    for (int y = JUDGE_REACH; y < side - JUDGE_REACH; y++)
        for (int at = y * side + JUDGE_REACH; at < (y + 1) * side - JUDGE_REACH; at++) {
            if (!is_in_climate(visit, at) || !(is_approach || is_of_kind(visit, at)))
                continue;
            float score = judge(&visit->glimpse, at);
            if (score > visit->score)
                visit->score = score, best = at;
        }
    visit->shore_climate = nearest_land_climate(visit, best);
    move_to(visit, best);
    return true;
}

static bool settle(Visit *visit, float spacing) {
    if (visit->criteria->settling == SETTLE_NOT)
        return true;
    if (!take_glimpse(visit, spacing / SETTLING_STEPS, SETTLING_STEPS))
        return false;
    const float up = visit->criteria->settling == SETTLE_HIGHEST ? 1 : -1;
    const float *heights = visit->glimpse.heights;
    const int count = visit->glimpse.side * visit->glimpse.side;
    int best = count / 2;
    for (int at = 0; at < count; at++)
        if (is_of_kind(visit, at) && is_in_climate(visit, at) &&
            up * heights[at] > up * heights[best])
            best = at;
    move_to(visit, best);
    return true;
}

static bool confirm(const Visit *visit, float span, Landmark *landmark) {
    float height, landform, climate, ice;
    Samples samples = samples_at_points(&visit->position, 1);
    samples.channels[CHANNEL_LANDFORM] = &landform;
    samples.channels[CHANNEL_CLIMATE] = &climate;
    samples.channels[CHANNEL_ICE] = &ice;
    if (!world_sample(visit->world, &(Sampling){visit->query->seed, 0, visit->error}, &samples,
                      &height))
        return false;
    if (height <= 0 && visit->shore_climate > 0)
        climate = visit->shore_climate;
    if (landform != (float)visit->kind || (height <= 0) != (visit->kind == LANDFORM_FJORD) ||
        !climate_set_has(visit->query->climates, climate) || visit->position.y < 0 ||
        visit->position.y >= WORLD_UNITS)
        return true;
    float score = visit->score;
    if (visit->criteria->settling != SETTLE_HIGHEST)
        score *= 1 - ICE_PENALTY * ice;
    int zoom = (int)rint(portable_log2(2 * WORLD_METRES * ground_scale(visit) / span));
    *landmark = (Landmark){visit->position,          visit->kind, (int)climate,
                           CLAMP(zoom, 0, MAX_ZOOM), height,      score / (score + 1)};
    return true;
}

bool visit_lead(const World *world, const LandmarkQuery *query, Landform kind, const Lead *lead,
                Landmark *landmark, Error *error) {
    const Criteria *criteria = &CRITERIA[kind];
    Visit visit = {world, query, kind, criteria, error, lead->position, .score = 1};
    float spacing = criteria->spacing < 1 ? criteria->spacing * lead->size : criteria->spacing;
    if (lead->size == 0)
        spacing = MIN(spacing, lead->region / LEAST_SAMPLES_ACROSS);
    spacing = MAX(spacing, LEAST_SPACING);
    *landmark = (Landmark){0};

    float coarse = lead->cell / APPROACH_STEPS;
    while (criteria->approach && visit.score > 0) {
        if (!choose(&visit, criteria->approach, MAX(coarse, 4 * spacing), APPROACH_STEPS + 2))
            return false;
        if (coarse <= APPROACH_STEPS * spacing)
            break;
        coarse /= APPROACH_STEPS;
    }
    if (visit.score > 0 && !choose(&visit, criteria->judge, spacing, criteria->choice))
        return false;
    return visit.score <= 0 ||
           (settle(&visit, spacing) &&
            confirm(&visit, MIN(criteria->span * spacing, lead->region), landmark));
}
