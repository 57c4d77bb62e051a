#include "support/planet.h"

#include "terrain/sphere.h"

Position planet_place(const World *world, uint64_t seed, float low, float high, uint64_t *random) {
    for (int tries = 0; tries < 10000; tries++) {
        Position at = {(int64_t)(random_next(random) >> 4),
                       sphere_row(asin(random_between(random, -0.9, 0.9)))};
        float height = *test_heights(world, seed, 40000, samples_at_points(&at, 1));
        if (height > low && height < high)
            return at;
    }
    ck_abort_msg("seed %llu has no ground from %g to %g m", (unsigned long long)seed, low, high);
    abort();
}

Grid ground_grid(Position middle, double spacing, int side) {
    int64_t step = units_from_metres(spacing / sphere_ground_scale(middle.y));
    return (Grid){{middle.x - step * side / 2, middle.y - step * side / 2}, step, step, side, side};
}

float *ground_heights(const World *world, uint64_t seed, Grid grid) {
    return test_heights(world, seed, metres_from_units(grid.step_x), samples_on_grid(grid));
}

Extent extent_of_grid(Grid grid) {
    Position last = grid_position(&grid, grid.columns - 1, grid.rows - 1);
    return (Extent){metres_east(grid.origin.x), metres_north(last.y), metres_east(last.x),
                    metres_north(grid.origin.y)};
}
