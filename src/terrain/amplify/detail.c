/* The smooth surface is the top level of a landscape (landscape/plot.h), and the grid's own valleys
 * are its streams. Each finer level adds tributaries and ridges as it does for any landscape, and
 * the first few are then brought back to the measured means. Shores come last, sample by sample. */
#include "terrain/amplify/detail.h"

#include "base/scratch.h"
#include "terrain/amplify/drainage.h"
#include "terrain/amplify/means.h"
#include "terrain/amplify/shores.h"
#include "terrain/amplify/traits.h"
#include "terrain/kernels/combine.h"
#include "terrain/landscape/kernels/finish.h"
#include "terrain/landscape/read.h"
#include "terrain/levels/walk.h"
#include "terrain/noise.h"

#include <string.h>

/* In pixels. A plot costs about as much as PLOT_OVERHEAD more than it covers. */
enum { LARGEST_COLUMNS = 600, LARGEST_ROWS = 600, PLOT_OVERHEAD = 14000 };

/* The floor starts this many metres below the ground, and as many again as a pixel is wide. */
static const float BURIED = 50;

/* In metres of the map: how far the beds of rock rise and fall again, and the largest crags. */
static const double WOBBLE_WAVELENGTH = 23000;

typedef struct {
    LevelWalk walk;
    Country country;
    const Amplify *self;
    const Sampling *sampling;
    float *out;
} DetailWalk;

typedef struct {
    ShoreSetting setting;
    Plot plot;           /* not made in a blank setting */
    Reference reference; /* from the first level below the top on */
} DetailPatch;

/* Leaves the heights in RASTER_WATER too, which a plot with no streams does not change. */
static bool fill_top(const Country *country, Plot *plot, float *uncut) {
    const Amplify *self = (const Amplify *)country->landscape;
    const Samples pixels = rect_samples(plot->rect, plot->level);
    if (!surface_sample(&self->surface, &pixels, uncut, country->error))
        return false;
    float *const *rasters = plot->rasters;
    const float width = (float)pixel_metres(plot->level);
    memcpy(rasters[RASTER_WATER], uncut, pixels.count * sizeof *uncut);
    memcpy(rasters[RASTER_FLOOR], uncut, pixels.count * sizeof *uncut);
    SIMD_CALL(combine_constant)(rasters[RASTER_FLOOR], pixels.count, COMBINE_ADD, -BURIED - width);
    SIMD_CALL(combine_fill)(rasters[RASTER_BANK], pixels.count, VALLEY_REACH * width);
    SIMD_CALL(combine_fill)(rasters[RASTER_SHORE], pixels.count, NO_SHORE);
    SIMD_CALL(combine_fill)(rasters[RASTER_SIZE], pixels.count, 0);
    SIMD_CALL(combine_fill)(rasters[RASTER_WET], pixels.count, 0);
    SIMD_CALL(combine_fill)(rasters[RASTER_TERRACE], pixels.count, 0);
    return traits_from_heights(self, uncut, plot, country->error);
}

/* The top level is the measured ground, so it loses the roughness that every level gets. */
static bool smooth_top(const Country *country, Plot *plot) {
    if (plot->level > country->landscape->top_level)
        return true;
    size_t bytes = rect_count(plot->rect) * sizeof(float);
    memcpy(plot->rasters[RASTER_ROCK], plot->rasters[RASTER_WATER], bytes);
    memcpy(plot->rasters[RASTER_GROUND], plot->rasters[RASTER_WATER], bytes);
    SIMD_CALL(combine_fill)(plot->traits[TRAIT_DEBT], rect_count(plot->cells), 0);
    return true;
}

static const Surveyed SURVEYED = {fill_top, smooth_top};

/* What is done to a plot here spoils more of its rim than a landscape allows for. So it leads to a
 * goal that is wider by this many of the goal's pixels, and so do the plots above it. */
static int extra_margin(const Amplify *self, const LevelWalk *walk, int level) {
    const int levels = walk->goal - walk->top;
    int margin = level == walk->top ? MAX(DRAINAGE_RIM, TRAITS_RIM * CELL) << levels : 0;
    for (int below = MAX(level - walk->top, 1); below <= MIN(RESTORED_LEVELS, levels); below++) {
        margin += means_rim(self) << (levels - 1);
        /* The next level takes streams that end beyond the ground that it takes. */
        if (below < levels)
            margin += (LONGEST_STREAM + STREAM_STRAY) << (levels - below);
    }
    return margin;
}

static bool take_reference(const GridSurface *surface, DetailPatch *patch, Error *error) {
    const Samples pixels = rect_samples(patch->plot.rect, patch->plot.level);
    patch->reference = (Reference){patch->plot.level, patch->plot.rect,
                                   scratch_take(pixels.count, sizeof(float), error)};
    return patch->reference.heights &&
           surface_sample(surface, &pixels, patch->reference.heights, error);
}

static bool step(const LevelWalk *level_walk, const void *above, int level, Rect goal_rect,
                 void *made) {
    const DetailWalk *walk = (const DetailWalk *)level_walk;
    const DetailPatch *parent = above;
    DetailPatch *patch = made;
    if (parent) {
        *patch = *parent;
    } else {
        Samples pixels =
            rect_samples(rect_grown(rect_coarser(goal_rect, level_walk->goal - level), 1), level);
        if (!shores_find_setting(&walk->self->surface, &pixels, &patch->setting, level_walk->error))
            return false;
    }
    if (patch->setting == SETTING_BLANK)
        return true;
    if (!plot_step(&walk->country, parent ? &parent->plot : NULL, level, level_walk->goal,
                   rect_grown(goal_rect, extra_margin(walk->self, level_walk, level)),
                   &patch->plot))
        return false;
    if (!parent)
        return drainage_trace(&walk->country, patch->plot.rasters[RASTER_GROUND], &patch->plot);
    if (level == level_walk->top + 1 &&
        !take_reference(&walk->self->surface, patch, level_walk->error))
        return false;
    return level > level_walk->top + RESTORED_LEVELS ||
           means_restore(walk->self, &patch->reference, &patch->plot, level_walk->error);
}

/* Crags, valley floors and dry beds, in scratch memory; NULL on failure. */
static const float *finish_plot(const DetailWalk *walk, const Plot *plot) {
    enum { WOBBLE, GROUND, SHORE, WATER, COUNT };
    float *rasters[COUNT];
    if (!rasters_take(plot->rect, rasters, COUNT, walk->walk.error))
        return NULL;
    const Samples pixels = rect_samples(plot->rect, plot->level);
    const double pixel = pixel_metres(plot->level);
    Noise noise = noise_make(NOISE_PLAIN, WOBBLE_WAVELENGTH, 2, 3.1, 0.45);
    noise_sample(&noise, hash_combine(walk->country.key, hash_text("beds")), pixel, 1, &pixels,
                 rasters[WOBBLE]);
    Finish finish = {.landforms = &walk->self->landscape.landforms,
                     .wobble = rasters[WOBBLE],

                     .ground = rasters[GROUND],
                     .shore = rasters[SHORE],
                     .water = rasters[WATER]};
    SIMD_CALL(finish_ground)(plot, &finish);
    return finish.ground;
}

static float *read_plot(const DetailWalk *walk, const Plot *plot, Batch *batch) {
    Error *error = walk->walk.error;
    const float *ground = finish_plot(walk, plot), detail = walk->self->detail;
    float *heights = ground && batch_place(batch, plot->level, plot->rect, error)
                         ? batch_read(batch, ground, INTERPOLATE_CUBIC, error)
                         : NULL;
    if (!heights || detail == 1)
        return heights;
    float *smooth = scratch_take(batch->samples.count, sizeof *smooth, error);
    if (!smooth || !surface_sample(&walk->self->surface, &batch->samples, smooth, error))
        return NULL;
    for (size_t i = 0; i < batch->samples.count; i++)
        heights[i] = smooth[i] + (heights[i] - smooth[i]) * detail;
    return heights;
}

static bool read_batch(const LevelWalk *level_walk, const void *made, Batch *batch) {
    const DetailWalk *walk = (const DetailWalk *)level_walk;
    const DetailPatch *patch = made;
    float *heights = patch->setting == SETTING_BLANK
                         ? scratch_take(batch->samples.count, sizeof *heights, level_walk->error)
                         : read_plot(walk, &patch->plot, batch);
    if (heights && patch->setting == SETTING_BLANK)
        SIMD_CALL(combine_fill)(heights, batch->samples.count, 0);
    if (!heights ||
        !shores_keep(walk->self, walk->sampling, &batch->samples, patch->setting, heights))
        return false;
    batch_deliver(batch, heights, walk->out);
    return true;
}

bool detail_sample(const Amplify *self, const Sampling *sampling, const Samples *samples,
                   float *out) {
    const Landscape *landscape = &self->landscape;
    int level = landscape_level(landscape, sampling->spacing);
    if (level <= landscape->top_level || self->detail == 0)
        return surface_sample(&self->surface, samples, out, sampling->error) &&
               shores_keep(self, sampling, samples, SETTING_MIXED, out);
    DetailWalk walk = {
        {landscape->top_level, level, sizeof(DetailPatch), LARGEST_COLUMNS, LARGEST_ROWS,
         PLOT_OVERHEAD, step, read_batch, .error = sampling->error},
        {.landscape = landscape,
         .key = node_key(&landscape->node, sampling),
         .error = sampling->error,
         .surveyed = &SURVEYED},
        self,
        sampling,
        out,
    };
    return level_walk(&walk.walk, samples);
}
