/* Samples are read from plots of the level whose pixels are just smaller than their spacing. The
 * ground is read by a cubic, and water in straight lines, which cannot overshoot: so a river's
 * surface never climbs between two pixels. */
#include "terrain/landscape/read.h"

#include "base/scratch.h"
#include "terrain/kernels/combine.h"
#include "terrain/landscape/kernels/finish.h"
#include "terrain/landscape/kernels/floors.h"
#include "terrain/landscape/stations.h"
#include "terrain/landscape/waves.h"
#include "terrain/levels/walk.h"
#include "terrain/noise.h"

/* In pixels. A plot costs about as much as PLOT_OVERHEAD more than it covers. */
enum { LARGEST_COLUMNS = 600, LARGEST_ROWS = 600, PLOT_OVERHEAD = 14000 };

/* Pixels may be this much larger than the samples' spacing. */
static const double COARSEST_PIXEL = 1.2;

/* In metres of the map: how far the beds of rock rise and fall again. */
static const double WOBBLE_WAVELENGTH = 23000;

typedef struct {
    LevelWalk walk;
    const Country *country;
    const Sampling *sampling;
    const Samples *samples;
    float *out;
} CountryWalk;

int landscape_level(const Landscape *landscape, double spacing) {
    int level = 0;
    while (level < LAST_LEVEL && pixel_metres(level) > spacing * COARSEST_PIXEL)
        level++;
    /* The level between the cells and the top level's pixels has no valleys of its own. */
    return level == landscape->top_level - 1 ? landscape->top_level : level;
}

static bool step(const LevelWalk *walk, const void *parent, int level, Rect goal_rect, void *plot) {
    return plot_step(((const CountryWalk *)walk)->country, parent, level, walk->goal, goal_rect,
                     plot);
}

static bool resume(const LevelWalk *level_walk, Rect goal_rect, LruEntry **kept, int *level) {
    const CountryWalk *walk = (const CountryWalk *)level_walk;
    bool ok = station_get(walk->country, walk->sampling, level_walk->goal, goal_rect, kept);
    if (*kept)
        *level = ((const Plot *)lru_value(*kept))->level;
    return ok;
}

/* Takes scratch memory for the ground, the shore, and the lakes and the channels that are asked for
 * by a pointer that is not NULL. */
static bool finish_plot(const Country *country, const Plot *plot, Finish *finish) {
    Error *error = country->error;
    for (Channel channel = 0; channel < CHANNEL_COUNT; channel++)
        if (finish->channels[channel] &&
            !rasters_take(plot->rect, &finish->channels[channel], 1, error))
            return false;
    if (plot->level < country->landscape->top_level) {
        finish->ground = plot->rasters[RASTER_GROUND];
        finish->shore = finish->lakes = plot->rasters[RASTER_SHORE];
        SIMD_CALL(finish_overview)(plot, finish);
        return true;
    }
    float *rasters[4], *dunes;
    if (!rasters_take(plot->rect, rasters, COUNT_OF(rasters), error) ||
        (finish->lakes && !rasters_take(plot->rect, &finish->lakes, 1, error)) ||
        !dunes_find(country, plot, &dunes))
        return false;
    Noise noise = noise_make(NOISE_PLAIN, WOBBLE_WAVELENGTH, 3, 3.1, 0.35);
    Samples samples = rect_samples(plot->rect, plot->level);
    noise_sample(&noise, hash_combine(country->key, hash_text("beds")), pixel_metres(plot->level),
                 1, &samples, rasters[0]);
    finish->landforms = &country->landscape->landforms;
    finish->key = (uint32_t)hash_combine(country->key, hash_text("lumps"));
    finish->wobble = rasters[0];
    finish->dunes = dunes;
    finish->ground = rasters[1];
    finish->shore = rasters[2];
    finish->water = rasters[3];

    SIMD_CALL(finish_ground)(plot, finish);
    return true;
}

const float *plot_lakes(const Country *country, const Plot *plot) {
    Finish finish = {.lakes = plot->rasters[RASTER_SHORE]};
    return finish_plot(country, plot, &finish) ? finish.lakes : NULL;
}

/* Classes cannot be mixed, so each sample takes that of its nearest pixel. */
static float *read_nearest(const Batch *batch, const float *raster, Error *error) {
    float *values = scratch_take(batch->samples.count, sizeof *values, error);
    const Axis *columns = &batch->columns, *rows = &batch->rows;
    for (size_t i = 0; values && i < batch->samples.count; i++) {
        size_t column = batch->samples.points ? i : i % (size_t)columns->count;
        size_t row = batch->samples.points ? i : i / (size_t)columns->count;
        values[i] = raster[(rows->pixel[row] + (rows->fraction[row] >= 0.5f)) * batch->width +
                           columns->pixel[column] + (columns->fraction[column] >= 0.5f)];
    }
    return values;
}

static bool deliver_channels(const CountryWalk *walk, const Batch *batch, const Finish *finish) {
    for (Channel channel = 0; channel < CHANNEL_COUNT; channel++) {
        const float *raster = finish->channels[channel];
        if (!raster)
            continue;
        const float *values = CHANNELS[channel].merge == MERGE_CLASS
                                  ? read_nearest(batch, raster, walk->walk.error)
                                  : batch_read(batch, raster, INTERPOLATE_LINEAR, walk->walk.error);
        if (!values)
            return false;
        batch_deliver(batch, values, walk->samples->channels[channel]);
    }
    return true;
}

static bool deliver_water(const CountryWalk *walk, const Plot *plot, const Batch *batch,
                          float *shore) {
    SIMD_CALL(floors_draw_rivers)(plot, shore);
    float *water = batch_read(batch, shore, INTERPOLATE_LINEAR, walk->walk.error);
    if (!water)
        return false;
    float samples_per_pixel =
        (float)MAX(pixel_metres(plot->level) / MAX(walk->sampling->spacing, 0.01), 1);
    for (size_t i = 0; i < batch->samples.count; i++)
        water[i] = CLAMP(0.5f - water[i] * samples_per_pixel, 0, 1);
    batch_deliver(batch, water, walk->samples->channels[CHANNEL_WATER]);
    return true;
}

static bool read_batch(const LevelWalk *level_walk, const void *patch, Batch *batch) {
    const CountryWalk *walk = (const CountryWalk *)level_walk;
    const Landscape *landscape = walk->country->landscape;
    float *const *channels = walk->samples->channels;
    const Plot *plot = patch;
    Error *error = level_walk->error;
    bool is_overview = plot->level < landscape->top_level;
    Finish finish = {0};
    for (Channel channel = 0; channel < CHANNEL_COUNT; channel++)
        if (CHANNEL_BIT(channel) & LAND_CHANNELS && channel != CHANNEL_WATER)
            finish.channels[channel] = channels[channel];
    float *heights;
    if (!finish_plot(walk->country, plot, &finish) ||
        !batch_place(batch, plot->level, plot->rect, error) ||
        !(heights = batch_read(batch, finish.ground, INTERPOLATE_CUBIC, error)))
        return false;
    size_t count = batch->samples.count;
    if (!is_overview) {
        const float *shore = batch_read(batch, finish.shore, INTERPOLATE_LINEAR, error), *surface;
        if (!shore || !(surface = batch_read(batch, finish.water, INTERPOLATE_LINEAR, error)))
            return false;
        SIMD_CALL(finish_water)(heights, surface, shore, count);
    }
    SIMD_CALL(combine_clamp)
    (heights, count, (float)landscape->node.low, (float)landscape->node.high);
    batch_deliver(batch, heights, walk->out);
    return deliver_channels(walk, batch, &finish) &&
           (!channels[CHANNEL_WATER] || deliver_water(walk, plot, batch, finish.shore));
}

bool country_sample(const Country *country, const Sampling *sampling, const Samples *samples,
                    float *out) {
    int level = landscape_level(country->landscape, sampling->spacing);
    CountryWalk walk = {
        {plot_first_level(country->landscape, level), level, sizeof(Plot), LARGEST_COLUMNS,
         LARGEST_ROWS, PLOT_OVERHEAD, step, read_batch, country->error, resume},
        country,
        sampling,
        samples,
        out,
    };
    return level_walk(&walk.walk, samples);
}
