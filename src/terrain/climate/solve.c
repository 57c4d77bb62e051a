/* The ground is laid on a globe, whose circulation gives the broad climate (circulation.c). That is
 * copied to maps over the ground's own rectangle. There, at the ground's finer scale, each place
 * looks upwind: it gets more rain if the air has just climbed, and less if it lies behind higher
 * ground. Last, noise stands in for all the weather that the model lacks, so that no border follows
 * a parallel. */
#include "base/scratch.h"
#include "terrain/climate/circulation.h"
#include "terrain/climate/maps.h"
#include "terrain/climate/physics.h"
#include "terrain/sphere.h"
#include "terrain/tectonics/maps.h"

#include <assert.h>
#include <stdlib.h>

enum { RAIN_SIDE = 512, SMOOTH_SIDE = 256, SAMPLES_ACROSS_CELL = 3, UPWIND_STEPS = 7 };

/* Land at a region's edge is taken to go on for about this far. */
static const float HINTERLAND_KM = 700;

static const SolidNoise WEATHER = {2600, 5, 0.72f, false};
static const float WEATHER_DEGREES = 0.55f, WEATHER_RAIN = 0.12f;

static bool wraps(const Grid *grid) {
    return grid->step_x * grid->columns >= WORLD_UNITS;
}

static PyramidPlacement placement_of(const Grid *grid) {
    return (PyramidPlacement){
        {grid->origin.x - grid->step_x / 2, grid->origin.y - grid->step_y / 2},
        grid->step_x * grid->columns,
        grid->step_y * grid->rows,
        .filter = FILTER_SPLINE};
}

/* The land's share of the pixels round the ground's edge. */
static float edge_land(const ClimateGround *ground) {
    int columns = ground->grid.columns, rows = ground->grid.rows, land = 0;
    const float *heights = ground->heights;
    for (int column = 0; column < columns; column++)
        land += (heights[column] > 0) + (heights[(rows - 1) * columns + column] > 0);
    for (int row = 0; row < rows; row++)
        land += (heights[row * columns] > 0) + (heights[row * columns + columns - 1] > 0);
    return (float)land / (float)(2 * (columns + rows));
}

/* The pixel nearest to a coordinate, and how many world km the coordinate lies outside it. */
typedef struct {
    int index;
    float outside;
} Nearest;

static Nearest nearest_pixel(int64_t offset, int64_t step, int count) {
    int64_t inside = CLAMP(offset, 0, step * count - 1);
    return (Nearest){(int)(inside / step), (float)fabs(metres_from_units(offset - inside) / 1000)};
}

static void lay_on_globe(const ClimateGround *ground, const Circulation *circulation) {
    enum { ACROSS = CIRCULATION_COLUMNS * SAMPLES_ACROSS_CELL, DOWN = ACROSS / 2 };
    const float share = 1.0f / (SAMPLES_ACROSS_CELL * SAMPLES_ACROSS_CELL);
    const Grid *grid = &ground->grid;
    PyramidPlacement place = placement_of(grid);
    Nearest columns[ACROSS];
    for (int x = 0; x < ACROSS; x++) {
        int64_t offset = wrapped_offset(WORLD_UNITS / ACROSS * x + WORLD_UNITS / ACROSS / 2,
                                        place.corner.x + place.width / 2);
        columns[x] = nearest_pixel(offset + place.width / 2, grid->step_x, grid->columns);
    }
    float beyond = edge_land(ground);
    for (int y = 0; y < DOWN; y++) {
        int64_t south = sphere_row((0.5 - (y + 0.5) / DOWN) * M_PI);
        Nearest row = nearest_pixel(south - place.corner.y, grid->step_y, grid->rows);
        float scale = (float)sphere_ground_scale(south);
        for (int x = 0; x < ACROSS; x++) {
            int cell = y / SAMPLES_ACROSS_CELL * CIRCULATION_COLUMNS + x / SAMPLES_ACROSS_CELL;
            float outside = wraps(grid) ? 0 : MAX(row.outside, columns[x].outside) * scale;
            float height = ground->heights[row.index * grid->columns + columns[x].index];
            float land = outside > 0 ? beyond * hump(outside, HINTERLAND_KM) : height > 0 ? 1 : 0;
            circulation->land[cell] += land * share;
            circulation->height[cell] += outside > 0 ? 0 : CLAMP(height, 0, 9000) * share / 1000;
        }
    }
}

typedef struct {
    const ClimateGround *ground;
    Climate *climate;
    Circulation circulation;
    Pyramid global; /* one of the circulation's rasters at a time */
} Solver;

/* The centres of a map's pixels. */
static Grid grid_of(const Solver *solver, int side) {
    const PyramidPlacement *place = &solver->climate->placement;
    int columns = MIN(side, solver->ground->grid.columns),
        rows = MIN(side, solver->ground->grid.rows);
    int64_t step_x = place->width / columns, step_y = place->height / rows;
    return (Grid){{place->corner.x + step_x / 2, place->corner.y + step_y / 2},
                  step_x,
                  step_y,
                  columns,
                  rows};
}

/* Beyond the two that are maps: the wind that brings the rain. */
enum { WET_EAST = CLIMATE_MAP_COUNT, WET_SOUTH };

static float global_value(const Circulation *c, int map, size_t i) {
    if (map == CLIMATE_TEMPERATURE || map == CLIMATE_SWING)
        return map == CLIMATE_SWING ? c->swing[i] : c->temperature[i];
    float month = 1e-3f, wind = 0;
    for (Season season = 0; season < SEASON_COUNT; season++)
        month += c->rain[season][i] * season_share(season);
    if (map == CLIMATE_RAIN)
        return 12 * month;
    if (map == CLIMATE_JUNE || map == CLIMATE_DECEMBER)
        return c->rain[map == CLIMATE_JUNE ? JUNE : DECEMBER][i] / month;
    for (Season season = 0; season < SEASON_COUNT; season++)
        wind +=
            (map == CLIMATE_EAST || map == WET_EAST ? c->east[season][i] : -c->north[season][i]) *
            season_share(season) * (map >= WET_EAST ? c->rain[season][i] / month : 1);
    return wind;
}

/* One of the circulation's results on a grid, in scratch memory. */
static float *from_globe(Solver *solver, int map, const Grid *grid, Error *error) {
    const PyramidLevel *level = solver->global.levels;
    for (int row = 0, i = 0; row < level->rows; row++)
        for (int column = 0; column < level->columns; column++)
            level->values[row * level->stride + column] =
                global_value(&solver->circulation, map, (size_t)i++);
    Samples samples = samples_on_grid(*grid);
    float *values = scratch_take(samples.count, sizeof *values, error);
    return values && pyramid_finish(&solver->global, true, error) &&
                   map_read_globe(&solver->global, 0, &samples, values, error)
               ? values
               : NULL;
}

/* The mean height of the land and the sea's surface in each of a map's pixels, in km. */
static float *surface_on(const ClimateGround *ground, const Grid *grid, Error *error) {
    float *surface = scratch_take(grid_count(grid), sizeof *surface, error);
    int columns = ground->grid.columns, rows = ground->grid.rows;
    for (int row = 0, i = 0; surface && row < grid->rows; row++) {
        int top = row * rows / grid->rows, bottom = (row + 1) * rows / grid->rows;
        for (int column = 0, left = 0; column < grid->columns; column++) {
            int right = (column + 1) * columns / grid->columns;
            float sum = 0;
            for (int y = top; y < bottom; y++)
                for (int x = left; x < right; x++)
                    sum += CLAMP(ground->heights[y * columns + x], 0, 9000);
            surface[i++] = sum / (float)(1000 * (bottom - top) * (right - left));
            left = right;
        }
    }
    return surface;
}

typedef struct {
    const float *km;
    int columns, rows;
    bool wraps;
} Barriers;

static float surface_at(const Barriers *surface, float x, float y) {
    float width = (float)surface->columns;
    x = !surface->wraps ? CLAMP(x, 0, width - 1) : x < 0 ? x + width : x;
    y = CLAMP(y, 0, (float)(surface->rows - 1));
    int column = (int)x, row = (int)y;
    int west = column - (column >= surface->columns ? surface->columns : 0);
    int east = west + 1 < surface->columns ? west + 1 : 0;
    const float *above = surface->km + row * surface->columns;
    const float *below = above + (row + 1 < surface->rows ? surface->columns : 0);
    x -= (float)column;
    return mix(mix(above[west], above[east], x), mix(below[west], below[east], x), y - (float)row);
}

/* The factor on a place's rain. `east` and `south` span the reach of a shadow, in pixels. */
static float slope_factor(const Barriers *surface, int column, int row, float east, float south) {
    float x = (float)column, y = (float)row, here = surface->km[row * surface->columns + column];
    float barrier = 0, lowest = here;
    for (int step = 1; step <= UPWIND_STEPS; step++) {
        float share = (float)(step * (step + 2)) / (UPWIND_STEPS * (UPWIND_STEPS + 2));
        float height = surface_at(surface, x - east * share, y - south * share);
        barrier = MAX(barrier, (height - here) * (1 - 0.8f * share));
        lowest = step <= 3 ? MIN(lowest, height) : lowest;
    }
    /* Air starts to climb a little before the slope. */
    float ahead = surface_at(surface, x + east * 0.08f, y + south * 0.08f);
    float climb = MAX(MAX(ahead, here) - lowest - 2 * barrier, 0) / (2 * PHYSICS.shadow_km);
    float shadow = 1 + 0.414f * barrier / PHYSICS.shadow_km;
    return (1 + MIN(climb, 1.5f)) / (shadow * shadow);
}

static bool shade_rain(Solver *solver, const Grid *grid, float *rain, Error *error) {
    const float *east = from_globe(solver, WET_EAST, grid, error);
    const float *south = east ? from_globe(solver, WET_SOUTH, grid, error) : NULL;
    Barriers surface = {south ? surface_on(solver->ground, grid, error) : NULL, grid->columns,
                        grid->rows, wraps(grid)};
    if (!surface.km)
        return false;
    float wetness = (float)solver->ground->settings.wetness;
    for (int row = 0, i = 0; row < grid->rows; row++) {
        double scale =
            solver->ground->sphere ? sphere_ground_scale(grid_position(grid, 0, row).y) : 1;
        float pixel_km = (float)(metres_from_units(grid->step_x) * scale / 1000);
        float reach = MIN(PHYSICS.shadow_reach / pixel_km, (float)grid->columns / 3);
        float aspect = (float)((double)grid->step_x / (double)grid->step_y);
        for (int column = 0; column < grid->columns; column++, i++) {
            rain[i] *= wetness;
            if (surface.km[i] <= 0)
                continue;
            /* A shadow is short where the wind is fickle. */
            float span = reach / sqrtf(east[i] * east[i] + south[i] * south[i] + PHYSICS.eddies);
            float high = MIN(surface.km[i] * (1000 / SUMMIT_METRES), 1);
            rain[i] *=
                slope_factor(&surface, column, row, east[i] * span, south[i] * span * aspect) /
                (1 + PHYSICS.summit_rain * high * (2 - high));
        }
    }
    return true;
}

static void add_weather(const Solver *solver, ClimateMap map, const Grid *grid, float *values) {
    PointBatch batch;
    float noise[BATCH_POINTS], cosines[RAIN_SIDE], sines[RAIN_SIDE];
    for (int column = 0; column < grid->columns; column++) {
        Direction equator =
            sphere_direction((Position){grid_position(grid, column, 0).x, WORLD_UNITS / 2});
        cosines[column] = (float)equator.x;
        sines[column] = (float)equator.y;
    }
    batch.count = grid->columns;
    for (int row = 0; row < grid->rows; row++, values += grid->columns) {
        int64_t y = grid_position(grid, 0, row).y;
        float across = (float)sphere_ground_scale(y) * PLANET_KM;
        float up = (float)sphere_sine(y) * PLANET_KM;
        for (int i = 0; i < batch.count; i++)
            batch_set(&batch, i, (Vector3){cosines[i] * across, sines[i] * across, up});
        SIMD_CALL(batch_noise)(&batch, &WEATHER, hash_combine(solver->ground->key, map), noise);
        for (int i = 0; i < batch.count; i++)
            values[i] +=
                noise[i] * (map == CLIMATE_RAIN ? WEATHER_RAIN * values[i] : WEATHER_DEGREES);
    }
}

/* All that lies beyond the square reads its outer row, so that row must have one value. */
static void level_at_poles(const Grid *grid, float *values) {
    int depth = grid->rows / 16;
    for (int row = 0; row < grid->rows; row++) {
        float share = ease((float)MIN(row, grid->rows - 1 - row), (float)depth + 2, 1), mean = 0;
        float *line = values + row * grid->columns;
        for (int column = 0; share > 0 && column < grid->columns; column++)
            mean += line[column] / (float)grid->columns;
        for (int column = 0; share > 0 && column < grid->columns; column++)
            line[column] = mix(mean, line[column], 1 - share);
    }
}

static bool make_map(Solver *solver, ClimateMap map, Error *error) {
    Grid grid = grid_of(solver, map == CLIMATE_RAIN ? RAIN_SIDE : SMOOTH_SIDE);
    Pyramid *pyramid = &solver->climate->maps[map];
    float *values = from_globe(solver, (int)map, &grid, error);
    bool whole = wraps(&solver->ground->grid);
    if (!values || (map == CLIMATE_RAIN && !shade_rain(solver, &grid, values, error)) ||
        !pyramid_create(pyramid, grid.columns, grid.rows, error))
        return false;
    if (map == CLIMATE_RAIN || map == CLIMATE_TEMPERATURE)
        add_weather(solver, map, &grid, values);
    if (whole && solver->ground->sphere && solver->climate->placement.height >= WORLD_UNITS)
        level_at_poles(&grid, values);
    for (int row = 0; row < grid.rows; row++)
        for (int column = 0; column < grid.columns; column++)
            pyramid->levels->values[row * pyramid->levels->stride + column] = *values++;
    return pyramid_finish(pyramid, whole, error);
}

static bool solve(Solver *solver, Error *error) {
    if (!circulation_create(&solver->circulation, error))
        return false;
    lay_on_globe(solver->ground, &solver->circulation);
    bool ok = circulation_solve(&solver->circulation, &solver->ground->settings,
                                solver->ground->key, error) &&
              pyramid_create(&solver->global, CIRCULATION_COLUMNS, CIRCULATION_COLUMNS / 2, error);
    for (ClimateMap map = 0; ok && map < CLIMATE_MAP_COUNT; map++) {
        ScratchMark mark = scratch_mark();
        ok = make_map(solver, map, error);
        scratch_release(mark);
    }
    pyramid_free(&solver->global);
    return ok;
}

Climate *climate_solve(const ClimateGround *ground, Error *error) {
    assert(ground->grid.columns >= 2 && ground->grid.rows >= 2);
    Solver solver = {ground, .climate = allocate(1, sizeof(Climate), error)};
    if (!solver.climate)
        return NULL;
    solver.climate->placement = placement_of(&ground->grid);
    solver.climate->sphere = ground->sphere;
    solver.climate->key = hash_combine(ground->key, CLIMATE_MAP_COUNT);
    ScratchMark mark = scratch_mark();
    bool ok = solve(&solver, error);
    scratch_release(mark);
    if (ok)
        return solver.climate;
    climate_free(solver.climate);
    return NULL;
}

void climate_free(Climate *climate) {
    for (ClimateMap map = 0; climate && map < CLIMATE_MAP_COUNT; map++)
        pyramid_free(&climate->maps[map]);
    free(climate);
}
