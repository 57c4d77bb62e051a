/* A grid's samples as one smooth surface, with its water marked. Made once a recipe. */
#pragma once

#include "terrain/grid/facts.h"

/* What is known of a sample. */
enum {
    MARK_SEA_BED = 1, /* it is below 0, and not flat */
    MARK_FLAT = 2,    /* it is level water: the sea at 0, or a lake */
    MARK_WET = MARK_SEA_BED | MARK_FLAT,
    MARK_SHORE = 4, /* one of another kind or level is within SHORE_REACH */
};

/* In samples: the two that a spline reads each way, and one to spare. */
enum { SHORE_REACH = 3 };

typedef struct {
    const Drape *drape;
    const PyramidLevel *measured; /* the grid's own samples */
    bool has_pole[2];             /* in the place of its north edge, and of its south */

    /* Both are laid out as `measured` is, with its border. */
    PyramidLevel spline; /* the coefficients of a cubic B-spline */
    uint8_t *marks;

    Pyramid unterraced; /* the samples without their terraces; kept only for 8 bits or fewer */
    void *memory;
    size_t bytes;
} GridSurface;

/* `grid` must outlast the surface. Free it even after a failure. */
bool surface_create(GridSurface *surface, const Node *grid, Error *error);
void surface_free(GridSurface *surface);

/* The samples' places, in scratch memory; NULL on failure. */
RasterPlace *surface_locate(const GridSurface *surface, const Samples *samples, Error *error);

/* The square of four samples round a place, or round the nearest place on the grid. */
typedef struct {
    ptrdiff_t first;    /* the index of its north-west sample */
    float across, down; /* from 0 to 1 */
} Square;

static inline Square surface_square(const GridSurface *surface, RasterPlace place) {
    const PyramidLevel *level = surface->measured;
    /* The 1 makes them positive, so that the casts round down. */
    double x = CLAMP(place.column, -0.5, level->columns - 0.5) + 1;
    double y = CLAMP(place.row, -0.5, level->rows - 0.5) + 1;
    int column = (int)x, row = (int)y;
    return (Square){(row - 1) * level->stride + column - 1, (float)(x - column), (float)(y - row)};
}

/* How many samples a place lies inside the grid's edges; negative beyond them. */
static inline double surface_inset(const GridSurface *surface, RasterPlace place) {
    const PyramidLevel *level = surface->measured;
    double across =
        surface->drape->wraps ? INFINITY : MIN(place.column, level->columns - 1 - place.column);
    double north = surface->has_pole[0] ? INFINITY : place.row;
    double south = surface->has_pole[1] ? INFINITY : level->rows - 1 - place.row;
    return MIN(across, MIN(north, south)) + (surface->drape->placement.vertices ? 0 : 0.5);
}

/* The cubic B-spline's weights for four samples, at `t` of the way from the second to the third. */
static inline void spline_weights(float t, float weights[4]) {
    const float s = 1 - t, sixth = 1.0f / 6, two_thirds = 2.0f / 3;
    weights[0] = s * s * s * sixth;
    weights[1] = two_thirds - t * t * (1 - t * 0.5f);
    weights[2] = two_thirds - s * s * (1 - s * 0.5f);
    weights[3] = t * t * t * sixth;
}

/* Beyond the grid's edges, the heights along them go on. */
bool surface_sample(const GridSurface *surface, const Samples *samples, float *out, Error *error);
