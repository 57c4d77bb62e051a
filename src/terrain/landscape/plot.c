/* One level from the level above. The parent's rasters are doubled, its streams are split and gain
 * tributaries (network.h), each stream lays its floor (kernels/floors.h) and cuts its valley
 * (kernels/cutting.h), and the ground between them rises by what was cut (kernels/uplift.h), and by
 * what its geology adds (geology.h). */
#include "terrain/landscape/plot.h"

#include "base/budget.h"
#include "base/scratch.h"
#include "terrain/kernels/combine.h"
#include "terrain/landscape/geology.h"
#include "terrain/landscape/kernels/mantle.h"
#include "terrain/landscape/kernels/mixing.h"
#include "terrain/landscape/kernels/rasters.h"
#include "terrain/landscape/kernels/uplift.h"
#include "terrain/landscape/kernels/valleys.h"
#include "terrain/landscape/network.h"
#include "terrain/landscape/top_plot.h"
#include "terrain/landscape/top_streams.h"
#include "terrain/landscape/tributaries.h"
#include "terrain/landscape/volcanoes.h"
#include "terrain/landscape/waves.h"

#include <string.h>

/* In metres a cell and a level. Measured ground keeps all of its mean. */
static const float MOST_FORGIVEN = 9;

/* Traits are doubled in pairs of cells, so a plot's corner and size are even. */
static Rect with_rim(Rect cells, int rim) {
    Rect pairs = rect_coarser(rect_grown(cells, rim), 1);
    return (Rect){2 * pairs.x, 2 * pairs.y, 2 * pairs.width, 2 * pairs.height};
}

Rect plot_cells_toward(const Landscape *landscape, int level, int goal, Rect goal_rect) {
    enum { DOUBLING_MARGIN = 3 }; /* holds the start of every stream that touches a plot */
    /* The streams of the top level read their looks from its own plot. */
    enum { TOP_RIM = (VALLEY_REACH + LONGEST_STREAM) / CELL };
    /* The finish reads the traits between their centres, and the ground's slope. */
    Rect cells = rect_coarser(rect_grown(goal_rect, 1), CELL_LEVELS);
    for (; goal > level; goal--)
        cells = rect_coarser(rect_grown(with_rim(cells, PLOT_RIM),
                                        MAX(spring_zone(landscape, goal), DOUBLING_MARGIN)),
                             1);
    return with_rim(cells, PLOT_RIM + (level == landscape->top_level ? TOP_RIM : 0));
}

static bool take_plot(const Country *country, Plot *plot) {
    if (!rasters_take(plot->rect, plot->rasters, RASTER_COUNT, country->error) ||
        (has_bedrock(country, plot->level) &&
         !rasters_take(plot_quarters(plot), plot->bedrock, BEDROCK_COUNT, country->error)) ||
        (plot->is_goal && !rasters_take(plot->rect, &plot->open, 1, country->error)) ||
        !rasters_take(plot->cells, plot->cell_rasters, CELL_RASTERS, country->error) ||
        !(plot->pixels = scratch_take((size_t)plot->cells.height + 2 * SPARE_ROWS, sizeof(float),
                                      country->error)))
        return false;
    plot->pixels += SPARE_ROWS;
    for (int y = -SPARE_ROWS; y < plot->cells.height + SPARE_ROWS; y++)
        plot->pixels[y] = ground_pixel(country->landscape, plot->level, plot->cells.y + y);
    return true;
}

/* What a step needs for a while. */
typedef struct {
    float *rock; /* from before its valleys are cut until its crests are rounded */
    float *lines;
    Valleys valleys;
    Cutting cutting;
    Uplift uplift;
} Workspace;

static bool take_workspace(const Country *country, const Plot *plot, Workspace *work) {
    Error *error = country->error;
    float *pixels[6], *cells[9], *lines;
    const Rect all_lines = {.width = plot->rect.width + RASTER_PAST_END, .height = CUTTING_LINES};
    if (!rasters_take(plot->rect, pixels, COUNT_OF(pixels), error) ||
        !rasters_take(plot->cells, cells, COUNT_OF(cells), error) ||
        !rasters_take(all_lines, &lines, 1, error))
        return false;
    *work = (Workspace){
        pixels[0],
        lines,
        {pixels[1], pixels[2], pixels[3]},
        {plot->is_goal ? plot->open : pixels[4], pixels[5], cells[0], cells[1], cells[2], cells[3],
         cells[4]},
        {cells[5], cells[6], cells[7], cells[8], country->surveyed ? 0 : MOST_FORGIVEN}};
    return true;
}

static void double_parent(const Plot *parent, Plot *plot, const Workspace *work) {
    float *line = work->lines;
    double_raster(parent->rasters[RASTER_ROCK], parent->rect, DOUBLE_CUBIC, line, work->rock,
                  plot->rect);
    for (PlotRaster raster = RASTER_FLOOR; raster < RASTER_GROUND; raster++)
        double_raster(parent->rasters[raster], parent->rect,
                      raster == RASTER_GRIT ? DOUBLE_CUBIC : DOUBLE_LINEAR, line,
                      plot->rasters[raster], plot->rect);
    for (Trait trait = 0; trait < TRAIT_COUNT; trait++)
        double_raster(parent->traits[trait], parent->cells, DOUBLE_LINEAR, line,
                      plot->traits[trait], plot->cells);
    double_raster(parent->steepness, parent->cells, DOUBLE_LINEAR, line, plot->gradient,
                  plot->cells);
}

/* The means of the level above in some cells. */
static void average_parent(const Plot *parent, Rect cells, float *means) {
    int first = (2 * cells.y - parent->rect.y) * parent->rect.width + 2 * cells.x - parent->rect.x;
    SIMD_CALL(raster_halve)
    (parent->rasters[RASTER_GROUND] + first, parent->rect.width, means, cells);
}

static bool find_shelter(const Country *country, const Plot *parent, const Plot *plot) {
    enum { BLURS = 5 };
    bool finds = false;
    for (int row = 0; row < plot->cells.height; row++)
        finds |= plot_finds_shelter(plot, row);
    if (!finds || spring_zone(country->landscape, plot->level) < BLURS)
        return true;
    const Rect cells = rect_grown(plot->cells, BLURS);
    float *means[2];
    if (!rasters_take(cells, means, COUNT_OF(means), country->error))
        return false;
    average_parent(parent, cells, means[0]);
    for (int pass = 0; pass < BLURS; pass++)
        SIMD_CALL(raster_blur)(means[pass % 2], cells, means[1 - pass % 2]);
    SIMD_CALL(uplift_find_shelter)
    (plot, means[BLURS % 2] + BLURS * cells.width + BLURS, cells.width);
    return true;
}

/* Sets the rasters and traits before the valleys are cut, and the mean that each cell is due. */
static bool begin(const Country *country, const Plot *parent, Plot *plot, const Workspace *work) {
    if (parent) {
        double_parent(parent, plot, work);
        average_parent(parent, plot->cells, work->uplift.due);
        return find_shelter(country, parent, plot);
    }
    if (!(country->surveyed ? country->surveyed->fill : top_plot_fill)(country, plot, work->rock))
        return false;
    memcpy(plot->rasters[RASTER_ROCK], work->rock, rect_count(plot->rect) * sizeof(float));
    SIMD_CALL(combine_fill)(plot->rasters[RASTER_GRIT], rect_count(plot->rect), 0);
    SIMD_CALL(uplift_find_ground)(plot);
    const Rect quarters = plot_quarters(plot);
    SIMD_CALL(raster_halve)
    (plot->rasters[RASTER_GROUND], plot->rect.width, work->cutting.open, quarters);
    SIMD_CALL(raster_halve)(work->cutting.open, quarters.width, work->uplift.due, plot->cells);
    return true;
}

static bool shape(const Country *country, const Plot *parent, Plot *plot) {
    Workspace work;
    if (!take_workspace(country, plot, &work) || !begin(country, parent, plot, &work))
        return false;
    if (country->geography)
        volcanoes_raise(country, plot, work.rock, plot->traits[TRAIT_DEBT]);
    uint32_t key = (uint32_t)hash_combine(country->key, ~(uint64_t)plot->level);
    SIMD_CALL(mix_landforms)(plot, &country->landscape->landforms, work.uplift.due, key);
    Geology geology;
    FloorList floors = {0};
    if ((parent && !network_refine(country, parent, plot)) ||
        !geology_make(country, parent, plot, work.rock, &geology) ||
        !(floors.floors = scratch_take(plot->stream_count, sizeof(Floor), country->error)))
        return false;
    if (parent)
        SIMD_CALL(floors_weather)(plot, work.rock, &geology);
    SIMD_CALL(valleys_draw)(parent ? parent : plot, plot, work.rock, &work.valleys, &floors);
    if (parent)
        SIMD_CALL(floors_spread_fans)(parent, plot);
    SIMD_CALL(floors_lay)(plot, &floors, work.rock, plot->rasters[RASTER_GROUND]);

    const Cutting *cutting = &work.cutting;
    SIMD_CALL(valleys_cut)(plot, &work.valleys, work.uplift.blur, work.lines, work.rock, cutting);
    SIMD_CALL(uplift_plan)(plot, cutting, &work.uplift);
    SIMD_CALL(mantle_plan)(plot, cutting, work.uplift.blur);
    SIMD_CALL(uplift_raise)(plot, cutting, &work.uplift, &geology, work.rock);
    if (country->geography && !folds_raise(country, plot, cutting, work.rock))
        return false;
    SIMD_CALL(mantle_wear_cap)(plot, work.uplift.blur, work.rock);
    SIMD_CALL(floors_cut_terraces)
    (plot, cutting->open, country->landscape->landforms.of[LANDFORM_FLOODPLAIN].height, work.rock);
    SIMD_CALL(uplift_settle)(plot, cutting, &work.uplift, work.rock);
    if (!plot->is_goal)
        SIMD_CALL(uplift_measure)(plot, work.lines);
    return true;
}

bool plot_step(const Country *country, const Plot *parent, int level, int goal, Rect goal_rect,
               Plot *plot) {
    Rect cells = plot_cells_toward(country->landscape, level, goal, goal_rect);

    *plot =
        (Plot){level, level == goal, cells,
               .rect = {cells.x * CELL, cells.y * CELL, cells.width * CELL, cells.height * CELL}};
    if (!take_plot(country, plot))
        return false;
    if (level < country->landscape->top_level)
        return overview_fill(country, plot);
    plot->stream_capacity = parent               ? network_capacity(parent, plot)
                            : country->geography ? top_streams_capacity(country, plot)
                                                 : 0;
    if (!(plot->streams = scratch_take(plot->stream_capacity, sizeof(Stream), country->error)))
        return false;
    ScratchMark mark = scratch_mark();
    bool ok = shape(country, parent, plot) &&
              (!country->surveyed || country->surveyed->correct(country, plot));
    scratch_release(mark);
    return ok;
}

bool plot_make(const Country *country, const Plot *from, int level, int goal, Rect goal_rect,
               Plot *plot) {
    Plot parent;
    for (int at = from ? from->level + 1 : plot_first_level(country->landscape, level); at <= level;
         at++) {
        if (!budget_check(country->error) || !plot_step(country, from, at, goal, goal_rect, plot))
            return false;
        parent = *plot;
        from = &parent;
    }
    return true;
}
