/* A rule's places (layers/places.h) are tried in blocks. Each test thins a block out before the
 * next, the cheapest first: the density, the climate, the ground, the cover, and last the water at
 * full detail. Nothing about a place depends on the tile that asks, so every zoom agrees. */
#include "layers/items.h"

#include "base/budget.h"
#include "base/scratch.h"
#include "ground/surface.h"
#include "layers/block_ground.h"
#include "layers/places.h"
#include "terrain/cover.h"
#include "terrain/cover/textures.h"

#include <assert.h>

/* Places are tried in square blocks, since neighbours share most of the work of eroded ground. */
enum { BLOCK = 128, BATCH = BLOCK * BLOCK };
/* A rule stands on the vertex grid of this many cells across a tile of its first zoom. A finer one
 * would make such a tile cost more than any raster. The climate changes slowly, and needs fewer. */
enum { GROUND_CELLS = 1024, CLIMATE_CELLS = 128 };
enum { DRAW_DENSITY, DRAW_ROTATION, DRAW_SCALE, DRAW_CLIMATE, DRAW_COVER };

/* Within this many degrees C, or this share of the rainfall, of a rule's limit, its items thin out.
 * So one kind gives way to the next without a line. */
static const double TEMPERATURE_FRINGE = 3, RAINFALL_FRINGE = 0.25;

/* A place is near water if it shows at this many of the rule's steps, or if the ground is under
 * this many metres high. A step of over the third number may miss a stream altogether. */
enum { SHORE_STEPS = 4 };
static const double SHORE_HEIGHT = 2, STREAM_STEP_METRES = 3;

typedef struct {
    const Scene *scene;
    const ItemRule *rule;
    Places places;
    FeatureSink *sink;
    Error *error;
    const KitBlock *block; /* the ground on the scene's grid, where the caller brings it */

    /* Places that are still in the running. */
    size_t count;
    Position positions[BATCH];
    uint64_t squares[BATCH];
    Ground ground[BATCH];
    float chances[BATCH];
    Position doubted[BATCH];
    float values[COVER_COUNT][BATCH]; /* what a test samples */
} Scatter;

static double draw(const Scatter *scatter, size_t index, int purpose) {
    uint64_t hash = hash_combine(scatter->places.key, scatter->squares[index]);
    return hash_to_unit(hash_combine(hash, (uint64_t)purpose));
}

/* Keeps each place with its chance. */
static void thin(Scatter *scatter, int purpose) {
    size_t kept = 0;
    for (size_t i = 0; i < scatter->count; i++)
        if (scatter->chances[i] >= 1 || draw(scatter, i, purpose) < scatter->chances[i]) {
            scatter->positions[kept] = scatter->positions[i];
            scatter->squares[kept] = scatter->squares[i];
            scatter->ground[kept++].height = scatter->ground[i].height;
        }
    scatter->count = kept;
}

static Sampling sampling_at(const Scatter *scatter, int64_t step) {
    return (Sampling){scatter->scene->options.seed, metres_from_units(step), scatter->error};
}

static Samples running_places(const Scatter *scatter) {
    return samples_at_points(scatter->positions, scatter->count);
}

static bool thin_by_density(Scatter *scatter, int64_t step) {
    if (!scatter->rule->density || !scatter->count)
        return true;
    Sampling sampling = sampling_at(scatter, step);
    Samples samples = running_places(scatter);
    if (!node_sample(scatter->rule->density, &sampling, &samples, scatter->chances))
        return false;
    thin(scatter, DRAW_DENSITY);
    return true;
}

/* 0 outside the span, rising to 1 over a fringe inside each end. */
static double chance_within(const double span[2], double value, double low_fringe,
                            double high_fringe) {
    return (low_fringe > 0 ? CLAMP((value - span[0]) / low_fringe, 0, 1) : 1) *
           (high_fringe > 0 ? CLAMP((span[1] - value) / high_fringe, 0, 1) : 0);
}

static bool thin_by_climate(Scatter *scatter) {
    const ItemRule *rule = scatter->rule;
    if (!rule->follows_climate || !scatter->count)
        return true;
    Sampling sampling = sampling_at(scatter, vertex_step(rule->min_zoom, CLIMATE_CELLS));
    Samples samples = running_places(scatter);
    const float *temperature = samples.channels[CHANNEL_TEMPERATURE] = scatter->values[0];
    const float *rainfall = samples.channels[CHANNEL_RAINFALL] = scatter->values[1];
    if (!world_sample(scatter->scene->world, &sampling, &samples, scatter->values[2]))
        return false;
    for (size_t i = 0; i < scatter->count; i++)
        scatter->chances[i] =
            (float)(chance_within(rule->temperature, temperature[i], TEMPERATURE_FRINGE,
                                  TEMPERATURE_FRINGE) *
                    chance_within(rule->rainfall, rainfall[i], rule->rainfall[0] * RAINFALL_FRINGE,
                                  rule->rainfall[1] * RAINFALL_FRINGE));
    thin(scatter, DRAW_CLIMATE);
    return true;
}

static bool thin_by_cover(Scatter *scatter, int64_t step) {
    const ItemRule *rule = scatter->rule;
    if (!rule->follows_cover)
        return true;
    Sampling sampling = sampling_at(scatter, step);
    Samples samples = running_places(scatter);
    float *weights[COVER_COUNT];
    for (int kind = 0; kind < COVER_COUNT; kind++)
        weights[kind] = scatter->values[kind];
    if (!cover_sample(scatter->scene->world, &sampling, &samples, step, weights))
        return false;
    for (size_t i = 0; i < scatter->count; i++) {
        scatter->chances[i] = 0;
        for (int kind = 0; kind < COVER_COUNT; kind++)
            scatter->chances[i] += rule->cover[kind] * weights[kind][i];
    }
    thin(scatter, DRAW_COVER);
    return true;
}

/* Only a rule that asks for heights below sea level gets any in the sea. */
static bool is_dry(const ItemRule *rule, float height, float water) {
    return water == 0 && (height > 0 || rule->height[0] < 0);
}

static bool suits(const ItemRule *rule, const Ground *ground) {
    double slope = ground_slope(ground);
    return is_dry(rule, ground->lowest, ground->water) && ground->height >= rule->height[0] &&
           ground->height <= rule->height[1] && slope >= rule->slope[0] && slope <= rule->slope[1];
}

/* Sets each chance to 0 where the place may be near water, and else to 1. */
static bool doubt_shores(Scatter *scatter, int64_t step) {
    Sampling sampling = sampling_at(scatter, step * SHORE_STEPS);
    Samples samples = running_places(scatter);
    float *heights = scatter->values[0];
    const float *water = samples.channels[CHANNEL_WATER] = scatter->values[1];
    if (!world_sample(scatter->scene->world, &sampling, &samples, heights))
        return false;
    bool sees_streams = metres_from_units(step) <= STREAM_STEP_METRES;
    for (size_t i = 0; i < scatter->count; i++)
        scatter->chances[i] =
            sees_streams && water[i] == 0 && scatter->ground[i].height > SHORE_HEIGHT;
    return true;
}

/* A landscape's streams and shores are finer than the rule's grid. Full detail is dear, so only the
 * places near them are tried at it. */
static bool thin_by_finest_water(Scatter *scatter, int64_t step) {
    if (!world_has_climate(scatter->scene->world) || !scatter->count)
        return true;
    if (!doubt_shores(scatter, step))
        return false;
    Samples samples = samples_at_points(scatter->doubted, 0);
    for (size_t i = 0; i < scatter->count; i++)
        if (scatter->chances[i] == 0)
            scatter->doubted[samples.count++] = scatter->positions[i];
    Sampling sampling = sampling_at(scatter, 0);
    float *heights = scatter->values[0];
    const float *depths = samples.channels[CHANNEL_DEPTH] = scatter->values[1];
    if (!world_sample(scatter->scene->world, &sampling, &samples, heights))
        return false;
    for (size_t i = 0; i < scatter->count; i++)
        if (scatter->chances[i] == 0)
            scatter->chances[i] = is_dry(scatter->rule, *heights++, *depths++);
    thin(scatter, DRAW_DENSITY);
    return true;
}

static bool stand_on(Scatter *scatter, int64_t step, Detail detail) {
    const Scene *scene = scatter->scene;
    Surface surface = {scene->world, scene->options.seed, SURFACE_BILINEAR, step, .detail = detail};
    return surface_ground(&surface, scatter->positions, scatter->count, scatter->ground,
                          scatter->error);
}

static bool emit(const Scatter *scatter, size_t index) {
    const ItemRule *rule = scatter->rule;
    Position position = scatter->positions[index];
    Vertex vertex = {metres_east(position.x), metres_north(position.y),
                     scatter->ground[index].height};
    double scale =
        rule->scale[0] + (rule->scale[1] - rule->scale[0]) * draw(scatter, index, DRAW_SCALE);
    /* Rounded values take less room, because MVT stores each distinct one once. */
    const Property properties[] = {
        {"kind", .text = rule->kind},
        {"height", .number = vertex.z},
        {"rotation", .number = floor(360 * draw(scatter, index, DRAW_ROTATION))},
        {"scale", .number = CLAMP(rint(scale * 1000) / 1000, rule->scale[0], rule->scale[1])},
    };
    Feature feature = {.geometry = GEOMETRY_POINT,
                       .id = rule->first_id + scatter->squares[index],
                       .has_heights = true,
                       .paths = &(Path){&vertex, 1},
                       .path_count = 1,
                       .properties = properties,
                       .property_count = COUNT_OF(properties)};
    return scatter->sink->add(scatter->sink, &feature, scatter->error);
}

static bool thin_by_ground(Scatter *scatter, int64_t step) {
    if (!stand_on(scatter, step, DETAIL_AUTO))
        return false;
    for (size_t i = 0; i < scatter->count; i++)
        scatter->chances[i] = suits(scatter->rule, &scatter->ground[i]);
    thin(scatter, DRAW_DENSITY);
    return true;
}

/* The tests of the ground, the water and the cover, without sampling the world. */
static void thin_on_block(Scatter *scatter) {
    const Scene *scene = scatter->scene;
    const ItemRule *rule = scatter->rule;
    for (size_t i = 0; i < scatter->count; i++) {
        Position place = scatter->positions[i];
        double chance =
            rule->follows_cover ? block_cover(scene, scatter->block, place, rule->cover) : 1;
        scatter->ground[i] = block_ground(scene, scatter->block, place);
        scatter->chances[i] = chance > 0 && suits(rule, &scatter->ground[i]) ? (float)chance : 0;
    }
    thin(scatter, DRAW_COVER);
}

static bool run_tests(Scatter *scatter) {
    const Scene *scene = scatter->scene;
    int64_t step = vertex_step(scatter->rule->min_zoom, GROUND_CELLS);
    if (scatter->block) {
        thin_on_block(scatter);
        return thin_by_density(scatter, step) && thin_by_climate(scatter);
    }
    return thin_by_density(scatter, step) && thin_by_climate(scatter) &&
           thin_by_ground(scatter, step) && thin_by_cover(scatter, step) &&
           thin_by_finest_water(scatter, step) &&
           (scene->options.grid != GRID_VERTEX ||
            stand_on(scatter, scene->grid.step_x, scene->options.detail));
}

/* Emits the places that pass every test, and empties the batch. */
static bool flush(Scatter *scatter) {
    bool ok = budget_check(scatter->error) && run_tests(scatter);
    for (size_t i = 0; ok && i < scatter->count; i++)
        ok = emit(scatter, i);
    scatter->count = 0;
    return ok;
}

static void offer(Scatter *scatter, const PlaceRow *row, int64_t column) {
    const Scene *scene = scatter->scene;
    assert(scatter->count < BATCH);
    Position *at = &scatter->positions[scatter->count];
    scatter->count +=
        places_find(&scatter->places, row, column, at, &scatter->squares[scatter->count]) &&
        at->x >= scene->corner.x && at->x < scene->corner.x + scene->width &&
        at->y >= scene->corner.y && at->y < scene->corner.y + scene->height;
}

/* At most BLOCK rows. */
static bool scatter_rows(Scatter *scatter, SquareSpan numbers) {
    const Scene *scene = scatter->scene;
    int count = (int)(numbers.last - numbers.first) + 1;
    PlaceRow rows[BLOCK];
    SquareSpan spans[BLOCK];
    int64_t widest = 0;
    for (int i = 0; i < count; i++) {
        rows[i] = places_row(&scatter->places, numbers.first + i);
        spans[i] = places_columns(&rows[i], scene->corner.x, scene->corner.x + scene->width);
        widest = MAX(widest, spans[i].last - spans[i].first + 1);
    }
    for (int64_t left = 0; left < widest; left += BLOCK) {
        for (int i = 0; i < count; i++)
            for (int64_t column = spans[i].first + left;
                 column <= MIN(spans[i].first + left + BLOCK - 1, spans[i].last); column++)
                offer(scatter, &rows[i], column);
        if (!flush(scatter))
            return false;
    }
    return true;
}

static Places places_of(const Scene *scene, const ItemRule *rule) {
    return (Places){rule->cells, hash_combine(scene->options.seed, rule->salt),
                    scene->world->recipe.sphere};
}

/* A strip is BLOCK rows of one rule's places. A rule that does not show has none. */
static size_t count_strips(const Scene *scene, const ItemRule *rule) {
    Places places = places_of(scene, rule);
    SquareSpan rows = places_rows(&places, scene->corner.y, scene->corner.y + scene->height);
    if (scene->tile.zoom < rule->min_zoom || rows.last < rows.first)
        return 0;
    return (size_t)((rows.last - rows.first) / BLOCK + 1);
}

static bool scatter_strip(Scatter *scatter, const ItemRule *rule, size_t strip) {
    const Scene *scene = scatter->scene;
    scatter->rule = rule;
    scatter->places = places_of(scene, rule);
    SquareSpan rows =
        places_rows(&scatter->places, scene->corner.y, scene->corner.y + scene->height);
    int64_t top = rows.first + (int64_t)strip * BLOCK;
    return scatter_rows(scatter, (SquareSpan){top, MIN(top + BLOCK - 1, rows.last)});
}

double item_places(const Scene *scene) {
    const ItemRules *items = &scene->world->items;
    double count = 0;
    for (const ItemRule *rule = items->rules; rule < items->rules + items->count; rule++) {
        Places places = places_of(scene, rule);
        SquareSpan rows = places_rows(&places, scene->corner.y, scene->corner.y + scene->height);
        PlaceRow middle = places_row(&places, (rows.first + rows.last) / 2);
        SquareSpan columns =
            places_columns(&middle, scene->corner.x, scene->corner.x + scene->width);
        if (scene->tile.zoom >= rule->min_zoom)
            count +=
                (double)(rows.last - rows.first + 1) * (double)(columns.last - columns.first + 1);
    }
    return count;
}

bool item_features(const Scene *scene, FeatureSink *sink, Error *error) {
    return items_on_block(scene, NULL, sink, error);
}

static Scatter *start_scatter(const Scene *scene, const KitBlock *block, FeatureSink *sink,
                              Error *error) {
    Scatter *scatter = scratch_take(1, sizeof *scatter, error);
    if (!scatter)
        return NULL;
    scatter->scene = scene;
    scatter->block = block;
    scatter->count = 0;
    scatter->sink = sink;
    scatter->error = error;
    return scatter;
}

bool items_on_block(const Scene *scene, const KitBlock *block, FeatureSink *sink, Error *error) {
    Scatter *scatter = start_scatter(scene, block, sink, error);
    if (!scatter)
        return false;
    const ItemRules *items = &scene->world->items;
    for (const ItemRule *rule = items->rules; rule < items->rules + items->count; rule++)
        for (size_t strip = 0, count = count_strips(scene, rule); strip < count; strip++)
            if (!scatter_strip(scatter, rule, strip))
                return false;
    return true;
}

/* Each part is a strip. */
typedef struct {
    FeatureParts parts;
    const Scene *scene;
} ItemParts;

static bool emit_strip(const FeatureParts *parts, size_t index, FeatureSink *sink, Error *error) {
    const Scene *scene = ((const ItemParts *)parts)->scene;
    const ItemRule *rule = scene->world->items.rules;
    while (index >= count_strips(scene, rule))
        index -= count_strips(scene, rule++);
    Scatter *scatter = start_scatter(scene, NULL, sink, error);
    return scatter && scatter_strip(scatter, rule, index);
}

const FeatureParts *item_parts(const Scene *scene, const RowLoop *loop, Error *error) {
    (void)loop;
    ItemParts *self = scratch_take(1, sizeof *self, error);
    if (!self)
        return NULL;
    *self = (ItemParts){{emit_strip, 0}, scene};
    const ItemRules *items = &scene->world->items;
    for (size_t rule = 0; rule < items->count; rule++)
        self->parts.count += count_strips(scene, &items->rules[rule]);
    return &self->parts;
}
