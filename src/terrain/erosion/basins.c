/* Samples the input once a cell and solves its drainage. The base level's rasters are then drawn
 * from the two: the mean height that finer levels will give, how rugged they will be, and the
 * lakes. Each coarser level is the average of the one below, with its rivers drawn on it. */
#include "terrain/erosion/basins.h"

#include "base/parallel.h"
#include "base/scratch.h"
#include "terrain/erosion/streams.h"
#include "terrain/kernels/combine.h"

#include <stdlib.h>

/* Lakes keep this many cells apart, so that each has one level out to its far shore. */
enum { LAKE_MARGIN = 3, LAKE_GAP = 5 };

/* A relief of 1 is high mountains. Ground reaches it by standing this many metres, times the fourth
 * root of a cell's side in metres, above the streams round it: about 1,800 m over 39 km. */
static const float MOUNTAIN_RISE = 130;

/* In metres: height alone adds to the relief too, so that plateaus are not smooth. */
static const float RUGGED_ALTITUDE = 14000;

/* Even a plain has a little relief, and the most is held to 1 / sqrt(RELIEF_EASING), about 1.3. */
static const float PLAIN_RELIEF = 0.012f, RELIEF_EASING = 0.6f;

/* A cell's height is the mean of the valleys and ridges that finer levels will make: this mix of
 * the input and the stream's bed, plus this share of what a valley side rises across the cell. */
static const float GROUND_SHARE = 0.4f, BED_SHARE = 0.6f, RIDGE_SHARE = 0.235f;

/* In cells. A lake reaches this far from a flooded cell's middle, and further over deep ground and
 * less far over high ground, so that its shore does not follow the lattice. */
static const float LAKE_RADIUS = 0.65f, SHORE_SHIFT = 0.3f;

/* In metres: the depth that shifts a shore by half of SHORE_SHIFT. */
static const float HALF_SHIFT_DEPTH = 25;

/* The input is sampled in bands, which keeps its working memory small and lets threads share it. */
enum { INPUT_BAND_ROWS = 32 };

static void destroy(void *value) {
    Basins *basins = value;
    free(basins->drainage.routing.direction);
    free(basins->drainage.routing.inflow);
    free(basins->drainage.bed);
    free(basins->drainage.catchment);
    for (size_t level = 0; level < COUNT_OF(basins->levels); level++)
        for (PatchField field = 0; field < FIELD_COUNT; field++)
            free(basins->levels[level].fields[field]);
    free(basins);
}

static bool allocate_arrays(Basins *basins, const Erosion *erosion, size_t *bytes, Error *error) {
    for (int level = 0; level <= erosion->base_level; level++) {
        Overview *overview = &basins->levels[level];
        overview->rect = rect_coarser(erosion->base, erosion->base_level - level);
        size_t count = rect_count(overview->rect);
        for (PatchField field = 0; field < FIELD_COUNT; field++) {
            if (field == FIELD_RELIEF && level < erosion->base_level)
                continue;
            if (!(overview->fields[field] = allocate(count + RASTER_SLACK, sizeof(float), error)))
                return false;
            *bytes += count * sizeof(float);
        }
    }
    Drainage *drainage = &basins->drainage;
    size_t cells = (size_t)drainage->routing.width * (size_t)drainage->routing.height;
    *bytes += sizeof *basins + cells * (2 + 2 * sizeof(float));
    return (drainage->routing.direction = allocate(cells, 1, error)) &&
           (drainage->routing.inflow = allocate(cells, 1, error)) &&
           (drainage->bed = allocate(cells, sizeof(float), error)) &&
           (drainage->catchment = allocate(cells, sizeof(float), error));
}

/* Land is rugged where it is high, and more so where it stands above the streams round it. */
static float relief_at(const Erosion *erosion, const Drainage *drainage, const float *ground, int x,
                       int y) {
    float lowest = INFINITY, highest = 0, here = ground[routing_cell(&drainage->routing, x, y)];
    for (int direction = 0; direction < 8; direction++) {
        int cell = routing_cell(&drainage->routing, x + STEP_X[direction], y + STEP_Y[direction]);
        if (cell >= 0) {
            lowest = MIN(lowest, MAX(drainage->bed[cell], 0));
            highest = MAX(highest, ground[cell]);
        }
    }
    float rise = MAX(0.5f * (highest + MAX(here, 0)) - lowest, 0);
    float mountain_rise = MOUNTAIN_RISE * sqrtf(sqrtf((float)pixel_metres(erosion->base_level)));
    float relief = rise / mountain_rise + MAX(here, 0) / RUGGED_ALTITUDE;
    return PLAIN_RELIEF + relief / sqrtf(1 + RELIEF_EASING * relief * relief);
}

static bool other_lake_is_near(const Drainage *drainage, const float *shore, int x, int y) {
    float level = drainage->bed[routing_cell(&drainage->routing, x, y)];
    for (int dy = -LAKE_GAP; dy <= LAKE_GAP; dy++)
        for (int dx = -LAKE_GAP; dx <= LAKE_GAP; dx++) {
            int cell = routing_cell(&drainage->routing, x + dx, y + dy);
            if (cell >= 0 && shore[cell] < 0 && drainage->bed[cell] != level)
                return true;
        }
    return false;
}

static void flood_cell(const Drainage *drainage, const float *ground, Overview *base, int x,
                       int y) {
    float level = drainage->bed[routing_cell(&drainage->routing, x, y)],
          *shore = base->fields[FIELD_LAKE];
    for (int dy = -LAKE_MARGIN; dy <= LAKE_MARGIN; dy++)
        for (int dx = -LAKE_MARGIN; dx <= LAKE_MARGIN; dx++) {
            int cell = routing_cell(&drainage->routing, x + dx, y + dy);
            if (cell < 0)
                continue;

            float depth = (level - ground[cell]) / (fabsf(level - ground[cell]) + HALF_SHIFT_DEPTH);
            float distance = sqrtf((float)(dx * dx + dy * dy)) - LAKE_RADIUS - SHORE_SHIFT * depth;
            if (distance < shore[cell]) {
                shore[cell] = distance;
                base->fields[FIELD_WATER][cell] = level;
            }
        }
}

static void draw_base(Basins *basins, const Erosion *erosion, const float *ground,
                      const bool *flooded) {
    const Drainage *drainage = &basins->drainage;
    Overview *base = &basins->levels[erosion->base_level];
    float *const *fields = base->fields;
    LevelStyle style = level_style(erosion, erosion->base_level);
    float ridges = RIDGE_SHARE * style.steepness * style.pixel;
    for (int y = 0, cell = 0; y < drainage->routing.height; y++)
        for (int x = 0; x < drainage->routing.width; x++, cell++) {
            float bed = drainage->bed[cell], height = ground[cell];
            float relief = relief_at(erosion, drainage, ground, x, y);

            if (height > 0)
                height = MAX(GROUND_SHARE * height + BED_SHARE * bed, bed) +
                         MIN(ridges * relief, height);
            fields[FIELD_HEIGHT][cell] = height;
            fields[FIELD_RELIEF][cell] = relief;
            fields[FIELD_LAKE][cell] = FAR_SHORE;
        }
    for (int y = 0, cell = 0; y < drainage->routing.height; y++)
        for (int x = 0; x < drainage->routing.width; x++, cell++)
            if (flooded[cell] && !other_lake_is_near(drainage, fields[FIELD_LAKE], x, y)) {
                flood_cell(drainage, ground, base, x, y);
                fields[FIELD_HEIGHT][cell] = drainage->bed[cell];
            }
}

static void draw_overview(Overview *coarse, const Overview *fine) {
    Rect from = fine->rect, to = coarse->rect;
    for (int y = 0; y < to.height; y++)
        for (int x = 0; x < to.width; x++) {
            float height = 0, shore = 0, wettest = INFINITY;
            for (int part = 0; part < 4; part++) {
                int column = CLAMP(2 * (to.x + x) + part % 2 - from.x, 0, from.width - 1);
                int row = CLAMP(2 * (to.y + y) + part / 2 - from.y, 0, from.height - 1);
                int at = row * from.width + column;
                height += fine->fields[FIELD_HEIGHT][at];
                shore += fine->fields[FIELD_LAKE][at];
                if (fine->fields[FIELD_LAKE][at] < wettest) {
                    wettest = fine->fields[FIELD_LAKE][at];
                    coarse->fields[FIELD_WATER][y * to.width + x] = fine->fields[FIELD_WATER][at];
                }
            }
            coarse->fields[FIELD_HEIGHT][y * to.width + x] = height / 4;
            coarse->fields[FIELD_LAKE][y * to.width + x] = shore / 4;
        }
}

/* One tile of a low zoom shows the rivers of a million cells, so they are drawn once for all. */
static bool draw_rivers(const ErodedLand *land, int level) {
    const Overview *overview = &land->basins->levels[level];
    Patch patch = {.level = level, .rect = overview->rect};
    float *shore = overview->fields[FIELD_RIVER];
    SIMD_CALL(combine_fill)(shore, rect_count(patch.rect), FAR_SHORE);
    ScratchMark mark = scratch_mark();
    bool ok = streams_from_base(land, VALLEY_RADIUS, least_shown_catchment(level), &patch);
    if (ok)
        patch_draw_narrow_rivers(land, &patch, shore);
    scratch_release(mark);
    return ok;
}

typedef struct {
    const Erosion *erosion;
    uint64_t seed;
    float *ground;
} InputBands;

static bool sample_input_band(void *context, size_t index, Error *error) {
    const InputBands *bands = context;
    const Erosion *erosion = bands->erosion;
    Rect rect = erosion->base;
    int row = (int)index * INPUT_BAND_ROWS;
    Rect band = {rect.x, rect.y + row, rect.width, MIN(INPUT_BAND_ROWS, rect.height - row)};
    Samples samples = rect_samples(band, erosion->base_level);
    Sampling sampling = {bands->seed, pixel_metres(erosion->base_level), error};
    return node_sample(erosion->input, &sampling, &samples, bands->ground + row * rect.width);
}

static bool solve(Basins *basins, const Erosion *erosion, const Sampling *sampling) {
    Error *error = sampling->error;
    size_t cells = rect_count(erosion->base);
    float *ground = allocate(cells, sizeof *ground, error);
    bool *flooded = ground ? allocate(cells, sizeof *flooded, error) : NULL;
    size_t band_count = (size_t)(erosion->base.height - 1) / INPUT_BAND_ROWS + 1;
    bool ok = flooded &&
              parallel_for(band_count, sample_input_band,
                           &(InputBands){erosion, sampling->seed, ground}, error) &&
              drainage_solve(&basins->drainage, erosion, ground, flooded, error);
    if (ok) {
        draw_base(basins, erosion, ground, flooded);
        for (int level = erosion->base_level; level > 0; level--)
            draw_overview(&basins->levels[level - 1], &basins->levels[level]);
    }
    free(ground);
    free(flooded);
    ErodedLand land = {erosion, basins, node_key(&erosion->node, sampling),
                       .error = sampling->error};
    for (int level = 0; ok && level <= erosion->base_level; level++)
        ok = budget_check(error) && draw_rivers(&land, level);
    return ok;
}

static void *build(const Node *node, const Sampling *sampling, uint64_t part, size_t *bytes) {
    (void)part;
    const Erosion *erosion = (const Erosion *)node;
    Basins *basins = allocate(1, sizeof *basins, sampling->error);
    if (!basins)
        return NULL;
    basins->drainage.routing = (Routing){.width = erosion->base.width,
                                         .height = erosion->base.height,
                                         .wraps = !erosion->regional,
                                         .key = hash_mix(node_key(node, sampling))};
    if (allocate_arrays(basins, erosion, bytes, sampling->error) &&
        solve(basins, erosion, sampling))
        return basins;
    destroy(basins);
    return NULL;
}

LruEntry *basins_get(const Erosion *erosion, const Sampling *sampling) {
    static const Preparation BASINS = {build, destroy};
    return prepared_get(&BASINS, &erosion->node, sampling, 0);
}
