#include "library/wanted.h"

#include "base/scratch.h"
#include "terrain/cover.h"

#include <assert.h>
#include <string.h>

/* A grid is sampled in bands of about this many samples, which bounds the working memory. The
 * largest tile is one band. */
enum { BAND_SAMPLES = 1025 * 1025 };

/* In world metres: how far to each side of a point the slope for its cover is measured. */
static const double POINT_STEP = 1;

/* The header's numbers never change, while the terrain's may. */
static const struct {
    relief_channel in_header;
    Channel own;
} TERRAIN_CHANNELS[] = {
    {RELIEF_WATER, CHANNEL_WATER},
    {RELIEF_DEPTH, CHANNEL_DEPTH},
    {RELIEF_TEMPERATURE, CHANNEL_TEMPERATURE},
    {RELIEF_SUMMER, CHANNEL_SUMMER},
    {RELIEF_RAINFALL, CHANNEL_RAINFALL},
    {RELIEF_CLIMATE, CHANNEL_CLIMATE},
    {RELIEF_LANDFORM, CHANNEL_LANDFORM},
    {RELIEF_ICE, CHANNEL_ICE},
};

static const CoverKind COVERS[] = {COVER_ROCK, COVER_SOIL, COVER_GRASS, COVER_FOREST,
                                   COVER_SAND, COVER_SNOW, COVER_WATER};

static bool is_cover(relief_channel channel) {
    return channel >= RELIEF_COVER_ROCK && channel <= RELIEF_COVER_WATER;
}

/* CHANNEL_COUNT for one that is not the terrain's. */
static Channel terrain_channel(relief_channel channel) {
    for (size_t i = 0; i < COUNT_OF(TERRAIN_CHANNELS); i++)
        if (TERRAIN_CHANNELS[i].in_header == channel)
            return TERRAIN_CHANNELS[i].own;
    return CHANNEL_COUNT;
}

/* A world that makes no water or ice has none, but one that makes no climate has no temperature. */
bool world_has_channel(const World *world, relief_channel channel) {
    Channel own = terrain_channel(channel);
    if (own == CHANNEL_COUNT)
        return channel == RELIEF_HEIGHT || is_cover(channel);
    bool needs_maker = CHANNELS[own].of_the_air || CHANNELS[own].merge == MERGE_CLASS;
    return !needs_maker || world->height->channels & CHANNEL_BIT(own);
}

bool wanted_check(const Wanted *wanted, Error *error) {
    for (size_t i = 0; i < wanted->count; i++) {
        relief_channel channel = wanted->list[i].channel;
        Channel own = terrain_channel(channel);
        if (!wanted->list[i].values)
            return FAIL(error, ERROR_INVALID, "output %zu has no array for its values", i);
        if (world_has_channel(wanted->world, channel))
            continue;
        if (own == CHANNEL_COUNT)
            return FAIL(error, ERROR_INVALID, "output %zu: there is no channel %d", i,
                        (int)channel);
        return FAIL(error, ERROR_INVALID,
                    "output %zu: this world has no %s; a landscape node makes it", i,
                    CHANNELS[own].name);
    }
    return true;
}

static bool take_once(float **values, size_t count, Error *error) {
    return *values || (*values = scratch_take(count, sizeof **values, error));
}

static bool write_terrain(const Wanted *wanted, const Sampling *sampling, Samples samples,
                          size_t first) {
    const relief_output *end = wanted->list + wanted->count;
    float *heights = NULL, **depths = &samples.channels[CHANNEL_DEPTH];
    bool ok = wanted->water != WATER_BED || take_once(depths, samples.count, sampling->error);
    for (const relief_output *output = wanted->list; ok && output < end; output++) {
        Channel own = terrain_channel(output->channel);
        ok = is_cover(output->channel) ||
             (take_once(&heights, samples.count, sampling->error) &&
              (own == CHANNEL_COUNT ||
               take_once(&samples.channels[own], samples.count, sampling->error)));
    }
    if (!ok || !heights)
        return ok;
    if (!world_sample(wanted->world, sampling, &samples, heights))
        return false;
    for (const relief_output *output = wanted->list; output < end; output++) {
        float *out = output->values + first;
        if (output->channel == RELIEF_HEIGHT) {
            for (size_t i = 0; i < samples.count; i++)
                out[i] = water_level(wanted->water, heights[i], *depths ? (*depths)[i] : 0);
        } else if (output->channel == RELIEF_DEPTH) {
            assert(*depths);
            for (size_t i = 0; i < samples.count; i++)
                out[i] = water_depth(heights[i], (*depths)[i]);
        } else if (!is_cover(output->channel)) {
            memcpy(out, samples.channels[terrain_channel(output->channel)],
                   samples.count * sizeof *out);
        }
    }
    return true;
}

static bool write_cover(const Wanted *wanted, const Sampling *sampling, const Samples *samples,
                        size_t first) {
    float *weights[COVER_COUNT] = {0};
    int64_t step = samples->points ? units_from_metres(POINT_STEP) : samples->grid.step_x;
    for (const relief_output *output = wanted->list; output < wanted->list + wanted->count;
         output++) {
        if (!is_cover(output->channel))
            continue;
        bool is_first = !weights[0];
        for (int kind = 0; kind < COVER_COUNT; kind++)
            if (!take_once(&weights[kind], samples->count, sampling->error))
                return false;
        if (is_first && !cover_sample(wanted->world, sampling, samples, step, weights))
            return false;
        memcpy(output->values + first, weights[COVERS[output->channel - RELIEF_COVER_ROCK]],
               samples->count * sizeof(float));
    }
    return true;
}

static bool write_all(const Wanted *wanted, Samples samples, size_t first, Error *error) {
    Sampling sampling = {wanted->seed,
                         wanted->full_detail ? 0 : metres_from_units(samples.grid.step_x), error};
    /* Heights alone go straight into the caller's array. */
    if (wanted->count == 1 && wanted->list->channel == RELIEF_HEIGHT &&
        wanted->water == WATER_DEFAULT)
        return world_sample(wanted->world, &sampling, &samples, wanted->list->values + first);
    ScratchMark mark = scratch_mark();
    bool ok = write_terrain(wanted, &sampling, samples, first) &&
              write_cover(wanted, &sampling, &samples, first);
    scratch_release(mark);
    return ok;
}

bool wanted_on_grid(const Wanted *wanted, const Grid *grid, Error *error) {
    int rows = BAND_SAMPLES / grid->columns;
    bool ok = true;
    for (int row = 0; ok && row < grid->rows; row += rows) {
        Grid band = grid_window(grid, 0, row, grid->columns, MIN(rows, grid->rows - row));
        ok = write_all(wanted, samples_on_grid(band), (size_t)row * (size_t)grid->columns, error);
    }
    return ok;
}

bool wanted_at_points(const Wanted *wanted, const Position *points, size_t count, size_t first,
                      Error *error) {
    return write_all(wanted, samples_at_points(points, count), first, error);
}
