/* One level from the level above. The parent's rasters are doubled, its streams are split and gain
 * tributaries (network.h), each stream cuts its valley and lays its floor (kernels/valleys.h), and
 * the ground between them rises by what was cut (kernels/uplift.h). */
#include "terrain/landscape/plot.h"

#include "base/budget.h"
#include "base/scratch.h"
#include "terrain/kernels/combine.h"
#include "terrain/landscape/kernels/rasters.h"
#include "terrain/landscape/kernels/uplift.h"
#include "terrain/landscape/kernels/valleys.h"
#include "terrain/landscape/network.h"
#include "terrain/landscape/top_plot.h"
#include "terrain/landscape/tributaries.h"
#include "terrain/landscape/volcanoes.h"
#include "terrain/landscape/waves.h"
#include "terrain/noise.h"

#include <string.h>

/* In pixels. Neither is a ratio of small numbers to the other, or to the levels' steps. */
static const double BROAD_WAVELENGTH = 7.3, FINE_WAVELENGTH = 1.93;

bool rasters_take(Rect rect, float **rasters, size_t count, Error *error) {
    enum { WIDEST_VECTOR = 16, PAST_END = 4 * WIDEST_VECTOR };
    size_t used = (size_t)rect.width * (size_t)rect.height,
           spare = 2 * (size_t)rect.width + PAST_END;
    spare = (spare + WIDEST_VECTOR - 1) / WIDEST_VECTOR * WIDEST_VECTOR;
    size_t size = (used + WIDEST_VECTOR - 1) / WIDEST_VECTOR * WIDEST_VECTOR + spare;
    float *values = scratch_take(count * size + spare, sizeof *values, error);
    if (!values)
        return false;
    memset(values, 0, spare * sizeof *values);
    for (size_t i = 0; i < count; i++) {
        rasters[i] = values + spare + i * size;
        memset(rasters[i] + used, 0, (size - used) * sizeof *values);
    }
    return true;
}

/* Traits are doubled in pairs of cells, so a plot's corner and size are even. */
static Rect with_rim(Rect cells, int rim) {
    Rect pairs = rect_coarser(rect_grown(cells, rim), 1);
    return (Rect){2 * pairs.x, 2 * pairs.y, 2 * pairs.width, 2 * pairs.height};
}

/* The cells of a plot that leads to a rectangle of the goal's pixels. */
static Rect cells_toward(const Landscape *landscape, int level, int goal, Rect goal_rect) {
    enum { DOUBLING_MARGIN = 3 }; /* holds the start of every stream that touches a plot */
    /* The streams of the top level read their looks from its own plot. */
    enum { TOP_RIM = (VALLEY_REACH + LONGEST_STREAM) / CELL };
    /* The finish reads the traits between their centres, and the ground's slope. */
    Rect cells = rect_coarser(rect_grown(goal_rect, 1), CELL_LEVELS);
    for (; goal > level; goal--)
        cells = rect_coarser(
            rect_grown(with_rim(cells, PLOT_RIM), MAX(spring_zone(goal), DOUBLING_MARGIN)), 1);
    return with_rim(cells, PLOT_RIM + (level == landscape->top_level ? TOP_RIM : 0));
}

static bool take_plot(const Country *country, Plot *plot) {
    enum { CELL_RASTERS = TRAIT_COUNT + LOOK_COUNT + 2 };
    float *cells[CELL_RASTERS];
    if (!rasters_take(plot->rect, plot->rasters, RASTER_COUNT, country->error) ||
        !rasters_take(plot->cells, cells, CELL_RASTERS, country->error) ||
        !(plot->pixels = scratch_take((size_t)plot->cells.height, sizeof(float), country->error)))
        return false;
    memcpy(plot->traits, cells, sizeof plot->traits);
    memcpy(plot->looks, cells + TRAIT_COUNT, sizeof plot->looks);
    plot->gradient = cells[CELL_RASTERS - 2];
    plot->steepness = cells[CELL_RASTERS - 1];
    for (int y = 0; y < plot->cells.height; y++)
        plot->pixels[y] = ground_pixel(country->landscape, plot->level, plot->cells.y + y);
    return true;
}

/* What a step needs for a while. */
typedef struct {
    float *uncut, *open, *headroom, *broad, *fine; /* one value a pixel */
    float *quarters;                               /* four values a cell */
    float *means, *owed, *room, *lift, *broad_size, *fine_size;
} Workspace;

static bool take_workspace(const Plot *plot, Workspace *work, Error *error) {
    float *pixels[5], *cells[6];
    Rect halves = {.width = plot->rect.width / 2 + 8, .height = plot->rect.height / 2 + 2};
    if (!rasters_take(plot->rect, pixels, COUNT_OF(pixels), error) ||
        !rasters_take(halves, &work->quarters, 1, error) ||
        !rasters_take(plot->cells, cells, COUNT_OF(cells), error))
        return false;
    *work = (Workspace){pixels[0], pixels[1], pixels[2], pixels[3], pixels[4], work->quarters,
                        cells[0],  cells[1],  cells[2],  cells[3],  cells[4],  cells[5]};
    return true;
}

static size_t count_of(Rect rect) {
    return (size_t)rect.width * (size_t)rect.height;
}

static void double_parent(const Plot *parent, Plot *plot, const Workspace *work) {
    float *line = work->quarters;
    for (PlotRaster raster = 0; raster < RASTER_GROUND; raster++)
        SIMD_CALL(raster_double)
    (parent->rasters[raster], parent->rect, raster == RASTER_ROCK ? DOUBLE_CUBIC : DOUBLE_LINEAR,
     line, raster == RASTER_ROCK ? work->uncut : plot->rasters[raster], plot->rect);
    for (Trait trait = 0; trait < TRAIT_COUNT; trait++)
        SIMD_CALL(raster_double)
    (parent->traits[trait], parent->cells, DOUBLE_LINEAR, line, plot->traits[trait], plot->cells);
    SIMD_CALL(raster_double)
    (parent->steepness, parent->cells, DOUBLE_LINEAR, line, plot->gradient, plot->cells);
}

/* The mean height that each cell is due: that of the level above, evened out. Streams stay where
 * they are, so this narrows the old valleys, as far as their walls have steepness to spare. */
static bool find_due_means(const Plot *parent, const Plot *plot, float *due, Error *error) {
    enum { EVENING_PASSES = 5 };
    const int margin = spring_zone(plot->level) ? EVENING_PASSES : 0;
    _Static_assert(EVENING_PASSES <= (int)SPRING_ZONE, "the level above must be whole there");
    const Rect cells = rect_grown(plot->cells, margin);
    float *means[3];
    if (!rasters_take(cells, means, COUNT_OF(means), error))
        return false;
    int first = (2 * cells.y - parent->rect.y) * parent->rect.width + 2 * cells.x - parent->rect.x;
    SIMD_CALL(raster_halve)
    (parent->rasters[RASTER_GROUND] + first, parent->rect.width, means[0], cells);
    const float *even = means[0];
    for (int pass = 0; pass < margin; pass++) {
        SIMD_CALL(raster_blur)(even, cells, means[1 + pass % 2]);
        even = means[1 + pass % 2];
    }
    first = margin * cells.width + margin;
    SIMD_CALL(uplift_find_due)(plot, means[0] + first, even + first, cells.width, due);
    return true;
}

static void sample_noise(const Country *country, const Plot *plot, double wavelength, int octaves,
                         float *out) {
    Noise noise =
        noise_make(NOISE_PLAIN, wavelength * pixel_metres(plot->level), octaves, 1.71, 0.8);
    Samples samples = rect_samples(plot->rect, plot->level);
    noise_sample(&noise, hash_combine(country->key, (uint64_t)noise.cells[0] << 32), 0, 1, &samples,
                 out);
}

static void average_cells(const Plot *plot, const float *raster, const Workspace *work) {
    Rect halves = {.width = plot->rect.width / 2, .height = plot->rect.height / 2};
    SIMD_CALL(raster_halve)(raster, plot->rect.width, work->quarters, halves);
    SIMD_CALL(raster_halve)(work->quarters, halves.width, work->means, plot->cells);
}

/* `owed` comes with the mean that each cell is due. */
static bool raise_ridges(const Country *country, const Plot *plot, const Workspace *work) {
    size_t cells = count_of(plot->cells);
    SIMD_CALL(uplift_find_room)(plot, work->open, work->headroom, work->uncut);
    average_cells(plot, work->uncut, work);
    SIMD_CALL(raster_blur)(work->means, plot->cells, work->room);

    SIMD_CALL(uplift_find_ground)(plot);
    average_cells(plot, plot->rasters[RASTER_GROUND], work);
    for (size_t i = 0; i < cells; i++)
        work->means[i] = work->owed[i] - work->means[i] + plot->traits[TRAIT_DEBT][i];
    SIMD_CALL(raster_blur)(work->means, plot->cells, work->owed);

    Uplift uplift = {work->open,       work->headroom,  work->owed,  work->room, work->lift,
                     work->broad_size, work->fine_size, work->broad, work->fine};
    SIMD_CALL(uplift_plan)(plot, &uplift);
    SIMD_CALL(uplift_raise)(plot, &uplift, work->uncut);
    if (country->geography && (!scarps_raise(country, plot, work->open, work->uncut) ||
                               !folds_raise(country, plot, work->open, work->uncut)))
        return false;
    SIMD_CALL(uplift_settle)(plot, &uplift, work->uncut);
    SIMD_CALL(uplift_measure)(plot, work->uncut);
    average_cells(plot, work->uncut, work);
    memcpy(plot->steepness, work->means, cells * sizeof(float));
    return true;
}

static bool shape(const Country *country, const Plot *parent, Plot *plot) {
    Workspace work;
    if (!take_workspace(plot, &work, country->error))
        return false;
    if (parent) {
        double_parent(parent, plot, &work);

    } else {
        if (!(country->surveyed ? country->surveyed->fill : top_plot_fill)(country, plot,
                                                                           work.uncut))
            return false;
        memcpy(plot->rasters[RASTER_ROCK], work.uncut, count_of(plot->rect) * sizeof(float));
        SIMD_CALL(uplift_find_ground)(plot);
        average_cells(plot, plot->rasters[RASTER_GROUND], &work);
        memcpy(work.owed, work.means, count_of(plot->cells) * sizeof(float));
    }
    if (country->geography)
        volcanoes_raise(country, plot, work.uncut, plot->traits[TRAIT_DEBT]);
    uint32_t key = (uint32_t)hash_combine(country->key, ~(uint64_t)plot->level);
    SIMD_CALL(mix_landforms)(plot, &country->landscape->landforms, key);
    if (parent && (!find_due_means(parent, plot, work.owed, country->error) ||
                   !network_refine(country, parent, plot)))
        return false;
    FloorList floors = {scratch_take(plot->stream_count, sizeof(Floor), country->error), 0};
    if (!floors.floors)
        return false;
    sample_noise(country, plot, BROAD_WAVELENGTH, 2, work.broad);
    sample_noise(country, plot, FINE_WAVELENGTH, 1, work.fine);
    if (parent)
        SIMD_CALL(floors_widen_lakes)(plot, work.uncut, work.broad);
    SIMD_CALL(valleys_cut)(parent ? parent : plot, plot, work.uncut, work.headroom, &floors);
    SIMD_CALL(floors_lay)(plot, &floors, work.uncut, plot->rasters[RASTER_GROUND]);
    return raise_ridges(country, plot, &work);
}

bool plot_step(const Country *country, const Plot *parent, int level, int goal, Rect goal_rect,
               Plot *plot) {
    Rect cells = cells_toward(country->landscape, level, goal, goal_rect);

    *plot =
        (Plot){level, level == goal, cells,
               .rect = {cells.x * CELL, cells.y * CELL, cells.width * CELL, cells.height * CELL}};
    if (!take_plot(country, plot))
        return false;
    if (level < country->landscape->top_level)
        return overview_fill(country, plot);
    plot->stream_capacity = parent               ? network_capacity(parent, plot)
                            : country->geography ? top_plot_capacity(country, plot)
                                                 : 0;
    if (!(plot->streams = scratch_take(plot->stream_capacity, sizeof(Stream), country->error)))
        return false;
    ScratchMark mark = scratch_mark();
    bool ok = shape(country, parent, plot) &&
              (!country->surveyed || country->surveyed->correct(country, plot));
    scratch_release(mark);
    return ok;
}

bool plot_make(const Country *country, int level, Rect rect, Plot *plot) {
    int first = plot_first_level(country->landscape, level);
    for (int at = first; at <= level; at++) {
        Plot parent = at > first ? *plot : (Plot){0};
        if (!budget_check(country->error) ||
            !plot_step(country, at > first ? &parent : NULL, at, level, rect, plot))
            return false;
    }
    return true;
}
