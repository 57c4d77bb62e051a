/* A sample is the mean of the ground under it. A cubic B-spline has no creases, but it blurs, and
 * taking a mean blurs again. So the samples are sharpened by as much, once, and the spline through
 * the sharpened ones averages back to the grid. */
#include "terrain/amplify/surface.h"

#include "base/scratch.h"
#include "terrain/amplify/flats.h"
#include "terrain/amplify/kernels/spline.h"
#include "terrain/amplify/terraces.h"

#include <stdlib.h>
#include <string.h>

/* Of a sample's differences from its neighbours, and from the next ones, along one axis. Undoing
 * the blur of the finest waves wholly would make the grid's lattice show. */
static const float NEAR_SHARPENING = 0.6f;
static const float FAR_SHARPENING = -0.12f;

/* Sharpening leaves land at least this share of its height, so a plain below a cliff stays dry. */
static const float LEAST_KEPT_HEIGHT = 0.25f;

/* Heights of more levels than this have no terraces to see. Those of 8 bits show them from afar. */
enum { MOST_TERRACED_LEVELS = 20000, EIGHT_BIT_LEVELS = 256 };

static inline float sharpened(const float *at, ptrdiff_t step) {
    return *at + NEAR_SHARPENING * ((*at - at[-step]) + (*at - at[step])) +
           FAR_SHARPENING * ((*at - at[-2 * step]) + (*at - at[2 * step]));
}

static bool sharpen(const GridSurface *surface, const PyramidLevel *from, Error *error) {
    float *line = allocate((size_t)from->stride, sizeof *line, error);
    if (!line)
        return false;
    for (int row = 0; row < from->rows; row++) {
        const float *heights = from->values + row * from->stride;
        float *target = surface->spline.values + row * from->stride;
        for (int i = 0; i < from->stride; i++)
            line[i] = sharpened(heights + i - PYRAMID_BORDER, from->stride);
        for (int i = 0; i < from->columns; i++) {
            float value = sharpened(line + PYRAMID_BORDER + i, 1);
            target[i] = heights[i] >= 0 ? MAX(value, LEAST_KEPT_HEIGHT * heights[i]) : value;
        }
    }
    pyramid_fill_border(&surface->spline, surface->drape->wraps);
    free(line);
    return true;
}

bool surface_create(GridSurface *surface, const Node *grid, Error *error) {
    const GridFacts facts = grid_facts(grid);
    const Drape *drape = grid_drape(grid);
    const PyramidLevel *measured = drape->pyramid->levels;
    const size_t count = (size_t)measured->stride * (size_t)(measured->rows + 2 * PYRAMID_BORDER);
    const ptrdiff_t first = PYRAMID_BORDER * (measured->stride + 1);
    *surface = (GridSurface){drape,
                             measured,
                             {facts.north<-WORLD_UNITS, facts.south> 2 * WORLD_UNITS},
                             *measured,
                             .bytes = count * (sizeof(float) + sizeof(uint8_t))};
    if (!(surface->memory = allocate(1, surface->bytes, error)))
        return false;
    surface->spline.values = (float *)surface->memory + first;
    surface->marks = (uint8_t *)surface->memory + count * sizeof(float) + first;
    if (!flats_mark(surface, (float)facts.step, error))
        return false;

    double range = grid->high - grid->low;
    if (facts.step * MOST_TERRACED_LEVELS <= range)
        return sharpen(surface, measured, error);
    if (!terraces_remove(surface, (float)facts.step, error) ||
        !sharpen(surface, surface->unterraced.levels, error))
        return false;
    if (facts.step * EIGHT_BIT_LEVELS > range) {
        surface->bytes += pyramid_bytes(measured->columns, measured->rows);
        return pyramid_finish(&surface->unterraced, drape->wraps, error);
    }
    pyramid_free(&surface->unterraced);
    surface->unterraced = (Pyramid){0};
    return true;
}

void surface_free(GridSurface *surface) {
    free(surface->memory);
    pyramid_free(&surface->unterraced);
}

RasterPlace *surface_locate(const GridSurface *surface, const Samples *samples, Error *error) {
    RasterPlace *places = scratch_take(samples->count, sizeof *places, error);
    if (places)
        drape_locate(surface->drape, samples, places);
    return places;
}

/* The spline down one column, from the first of its four values. */
static inline float column_sum(const float *top, ptrdiff_t stride, const float weights[4]) {
    return (top[0] * weights[0] + top[stride] * weights[1]) +
           (top[2 * stride] * weights[2] + top[3 * stride] * weights[3]);
}

static inline float height_at(const GridSurface *surface, Square square) {
    const ptrdiff_t stride = surface->spline.stride;
    const float *corner = surface->spline.values + square.first - stride - 1;
    float across[4], down[4], line[4];
    spline_weights(square.across, across);
    spline_weights(square.down, down);
    for (int x = 0; x < 4; x++)
        line[x] = column_sum(corner + x, stride, down);
    return column_sum(line, 1, across);
}

/* Where the grid is upright, a row of samples shares its row of the grid, and a column its column.
 * Gives the same bits as height_at. */
static bool sample_upright(const GridSurface *surface, const Grid *grid, float *out, Error *error) {
    const Samples top = samples_on_grid(grid_window(grid, 0, 0, grid->columns, 1));
    const Samples side = samples_on_grid(grid_window(grid, 0, 0, 1, grid->rows));
    const ptrdiff_t stride = surface->spline.stride;
    const RasterPlace *columns, *rows;
    SplineColumns taps = {.count = grid->columns, .least = INT32_MAX};
    float *line;
    if (!(columns = surface_locate(surface, &top, error)) ||
        !(rows = surface_locate(surface, &side, error)) ||
        !(taps.firsts = scratch_take(top.count, sizeof *taps.firsts, error)) ||
        !(taps.weights = scratch_take(4 * top.count, sizeof *taps.weights, error)) ||
        !(line = scratch_take((size_t)stride, sizeof *line, error)))
        return false;
    for (int x = 0; x < grid->columns; x++) {
        Square square = surface_square(surface, (RasterPlace){columns[x].column, 0});
        float across[4];
        spline_weights(square.across, across);
        for (int i = 0; i < 4; i++)
            taps.weights[i * grid->columns + x] = across[i];
        taps.firsts[x] = (int32_t)square.first - 1;
        taps.least = MIN(taps.least, taps.firsts[x]);
        taps.end = MAX(taps.end, taps.firsts[x] + 4);
    }
    for (int y = 0; y < grid->rows; y++, out += grid->columns) {
        Square square = surface_square(surface, (RasterPlace){0, rows[y].row});
        float down[4];
        spline_weights(square.down, down);
        SIMD_CALL(spline_row)
        (surface->spline.values + square.first - stride, stride, down, &taps, line, out);
    }
    return true;
}

static bool sample_each(const GridSurface *surface, const Samples *samples, float *out,
                        Error *error) {
    const RasterPlace *places = surface_locate(surface, samples, error);
    for (size_t i = 0; places && i < samples->count; i++)
        out[i] = height_at(surface, surface_square(surface, places[i]));
    return places != NULL;
}

bool surface_sample(const GridSurface *surface, const Samples *samples, float *out, Error *error) {
    ScratchMark mark = scratch_mark();
    bool ok = samples->points || surface->drape->kind == DRAPE_MESH
                  ? sample_each(surface, samples, out, error)
                  : sample_upright(surface, &samples->grid, out, error);
    scratch_release(mark);
    return ok;
}
