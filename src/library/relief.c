#pragma GCC visibility push(default)
#include "relief.h"
#pragma GCC visibility pop

#include "base/coordinates.h"
#include "ground/surface.h"
#include "terrain/prepared.h"

#include <stdio.h>

enum { MAX_GRID_SIDE = 65537, POINTS_AT_ONCE = 1024 };

static int report(bool ok, const Error *cause, relief_error *error) {
    if (!ok && error)
        snprintf(error->message, sizeof error->message, "%s", cause->message);
    return ok ? 0 : -1;
}

static relief_world *opened(World *world, const Error *cause, relief_error *error) {
    report(world != NULL, cause, error);
    return (relief_world *)world;
}

relief_world *relief_open_builtin(const char *name, relief_error *error) {
    Error cause;
    return opened(world_builtin(name, &cause), &cause, error);
}

relief_world *relief_open_file(const char *path, relief_error *error) {
    Error cause;
    return opened(world_load(path, &cause), &cause, error);
}

relief_world *relief_open_text(const char *json, size_t size, const char *folder,
                               relief_error *error) {
    Error cause;
    return opened(world_parse(json, size, folder, &cause), &cause, error);
}

void relief_close(relief_world *world) {
    world_release((World *)world);
}

uint64_t relief_default_seed(const relief_world *world) {
    return ((const World *)world)->seed;
}

uint64_t relief_seed_from_text(const char *text) {
    return seed_from_text(text);
}

void relief_set_memory_limit(size_t bytes) {
    prepared_set_limit(bytes);
}

static bool check_flags(unsigned flags, unsigned allowed, Error *error) {
    return !(flags & ~allowed) ||
           FAIL(error, ERROR_INVALID, "the flags %#x are not allowed here", flags & ~allowed);
}

static bool sample(const relief_world *world, uint64_t seed, Grid grid, unsigned flags,
                   float *heights, Error *error) {
    Sampling sampling = {seed, flags & RELIEF_FULL_DETAIL ? 0 : metres_from_units(grid.step_x),
                         error};
    Samples samples = samples_on_grid(grid);
    return world_sample((const World *)world, &sampling, &samples, heights);
}

static bool check_tile(int zoom, int64_t y, int size, Error *error) {
    if (zoom < 0 || zoom > MAX_ZOOM || y < 0 || y >= 1 << zoom)
        return FAIL(error, ERROR_INVALID, "zoom must be from 0 to %d, and y from 0 to 2^zoom - 1",
                    MAX_ZOOM);
    return is_tile_size((uint64_t)size) ||
           FAIL(error, ERROR_INVALID, "size must be a power of two from %d to %d, not %d",
                MIN_TILE_SIZE, MAX_TILE_SIZE, size);
}

int relief_sample_tile(const relief_world *world, uint64_t seed, int zoom, int64_t x, int64_t y,
                       int size, unsigned flags, float *heights, relief_error *error) {
    Error cause;
    if (!check_tile(zoom, y, size, &cause) ||
        !check_flags(flags, RELIEF_VERTEX_GRID | RELIEF_FULL_DETAIL, &cause))
        return report(false, &cause, error);
    TileAddress tile = {zoom, (uint32_t)(x & ((1 << zoom) - 1)), (uint32_t)y};
    Grid grid = grid_of_tile(tile, size, flags & RELIEF_VERTEX_GRID ? GRID_VERTEX : GRID_CENTER);
    return report(sample(world, seed, grid, flags, heights, &cause), &cause, error);
}

static bool check_grid(double west, double north, double spacing, int columns, int rows,
                       Error *error) {
    if (MIN(columns, rows) < 1 || MAX(columns, rows) > MAX_GRID_SIDE)
        return FAIL(error, ERROR_INVALID, "columns and rows must be from 1 to %d", MAX_GRID_SIDE);
    if (!(spacing >= 0.001 && spacing * MAX(columns - 1, 1) <= WORLD_METRES + 1))
        return FAIL(error, ERROR_INVALID,
                    "spacing must be at least 0.001 m, and the grid no wider than the world");
    return coordinates_check(CRS_METRES, west, north, error) &&
           coordinates_check(CRS_METRES, west, north - spacing * (rows - 1), error);
}

int relief_sample_grid(const relief_world *world, uint64_t seed, double west, double north,
                       double spacing, int columns, int rows, unsigned flags, float *heights,
                       relief_error *error) {
    Error cause;
    if (!check_grid(west, north, spacing, columns, rows, &cause) ||
        !check_flags(flags, RELIEF_FULL_DETAIL, &cause))
        return report(false, &cause, error);
    int64_t step = units_from_metres(spacing);
    Grid grid = {surface_position(west, north), step, step, columns, rows};
    return report(sample(world, seed, grid, flags, heights, &cause), &cause, error);
}

int relief_sample_points(const relief_world *world, uint64_t seed, const double *xy, size_t count,
                         float *heights, relief_error *error) {
    Error cause;
    const Surface surface = {.world = (const World *)world, .seed = seed, .kind = SURFACE_EXACT};
    Position positions[POINTS_AT_ONCE];
    for (size_t i = 0; i < count; i++) {
        size_t slot = i % POINTS_AT_ONCE;
        if (!coordinates_check(CRS_METRES, xy[2 * i], xy[2 * i + 1], &cause)) {
            error_prefix(&cause, "point %zu", i);
            return report(false, &cause, error);
        }
        positions[slot] = surface_position(xy[2 * i], xy[2 * i + 1]);
        if ((slot + 1 == POINTS_AT_ONCE || i + 1 == count) &&
            !surface_heights(&surface, positions, slot + 1, heights + i - slot, &cause))
            return report(false, &cause, error);
    }
    return 0;
}
