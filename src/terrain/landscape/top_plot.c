#include "terrain/landscape/top_plot.h"

#include "base/scratch.h"
#include "terrain/kernels/combine.h"
#include "terrain/landscape/bending.h"
#include "terrain/landscape/geology.h"
#include "terrain/landscape/kernels/rasters.h"
#include "terrain/landscape/rough_math.h"
#include "terrain/landscape/strata.h"
#include "terrain/landscape/top_streams.h"

#include <string.h>

/* The floor lies this many metres below the sea's bed. */
static const float BURIED = 3000;

/* In metres: how far it lies below the streams at least, and the silt in a closed basin. */
static const float LEAST_COVER = 12, PLAYA_DEPTH = 6;

static void copy_traits(const Country *country, const GeoCell *cell, float *const *traits, int at) {
    for (int kind = 0; kind < MIX_COUNT; kind++)
        traits[kind][at] = (float)cell->shares[kind] / UINT8_MAX;
    traits[TRAIT_RELIEF][at] = cell->relief;
    traits[TRAIT_CAP][at] = cell->cap;
    traits[TRAIT_RUNOFF][at] = runoff_of(country->landscape, cell);
    traits[TRAIT_DRYNESS][at] = dryness_of(cell);
    traits[TRAIT_TREE_LINE][at] = (float)cell->tree_line * TREE_LINE_STEP;
    traits[TRAIT_CLIFF][at] = (float)cell->cliff / WHOLE_CLIFF;
    float east = (float)cell->across[0] / INT8_MAX, south = (float)cell->across[1] / INT8_MAX;
    /* Streams follow the strike a little, but cross it where they will have to drain its vales. */
    float grain = 0.15f - 0.7f * traits[LANDFORM_FOLDS][at];
    traits[TRAIT_GRAIN_EAST][at] = grain * (south * south - east * east);
    traits[TRAIT_GRAIN_SOUTH][at] = grain * -2 * east * south;
    traits[TRAIT_EXPOSURE][at] = cell->flags & CELL_SHELTERED ? 0 : 1;
    traits[TRAIT_DEBT][at] = traits[TRAIT_RUBBLE][at] = traits[TRAIT_CRAGS][at] =
        traits[TRAIT_HARDNESS][at] = traits[TRAIT_YOUTH][at] = traits[TRAIT_UNFORMED][at] = 0;
    traits[TRAIT_TILT][at] = cell->relief / RELIEF_BASIN;
}

/* The highest lake or dry lake within some cells of one, or -INFINITY. */
static float lake_within(const Country *country, int x, int y, int reach) {
    float lake = -INFINITY;
    for (int south = -reach; south <= reach; south++)
        for (int east = -reach; east <= reach; east++) {
            const GeoCell *cell =
                &country->geography
                     ->cells[geography_index(country->landscape, x + east, y + south)];
            if (cell->flags & (CELL_LAKE | CELL_SINK))
                lake =
                    MAX(lake, cell->bed +
                                  (cell->flags & CELL_SINK ? PLAYA_DEPTH + cell->relief / 10 : 0));
        }
    return lake;
}

/* Under a lake and round it the floor is the lake's level, and in a closed basin it is a dry lake.
 * It goes on under the higher ground beyond, so that it is still level where a shore may wander.
 * Elsewhere it is no higher than any stream near by, so it shows only where the ground would
 * otherwise be a pit. */
static float floor_at(const Country *country, int x, int y) {
    const Geography *geography = country->geography;
    const float *heights = geography->means[country->landscape->top_level - CELL_LEVELS].heights;
    const int own = geography_index(country->landscape, x, y);
    for (int reach = 1; geography->cells[own].by_lake && reach <= LAKE_REACH; reach++) {
        float lake = lake_within(country, x, y, reach);
        if (lake > -INFINITY && (reach == 1 || geography->cells[own].bed >= lake))
            return lake;
    }
    if (heights[own] <= 0)
        return heights[own] - BURIED;
    float lowest = INFINITY;
    for (int way = 0; way < 9; way++) {
        int index = geography_index(country->landscape, x + STEP_X[way], y + STEP_Y[way]);
        lowest = MIN(lowest, MIN(geography->cells[index].bed, heights[index]) - LEAST_COVER);
    }
    return lowest;
}

/* Roughly the pixels from a cell's middle to the edge of the cells that hold a lake. */
static float shore_at(const Country *country, int x, int y) {
    int lakes = 0;
    for (int way = 0; way < 9; way++)
        lakes += country->geography
                     ->cells[geography_index(country->landscape, x + STEP_X[way], y + STEP_Y[way])]
                     .flags &
                 CELL_LAKE;
    bool own =
        country->geography->cells[geography_index(country->landscape, x, y)].flags & CELL_LAKE;
    return !lakes ? NO_SHORE : (own ? -0.6f : 3) - 0.45f * (float)lakes;
}

static bool fill_traits(const Country *country, const Bending *bending, const Plot *plot) {
    const Rect wide = rect_grown(plot->cells, BENT_MARGIN);
    float *traits[TRAIT_COUNT];
    if (!rasters_take(wide, traits, TRAIT_COUNT, country->error))
        return false;
    for (int y = 0, at = 0; y < wide.height; y++)
        for (int x = 0; x < wide.width; x++, at++)
            copy_traits(country,
                        &country->geography
                             ->cells[geography_index(country->landscape, wide.x + x, wide.y + y)],
                        traits, at);
    bending_read(bending, plot->cells, DOUBLE_LINEAR, traits, wide, plot->traits, TRAIT_COUNT);
    memcpy(plot->gradient, plot->traits[TRAIT_TILT], rect_count(plot->cells) * sizeof(float));
    return true;
}

static bool fill_ground(const Country *country, const Bending *bending, const Plot *plot,
                        float *uncut) {
    enum { ROCK, HARDNESS, FLOOR, SHORE, COUNT };
    const Geography *geography = country->geography;
    const Rect rect = bending->rect, wide = rect_grown(rect_coarser(rect, 1), BENT_MARGIN);
    float *cells[COUNT], *quarters[COUNT];
    if (!rasters_take(wide, cells, COUNT, country->error) ||
        !rasters_take(rect, quarters, COUNT, country->error))
        return false;
    for (int y = wide.y, at = 0; y < wide.y + wide.height; y++)
        for (int x = wide.x; x < wide.x + wide.width; x++, at++) {
            const int index = geography_index(country->landscape, x, y);
            const GeoCell *cell = &geography->cells[index];
            cells[ROCK][at] =
                geography->means[plot->level - CELL_LEVELS].heights[index] - lake_depth_of(cell);
            cells[HARDNESS][at] = (float)cell->hardness * HARDNESS_STEP;
            cells[FLOOR][at] = floor_at(country, x, y);
            cells[SHORE][at] = cell->by_lake ? shore_at(country, x, y) : NO_SHORE;
        }
    bending_read(bending, rect, DOUBLE_CUBIC, &cells[ROCK], wide, &quarters[ROCK], 1);
    bending_read(bending, rect, DOUBLE_LINEAR, &cells[FLOOR], wide, &quarters[FLOOR], 2);
    if (has_bedrock(country, plot->level))
        bending_read(bending, plot_quarters(plot), DOUBLE_CUBIC, &cells[HARDNESS], wide,
                     &plot->bedrock[BEDROCK_NOISE], 1);
    float *line = quarters[HARDNESS];
    double_raster(quarters[ROCK], rect, DOUBLE_CUBIC, line, uncut, plot->rect);
    double_raster(quarters[FLOOR], rect, DOUBLE_LINEAR, line, plot->rasters[RASTER_FLOOR],
                  plot->rect);
    double_raster(quarters[SHORE], rect, DOUBLE_LINEAR, line, plot->rasters[RASTER_SHORE],
                  plot->rect);
    return true;
}

bool top_plot_fill(const Country *country, Plot *plot, float *uncut) {
    top_streams_add(country, plot);
    ScratchMark mark = scratch_mark();
    Bending cells, quarters;
    const bool ok = bending_find(country, rect_grown(plot->cells, 2), &cells, &quarters) &&
                    fill_traits(country, &cells, plot) &&
                    fill_ground(country, &quarters, plot, uncut);
    scratch_release(mark);
    size_t count = (size_t)plot->rect.width * (size_t)plot->rect.height;
    SIMD_CALL(combine_fill)
    (plot->rasters[RASTER_BANK], count, VALLEY_REACH * (float)pixel_metres(plot->level));
    SIMD_CALL(combine_fill)(plot->rasters[RASTER_SIZE], count, 0);
    memcpy(plot->rasters[RASTER_WATER], plot->rasters[RASTER_FLOOR], count * sizeof(float));
    SIMD_CALL(combine_fill)(plot->rasters[RASTER_WET], count, 0);
    SIMD_CALL(combine_fill)(plot->rasters[RASTER_TERRACE], count, 0);
    return ok;
}

bool overview_fill(const Country *country, Plot *plot) {
    const Landscape *landscape = country->landscape;
    const Geography *geography = country->geography;
    const MeanHeights *means = &geography->means[plot->level];
    const int per_pixel = 1 << (landscape->top_level - CELL_LEVELS - plot->level);
    const float strata_rise = strata_mean_rise(landscape->landforms.of[LANDFORM_CANYON].look);
    float *const *rasters = plot->rasters;
    /* The coarser means were bent before they were taken. */
    if (per_pixel == 1 && !bending_read_heights(country, plot->rect, rasters[RASTER_GROUND]))
        return false;
    for (int y = 0, at = 0; y < plot->rect.height; y++) {
        int row = CLAMP(plot->rect.y + y - means->rect.y, 0, means->rect.height - 1);
        for (int x = plot->rect.x; x < plot->rect.x + plot->rect.width; x++, at++) {
            int column = wrapped_column(x - means->rect.x, means->rect.width, plot->level);
            if (per_pixel > 1)
                rasters[RASTER_GROUND][at] = means->heights[row * means->rect.width + column];
            const GeoCell *cell = bending_cell_at(country, x * per_pixel + per_pixel / 2,
                                                  (plot->rect.y + y) * per_pixel + per_pixel / 2);
            if (rasters[RASTER_GROUND][at] > 0)
                rasters[RASTER_GROUND][at] +=
                    strata_rise * ramp((float)cell->shares[LANDFORM_CANYON] / UINT8_MAX,
                                       LEAST_STEPPED_SHARE, WHOLLY_STEPPED_SHARE);
            rasters[RASTER_FLOOR][at] = rasters[RASTER_ROCK][at] = rasters[RASTER_GROUND][at];
            rasters[RASTER_SHORE][at] = NO_SHORE;
            if (!country->wants_water || rasters[RASTER_GROUND][at] <= 0)
                continue;
            if (lake_depth_of(cell) > 0)
                rasters[RASTER_FLOOR][at] = cell->bed;
            rasters[RASTER_SHORE][at] = lake_depth_of(cell) > 0 ? -0.5f : 0.5f;
            rasters[RASTER_ROCK][at] = rasters[RASTER_GROUND][at] - lake_depth_of(cell);
        }
    }
    const int per_cell = per_pixel * CELL;
    for (int y = 0, at = 0; y < plot->cells.height; y++)
        for (int x = 0; x < plot->cells.width; x++, at++)
            copy_traits(country,
                        bending_cell_at(country, (plot->cells.x + x) * per_cell + per_cell / 2,
                                        (plot->cells.y + y) * per_cell + per_cell / 2),
                        plot->traits, at);
    return !country->wants_water || overview_streams_add(country, plot);
}
