/* A visit takes a glimpse of the ground round the lead, and moves to the sample that the landform's
 * judge likes best. To confirm it, it settles on a summit, a floor or a face among finer samples,
 * and reads that one point at full detail, to be sure that the world gives it the landform and the
 * climate.
 */
#include "terrain/places/visit.h"

#include "base/scratch.h"
#include "terrain/places/judges.h"
#include "terrain/portable_math.h"

/* A settling glimpse has this many samples to one of the judge's, and reaches as far each way. */
enum { SETTLING_STEPS = 8 };

/* An approach starts with this many samples to a cell, and makes them this much finer each time. */
enum { APPROACH_STEPS = 16 };

/* In a small region a judge's samples are closer, so that at least this many lie across it. */
enum { LEAST_SAMPLES_ACROSS = 160 };

/* In ground metres: the landscape has no finer detail. */
static const float LEAST_SPACING = 1;

/* A glimpse leaves out detail under this many of its samples, which halves its cost. */
static const double GLIMPSE_BLUR = 1.35;

/* The share of its score that a place under ice loses, unless it is a summit. */
static const float ICE_PENALTY = 0.7f;

typedef struct {
    const Quest *quest;
    Error *error;
    Sighting best;

    /* The last glimpse. Its channels are NULL where they were not asked for. */
    Glimpse glimpse;
    Samples samples;
} Visit;

static double ground_scale(const Visit *visit) {
    return visit->quest->world->recipe.sphere ? sphere_ground_scale(visit->best.position.y) : 1;
}

/* The ground metres between the samples that the landform's judge reads. */
static float judging_spacing(Landform kind, const Lead *lead) {
    const Criteria *criteria = &CRITERIA[kind];
    float spacing = criteria->steps_in_size
                        ? lead->size / criteria->steps_in_size
                        : MIN(criteria->spacing, lead->region / LEAST_SAMPLES_ACROSS);
    return MAX(spacing, LEAST_SPACING);
}

/* Samples `reach` steps each way from the best position, with the landform and other channels. */
static bool take_glimpse(Visit *visit, float spacing, int reach, ChannelSet channels) {
    const LandmarkQuery *query = visit->quest->query;
    const int side = 2 * reach + 1;
    const double metres = spacing / ground_scale(visit);
    const int64_t step = units_from_metres(metres);
    const Position middle = visit->best.position;
    Samples *samples = &visit->samples;
    *samples = samples_on_grid(
        (Grid){{middle.x - reach * step, middle.y - reach * step}, step, step, side, side});

    channels |= CHANNEL_BIT(CHANNEL_LANDFORM);
    if (query->climates != ANY_CLIMATE)
        channels |= CHANNEL_BIT(CHANNEL_CLIMATE);
    for (Channel channel = 0; channel < CHANNEL_COUNT; channel++)
        if (channels & CHANNEL_BIT(channel) && !(samples->channels[channel] = scratch_take(
                                                     samples->count, sizeof(float), visit->error)))
            return false;
    float *heights = scratch_take(samples->count, sizeof *heights, visit->error);
    visit->glimpse = (Glimpse){side, spacing, heights, samples->channels[CHANNEL_LANDFORM],
                               samples->channels[CHANNEL_WATER]};
    Sampling sampling = {query->seed, GLIMPSE_BLUR * metres, visit->error};
    return heights && world_sample(visit->quest->world, &sampling, samples, heights);
}

static float nearest_land_climate(const Visit *visit, int at) {
    const int side = visit->glimpse.side;
    int nearest = 2 * side * side;
    float climate = 0;
    for (int i = 0; i < side * side; i++) {
        int east = i % side - at % side, south = i / side - at / side;
        if (visit->glimpse.heights[i] > 0 && east * east + south * south < nearest) {
            nearest = east * east + south * south;
            climate = visit->samples.channels[CHANNEL_CLIMATE][i];
        }
    }
    return climate;
}

/* The sea has no climate of its own, so it passes until it is confirmed. */
static bool is_in_climate(const Visit *visit, int at) {
    const float *climates = visit->samples.channels[CHANNEL_CLIMATE];
    return !climates || visit->glimpse.heights[at] <= 0 ||
           climate_set_has(visit->quest->query->climates, climates[at]);
}

static bool is_of_kind(const Visit *visit, int at) {
    return visit->glimpse.landforms[at] == (float)visit->quest->kind;
}

static void move_to(Visit *visit, int at) {
    visit->best.position = samples_position(&visit->samples, (size_t)at);
    visit->best.position.x = wrap_x(visit->best.position.x);
}

/* Moves to the sample of the last glimpse that a judge likes best, and gives its index. */
static int choose(Visit *visit, Judge *judge, bool must_be_of_kind) {
    const int side = visit->glimpse.side;
    const float *ice = visit->samples.channels[CHANNEL_ICE];
    int best = side * side / 2;
    visit->best.score = 0;
    for (int y = JUDGE_REACH; y < side - JUDGE_REACH; y++)
        for (int at = y * side + JUDGE_REACH; at < (y + 1) * side - JUDGE_REACH; at++) {
            if (!is_in_climate(visit, at) || (must_be_of_kind && !is_of_kind(visit, at)))
                continue;
            float score = judge(&visit->glimpse, at) * (ice ? 1 - ICE_PENALTY * ice[at] : 1);
            if (score > visit->best.score) {
                visit->best.score = score;
                best = at;
            }
        }
    move_to(visit, best);
    return best;
}

/* Ends within the judge's choice of what it looks for, or with a score of 0. */
static bool approach(Visit *visit, float cell, float spacing) {
    const Criteria *criteria = &CRITERIA[visit->quest->kind];
    const float last = spacing * (float)criteria->choice;
    float coarse = cell;
    do {
        coarse = MAX(coarse / APPROACH_STEPS, last / 2);
        if (!take_glimpse(visit, coarse, APPROACH_STEPS + JUDGE_REACH, 0))
            return false;
        choose(visit, criteria->approach, false);
    } while (visit->best.score > 0 && coarse > last);
    return true;
}

bool visit_lead(const Quest *quest, const Lead *lead, Sighting *sighting, Error *error) {
    const Criteria *criteria = &CRITERIA[quest->kind];
    const float spacing = judging_spacing(quest->kind, lead);
    const bool is_in_sea = quest->kind == LANDFORM_FJORD;
    Visit visit = {quest, error, .best = {lead->position, .score = 1}};
    if (criteria->approach && !approach(&visit, lead->cell, spacing))
        return false;
    if (visit.best.score > 0) {
        ChannelSet channels = criteria->needs_water ? CHANNEL_BIT(CHANNEL_WATER) : 0;
        channels |= criteria->settling != SETTLE_HIGHEST ? CHANNEL_BIT(CHANNEL_ICE) : 0;
        channels |= is_in_sea ? CHANNEL_BIT(CHANNEL_CLIMATE) : 0;
        if (!take_glimpse(&visit, spacing, criteria->choice + JUDGE_REACH, channels))
            return false;
        int best = choose(&visit, criteria->judge, true);
        visit.best.shore_climate = is_in_sea ? nearest_land_climate(&visit, best) : 0;
    }
    *sighting = visit.best;
    return true;
}

/* How well a sample that is not on the glimpse's edge suits a settling. */
static float fitness(const Glimpse *glimpse, Settling settling, int at) {
    const float *height = glimpse->heights + at;
    if (settling != SETTLE_STEEPEST)
        return settling == SETTLE_HIGHEST ? *height : -*height;
    float east = height[1] - height[-1], south = height[glimpse->side] - height[-glimpse->side];
    return *height > 0 ? east * east + south * south : 0;
}

static bool settle(Visit *visit, float spacing) {
    const Settling settling = CRITERIA[visit->quest->kind].settling;
    if (settling == SETTLE_NOT)
        return true;
    if (!take_glimpse(visit, spacing / SETTLING_STEPS, SETTLING_STEPS + 1, 0))
        return false;
    const int side = visit->glimpse.side;
    int best = side * side / 2;
    float most = -INFINITY;
    for (int y = 1; y < side - 1; y++)
        for (int at = y * side + 1; at < (y + 1) * side - 1; at++) {
            float own = fitness(&visit->glimpse, settling, at);
            if (own > most && is_of_kind(visit, at) && is_in_climate(visit, at)) {
                most = own;
                best = at;
            }
        }
    move_to(visit, best);
    return true;
}

bool visit_confirm(const Quest *quest, const Lead *lead, const Sighting *sighting,
                   Landmark *landmark, Error *error) {
    const float spacing = judging_spacing(quest->kind, lead);
    Visit visit = {quest, error, .best = *sighting};
    const Position *position = &visit.best.position;
    float height, landform, climate;
    Samples point = samples_at_points(position, 1);
    point.channels[CHANNEL_LANDFORM] = &landform;
    point.channels[CHANNEL_CLIMATE] = &climate;
    *landmark = (Landmark){0};
    if (!settle(&visit, spacing) ||
        !world_sample(quest->world, &(Sampling){quest->query->seed, 0, error}, &point, &height))
        return false;

    const bool is_in_sea = quest->kind == LANDFORM_FJORD;
    climate = is_in_sea ? sighting->shore_climate : climate;
    if (landform != (float)quest->kind || (height <= 0) != is_in_sea ||
        !climate_set_has(quest->query->climates, climate) || position->y < 0 ||
        position->y >= WORLD_UNITS)
        return true;
    double span = MIN(CRITERIA[quest->kind].span * spacing, lead->region) / ground_scale(&visit);
    int zoom = (int)rint(portable_log2(2 * WORLD_METRES / span));
    *landmark = (Landmark){*position, quest->kind,    (int)climate, CLAMP(zoom, 0, MAX_ZOOM),
                           height,    sighting->score};
    return true;
}
