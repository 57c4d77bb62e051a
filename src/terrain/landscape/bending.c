/* Each cell's middle is shifted by a smooth noise, and its stream goes with it. A raster needs the
 * way back, which is found by repeating "what was shifted to here?" a few times. */
#include "terrain/landscape/bending.h"

#include "base/scratch.h"
#include "terrain/landscape/survey.h"

#include <stdlib.h>

/* In cells: the noise's wavelength, and its usual shift. A steeper noise would fold the grid. */
static const float BEND_WAVELENGTH = 4.7f, USUAL_SHIFT = 0.8f;

/* The shifts fade out over this many cells towards an edge. */
static const float EDGE_CELLS = 6;

/* A stream's length times its distance from the start of another, in cells. */
static const float LEAST_CLEARANCE = 0.15f;

enum { GUESSES = 3, MOST_RELAXINGS = 6 };

/* Whether a cell's stream, if it leaves by a corner, passes between those of the two cells there.
 */
static bool passes_between(const Geography *geography, int cell) {
    const Routing *routing = &geography->routing;
    const int way = routing->direction[cell];
    const StreamPoint from = stream_point(geography, (size_t)cell);
    const StreamPoint to = stream_point(geography, (size_t)routing_neighbour(routing, cell, way));
    const float east = to.x - from.x + (float)STEP_X[way],
                south = to.y - from.y + (float)STEP_Y[way];
    for (int i = 0; i < 2; i++) {
        const int side = (way + i) % 4;
        const StreamPoint other =
            stream_point(geography, (size_t)routing_neighbour(routing, cell, side));
        const float aside = (other.x - from.x + (float)STEP_X[side]) * south -
                            (other.y - from.y + (float)STEP_Y[side]) * east;
        if (aside * (float)(STEP_X[side] * STEP_Y[way] - STEP_Y[side] * STEP_X[way]) <
            LEAST_CLEARANCE)
            return false;
    }
    return true;
}

/* Where streams could cross, four cells take half of their shifts from their mean. */
static bool relax(const GeoSurvey *survey) {
    Geography *geography = survey->geography;
    const Routing *routing = &geography->routing;
    bool moved = false;
    for (int cell = 0; cell < (int)survey->count; cell++) {
        const int way = routing->direction[cell];
        if (way < 4 || way == OUTLET || passes_between(geography, cell))
            continue;
        const int square[] = {cell, routing_neighbour(routing, cell, way),
                              routing_neighbour(routing, cell, way % 4),
                              routing_neighbour(routing, cell, (way + 1) % 4)};
        for (int axis = 0; axis < 2; axis++) {
            int sum = 0;
            for (int i = 0; i < 4; i++)
                sum += geography->cells[square[i]].shift[axis];
            for (int i = 0; i < 4; i++) {
                int8_t *shift = &geography->cells[square[i]].shift[axis];
                *shift = (int8_t)((4 * *shift + sum) / 8);
            }
        }
        moved = true;
    }
    return moved;
}

bool survey_bend(const GeoSurvey *survey) {
    static const char *const NAMES[] = {"bend east", "bend south"};
    const double cell = pixel_metres(survey->landscape->top_level - CELL_LEVELS);
    const bool wraps = landscape_wraps(survey->landscape);
    for (int axis = 0; axis < 2; axis++) {
        float *noise = survey_noise(survey, NAMES[axis], BEND_WAVELENGTH * cell, 1);
        if (!noise)
            return false;
        for (int y = 0, index = 0; y < survey->height; y++)
            for (int x = 0; x < survey->width; x++, index++) {
                const int row = MIN(y, survey->height - 1 - y);
                const int inside = wraps ? row : MIN(row, MIN(x, survey->width - 1 - x));
                const float shift = USUAL_SHIFT * noise[index] * MIN((float)inside / EDGE_CELLS, 1);
                survey->geography->cells[index].shift[axis] =
                    (int8_t)CLAMP(shift / SHIFT_STEP, -INT8_MAX, INT8_MAX);
            }
        free(noise);
    }
    for (int pass = 0; pass < MOST_RELAXINGS && relax(survey); pass++) {
    }
    return true;
}

static inline float linear_at(const float *at, int stride, float east, float south) {
    return between(between(at[0], at[1], east), between(at[stride], at[stride + 1], east), south);
}

/* Catmull-Rom, a share of the way from the second value to the third. */
static inline float cubic_between(float behind, float near, float next, float beyond, float share) {
    return between(near, next, share) -
           share * (1 - share) / 2 *
               between(behind - near + (next - near), near - next + (beyond - next), share);
}

static inline float cubic_at(const float *at, int stride, float east, float south) {
    float rows[4];
    at -= stride;
    for (int i = 0; i < 4; i++, at += stride)
        rows[i] = cubic_between(at[-1], at[0], at[1], at[2], east);
    return cubic_between(rows[0], rows[1], rows[2], rows[3], south);
}

static bool take_bending(Rect rect, int levels, Bending *bending, Error *error) {
    float *rasters[2];
    if (!rasters_take(rect, rasters, COUNT_OF(rasters), error))
        return false;
    *bending = (Bending){rect, levels, rasters[0], rasters[1]};
    return true;
}

bool bending_find(const Country *country, Rect cells, Bending *whole, Bending *quarters) {
    const Rect wide = rect_grown(cells, BENT_MARGIN), inner = rect_grown(cells, -1);
    Bending shifts;
    if (!take_bending(cells, 0, whole, country->error) ||
        !take_bending(wide, 0, &shifts, country->error))
        return false;
    for (int y = 0, at = 0; y < wide.height; y++)
        for (int x = 0; x < wide.width; x++, at++) {
            const int index = geography_index(country->landscape, wide.x + x, wide.y + y);
            const int8_t *shift = country->geography->cells[index].shift;
            shifts.east[at] = (float)-shift[0] * SHIFT_STEP;
            shifts.south[at] = (float)-shift[1] * SHIFT_STEP;
        }
    for (size_t at = 0; at < rect_count(cells); at++)
        whole->east[at] = whole->south[at] = 0;
    for (int guess = 0; guess < GUESSES; guess++)
        bending_read(whole, cells, DOUBLE_LINEAR, (float *[]){shifts.east, shifts.south}, wide,
                     (float *[]){whole->east, whole->south}, 2);
    if (!quarters)
        return true;
    float *line;
    if (!rasters_take(wide, &line, 1, country->error) ||
        !take_bending((Rect){2 * inner.x, 2 * inner.y, 2 * inner.width, 2 * inner.height}, 1,
                      quarters, country->error))
        return false;
    double_raster(whole->east, cells, DOUBLE_LINEAR, line, quarters->east, quarters->rect);
    double_raster(whole->south, cells, DOUBLE_LINEAR, line, quarters->south, quarters->rect);
    return true;
}

void bending_read(const Bending *bending, Rect rect, Doubling how, float *const *sources,
                  Rect cells, float *const *targets, int count) {
    const int levels = bending->levels, part = (1 << levels) - 1;
    const float side = 1.0f / (float)(part + 1);
    for (int y = rect.y, at = 0; y < rect.y + rect.height; y++)
        for (int x = rect.x; x < rect.x + rect.width; x++, at++) {
            const int own = (y - bending->rect.y) * bending->rect.width + x - bending->rect.x;
            /* From the middle of the square's own cell, so that every plot has the same bits. */
            const float east = bending->east[own] + (((float)(x & part) + 0.5f) * side - 0.5f);
            const float south = bending->south[own] + (((float)(y & part) + 0.5f) * side - 0.5f);
            const float columns = floorf(east), rows = floorf(south);
            const int first = ((y >> levels) - cells.y + (int)rows) * cells.width + (x >> levels) -
                              cells.x + (int)columns;
            for (int i = 0; i < count; i++)
                targets[i][at] =
                    how == DOUBLE_CUBIC
                        ? cubic_at(sources[i] + first, cells.width, east - columns, south - rows)
                        : linear_at(sources[i] + first, cells.width, east - columns, south - rows);
        }
}

bool bending_read_heights(const Country *country, Rect cells, float *heights) {
    const Landscape *landscape = country->landscape;
    const float *own = country->geography->means[landscape->top_level - CELL_LEVELS].heights;
    const Rect wide = rect_grown(cells, BENT_MARGIN);
    const ScratchMark mark = scratch_mark();
    Bending bending;
    float *unbent;
    const bool ok = bending_find(country, cells, &bending, NULL) &&
                    rasters_take(wide, &unbent, 1, country->error);
    if (ok) {
        for (int y = wide.y, at = 0; y < wide.y + wide.height; y++)
            for (int x = wide.x; x < wide.x + wide.width; x++)
                unbent[at++] = own[geography_index(landscape, x, y)];
        bending_read(&bending, cells, DOUBLE_CUBIC, &unbent, wide, &heights, 1);
    }
    scratch_release(mark);
    return ok;
}

const GeoCell *bending_cell_at(const Country *country, int x, int y) {
    const GeoCell *cells = country->geography->cells;
    const int8_t *shift = cells[geography_index(country->landscape, x, y)].shift;
    return &cells[geography_index(country->landscape,
                                  x - (int)floorf((float)shift[0] * SHIFT_STEP + 0.5f),
                                  y - (int)floorf((float)shift[1] * SHIFT_STEP + 0.5f))];
}
