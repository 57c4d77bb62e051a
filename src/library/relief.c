/* Each sampling function of the header turns its arguments into Samples, and library/wanted.c does
 * the rest. */
#include "base/budget.h"
#include "base/coordinates.h"
#include "ground/surface.h"
#include "library/wanted.h"
#include "terrain/prepared.h"
#include "terrain/sphere.h"

#include <stdio.h>

enum { MAX_GRID_SIDE = 65537, POINTS_AT_ONCE = 1024 };

static const double LEAST_SPACING = 0.001;

static const unsigned WATER_FLAGS = RELIEF_WATER_SURFACE | RELIEF_WATER_BED;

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

int relief_is_sphere(const relief_world *world) {
    return ((const World *)world)->recipe.sphere;
}

/* Rows beyond the one that stands for a pole are that row. */
static double short_of_the_poles(double y) {
    const double pole = metres_from_units(POLE_UNITS);
    return fmax(fmin(y, pole), -pole);
}

double relief_ground_scale(const relief_world *world, double y) {
    return relief_is_sphere(world)
               ? sphere_ground_scale(position_from_metres(0, short_of_the_poles(y)).y)
               : 1;
}

int relief_from_degrees(double longitude, double latitude, double xy[2], relief_error *error) {
    Error cause;
    if (!coordinates_check_globe(CRS_DEGREES, longitude, latitude, &cause))
        return report(false, &cause, error);
    xy[0] = longitude;
    xy[1] = latitude;
    coordinates_to_metres(CRS_DEGREES, &xy[0], &xy[1]);
    return 0;
}

int relief_has_channel(const relief_world *world, relief_channel channel) {
    return world_has_channel((const World *)world, channel);
}

static bool check_place(const World *world, double x, double y, Error *error) {
    return (world->recipe.sphere ? coordinates_check_globe : coordinates_check)(CRS_METRES, x, y,
                                                                                error);
}

static bool check_flags(unsigned flags, unsigned allowed, Error *error) {
    if (flags & ~allowed)
        return FAIL(error, ERROR_INVALID, "the flags %#x are not allowed here", flags & ~allowed);
    return (flags & WATER_FLAGS) != WATER_FLAGS ||
           FAIL(error, ERROR_INVALID, "give RELIEF_WATER_SURFACE or RELIEF_WATER_BED, not both");
}

static Wanted wanted_of(const relief_world *world, uint64_t seed, unsigned flags,
                        const relief_output *list, size_t count) {
    WaterLevel water = flags & RELIEF_WATER_SURFACE ? WATER_SURFACE
                       : flags & RELIEF_WATER_BED   ? WATER_BED
                                                    : WATER_DEFAULT;
    return (Wanted){(const World *)world, seed, water, flags & RELIEF_FULL_DETAIL, list, count};
}

/* A call holds what it prepares until it returns, and then leaves no more than the limit. */
static int end_call(bool ok, const Error *cause, relief_error *error) {
    budget_leave();
    prepared_trim();
    return report(ok, cause, error);
}

static int sample_grid(const Wanted *wanted, Grid grid, relief_error *error) {
    Error cause;
    Budget budget = {0};
    budget_enter(&budget);
    return end_call(wanted_check(wanted, &cause) && wanted_on_grid(wanted, &grid, &cause), &cause,
                    error);
}

static bool check_tile(int zoom, int64_t y, int size, Error *error) {
    if (zoom < 0 || zoom > MAX_ZOOM || y < 0 || y >= 1 << zoom)
        return FAIL(error, ERROR_INVALID, "zoom must be from 0 to %d, and y from 0 to 2^zoom - 1",
                    MAX_ZOOM);
    return is_tile_size((uint64_t)size) ||
           FAIL(error, ERROR_INVALID, "size must be a power of two from %d to %d, not %d",
                MIN_TILE_SIZE, MAX_TILE_SIZE, size);
}

int relief_sample_tile_channels(const relief_world *world, uint64_t seed, int zoom, int64_t x,
                                int64_t y, int size, unsigned flags, const relief_output *outputs,
                                size_t output_count, relief_error *error) {
    Error cause;
    if (!check_tile(zoom, y, size, &cause) ||
        !check_flags(flags, RELIEF_VERTEX_GRID | RELIEF_FULL_DETAIL | WATER_FLAGS, &cause))
        return report(false, &cause, error);
    TileAddress tile = {zoom, (uint32_t)(x & ((1 << zoom) - 1)), (uint32_t)y};
    Wanted wanted = wanted_of(world, seed, flags, outputs, output_count);
    return sample_grid(
        &wanted, grid_of_tile(tile, size, flags & RELIEF_VERTEX_GRID ? GRID_VERTEX : GRID_CENTER),
        error);
}

int relief_sample_tile(const relief_world *world, uint64_t seed, int zoom, int64_t x, int64_t y,
                       int size, unsigned flags, float *heights, relief_error *error) {
    return relief_sample_tile_channels(world, seed, zoom, x, y, size, flags,
                                       &(relief_output){RELIEF_HEIGHT, heights}, 1, error);
}

/* The spacing on the map that is `ground` metres at the grid's middle row. Where that row lies
 * depends on the answer, so it is found by iteration. */
static bool find_map_spacing(const relief_world *world, double north, int rows, double *spacing,
                             Error *error) {
    enum { ROUNDS = 200 };
    const double ground = *spacing, tolerance = 1e-14;
    for (int i = 0; i < ROUNDS; i++) {
        double before = *spacing;
        *spacing = ground / relief_ground_scale(world, north - before * (rows - 1) / 2);
        if (fabs(*spacing - before) <= tolerance * before)
            return true;
    }
    return FAIL(error, ERROR_INVALID,
                "a grid this tall has no one spacing on the ground; use RELIEF_MAP_SPACING");
}

static bool check_spacing(double spacing, int columns, Error *error) {
    return (spacing >= LEAST_SPACING && spacing * MAX(columns - 1, 1) <= WORLD_METRES + 1) ||
           FAIL(error, ERROR_INVALID,
                "spacing must be at least %g m, and the grid no wider than the world",
                LEAST_SPACING);
}

static bool find_grid(const relief_world *handle, double west, double north, double spacing,
                      int columns, int rows, unsigned flags, Grid *grid, Error *error) {
    const World *world = (const World *)handle;
    if (MIN(columns, rows) < 1 || MAX(columns, rows) > MAX_GRID_SIDE)
        return FAIL(error, ERROR_INVALID, "columns and rows must be from 1 to %d", MAX_GRID_SIDE);
    if (!check_spacing(spacing, columns, error) || !check_place(world, west, north, error) ||
        (!(flags & RELIEF_MAP_SPACING) && !find_map_spacing(handle, north, rows, &spacing, error)))
        return false;
    double south = north - spacing * (rows - 1);
    if (!check_spacing(spacing, columns, error) || !check_place(world, west, south, error))
        return false;
    if (north != short_of_the_poles(north) || south != short_of_the_poles(south))
        return FAIL(error, ERROR_INVALID, "a grid cannot reach a pole; sample points there");
    int64_t step = units_from_metres(spacing);
    *grid = (Grid){surface_position(west, north), step, step, columns, rows};
    return true;
}

int relief_sample_grid_channels(const relief_world *world, uint64_t seed, double west, double north,
                                double spacing, int columns, int rows, unsigned flags,
                                const relief_output *outputs, size_t output_count,
                                relief_error *error) {
    Error cause;
    Grid grid;
    if (!find_grid(world, west, north, spacing, columns, rows, flags, &grid, &cause) ||
        !check_flags(flags, RELIEF_FULL_DETAIL | RELIEF_MAP_SPACING | WATER_FLAGS, &cause))
        return report(false, &cause, error);
    Wanted wanted = wanted_of(world, seed, flags, outputs, output_count);
    return sample_grid(&wanted, grid, error);
}

int relief_sample_grid(const relief_world *world, uint64_t seed, double west, double north,
                       double spacing, int columns, int rows, unsigned flags, float *heights,
                       relief_error *error) {
    return relief_sample_grid_channels(world, seed, west, north, spacing, columns, rows, flags,
                                       &(relief_output){RELIEF_HEIGHT, heights}, 1, error);
}

static bool sample_points(const Wanted *wanted, const double *xy, size_t count, Error *error) {
    Position positions[POINTS_AT_ONCE];
    for (size_t i = 0; i < count; i++) {
        size_t slot = i % POINTS_AT_ONCE;
        if (!check_place(wanted->world, xy[2 * i], xy[2 * i + 1], error)) {
            error_prefix(error, "point %zu", i);
            return false;
        }
        positions[slot] = surface_position(xy[2 * i], short_of_the_poles(xy[2 * i + 1]));
        if ((slot + 1 == POINTS_AT_ONCE || i + 1 == count) &&
            !wanted_at_points(wanted, positions, slot + 1, i - slot, error))
            return false;
    }
    return true;
}

int relief_sample_points_channels(const relief_world *world, uint64_t seed, const double *xy,
                                  size_t count, unsigned flags, const relief_output *outputs,
                                  size_t output_count, relief_error *error) {
    Error cause;
    Budget budget = {0};
    Wanted wanted = wanted_of(world, seed, flags | RELIEF_FULL_DETAIL, outputs, output_count);
    budget_enter(&budget);
    bool ok = check_flags(flags, WATER_FLAGS, &cause) &&
              (count == 0 || wanted_check(&wanted, &cause)) &&
              sample_points(&wanted, xy, count, &cause);
    return end_call(ok, &cause, error);
}

int relief_sample_points(const relief_world *world, uint64_t seed, const double *xy, size_t count,
                         float *heights, relief_error *error) {
    return relief_sample_points_channels(world, seed, xy, count, 0,
                                         &(relief_output){RELIEF_HEIGHT, heights}, 1, error);
}
