/* Positions in the Web Mercator square, and sets of them to sample. */
#pragma once

#include "terrain/channels.h"

#include <math.h>

#define WORLD_METRES 40075016.685578488
enum { MAX_ZOOM = 24 };

/* Positions are fixed-point fractions of the world's side, so that they are as exact at zoom 24 as
 * at zoom 0. The spare bits let them run past the edges. */
enum { WORLD_BITS = 60 };
#define WORLD_UNITS ((int64_t)1 << WORLD_BITS)
#define METRES_PER_UNIT (WORLD_METRES / (double)WORLD_UNITS)

/* From the north-west corner: x east, y south. x repeats every WORLD_UNITS, and nodes wrap it
 * themselves. Both stay within three worlds of the middle. On a sphere, y runs past the square's
 * edges towards the poles (terrain/sphere.h). */
typedef struct {
    int64_t x, y;
} Position;

/* Sample (column, row) lies at origin + (column * step_x, row * step_y). Steps are positive. */
typedef struct {
    Position origin;
    int64_t step_x, step_y;
    int columns, rows;
} Grid;

/* Where to sample: a list of points, or else a grid, row by row. Points that were moved off a grid
 * keep it too, which tells how far apart they are. */
typedef struct {
    const Position *points;
    size_t count;
    Grid grid;
    float *channels[CHANNEL_COUNT]; /* room for one value a sample; NULL where not asked for */
} Samples;

static inline size_t grid_count(const Grid *grid) {
    return (size_t)grid->columns * (size_t)grid->rows;
}

static inline Position grid_position(const Grid *grid, int column, int row) {
    return (Position){grid->origin.x + column * grid->step_x, grid->origin.y + row * grid->step_y};
}

/* The part of a grid that starts at a sample. It may reach outside. */
static inline Grid grid_window(const Grid *grid, int column, int row, int columns, int rows) {
    return (Grid){grid_position(grid, column, row), grid->step_x, grid->step_y, columns, rows};
}

/* The grid with `margin` more samples on every side. */
static inline Grid grid_grown(const Grid *grid, int margin) {
    return grid_window(grid, -margin, -margin, grid->columns + 2 * margin, grid->rows + 2 * margin);
}

static inline Samples samples_on_grid(Grid grid) {
    return (Samples){.count = grid_count(&grid), .grid = grid};
}

static inline Samples samples_at_points(const Position *points, size_t count) {
    return (Samples){.points = points, .count = count};
}

/* The same places, asking for no channel. */
static inline Samples samples_heights_only(const Samples *samples) {
    return (Samples){.points = samples->points, .count = samples->count, .grid = samples->grid};
}

static inline ChannelSet samples_channels(const Samples *samples) {
    ChannelSet asked = 0;
    for (int channel = 0; channel < CHANNEL_COUNT; channel++)
        asked |= samples->channels[channel] ? CHANNEL_BIT(channel) : 0;
    return asked;
}

/* How many samples in a row are known to share their y. */
static inline size_t samples_row_length(const Samples *samples) {
    return samples->points ? 1 : (size_t)samples->grid.columns;
}

static inline Position samples_position(const Samples *samples, size_t index) {
    if (samples->points)
        return samples->points[index];
    size_t columns = (size_t)samples->grid.columns;
    return grid_position(&samples->grid, (int)(index % columns), (int)(index / columns));
}

/* Into [0, WORLD_UNITS). */
static inline int64_t wrap_x(int64_t x) {
    return x & (WORLD_UNITS - 1);
}

/* How far `x` lies east of `from`, the short way round the world. */
static inline int64_t wrapped_offset(int64_t x, int64_t from) {
    return wrap_x(x - from + WORLD_UNITS / 2) - WORLD_UNITS / 2;
}

/* A length. */
static inline int64_t units_from_metres(double metres) {
    return (int64_t)rint(metres / METRES_PER_UNIT);
}

static inline double metres_from_units(int64_t units) {
    return (double)units * METRES_PER_UNIT;
}

/* From EPSG:3857 metres (x east, y north, origin in the middle), within three worlds of it. */
static inline Position position_from_metres(double x, double y) {
    return (Position){WORLD_UNITS / 2 + units_from_metres(x),
                      WORLD_UNITS / 2 - units_from_metres(y)};
}

static inline double metres_east(int64_t x) {
    return metres_from_units(x - WORLD_UNITS / 2);
}

static inline double metres_north(int64_t y) {
    return metres_from_units(WORLD_UNITS / 2 - y);
}
