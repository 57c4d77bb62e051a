#include "support/globe.h"

#include "base/mercator.h"

World *test_sphere(const char *height_node) {
    return test_recipe(
        test_format("{'format': 1, 'geometry': 'sphere', 'height': %s}", height_node));
}

Grid test_world_grid(int side) {
    int64_t step = WORLD_UNITS / side;
    return (Grid){{step / 2, step / 2}, step, step, side, side};
}

double test_area_at(const Grid *grid, size_t index) {
    int64_t y = grid_position(grid, 0, (int)(index / (size_t)grid->columns)).y;
    return pow(cosh(metres_north(y) / EARTH_RADIUS), -2);
}

Position test_place(double longitude, double latitude) {
    return position_from_metres(metres_from_longitude(longitude), metres_from_latitude(latitude));
}

float test_value_at(const World *world, Channel channel, double longitude, double latitude) {
    Position place = test_place(longitude, latitude);
    Samples samples = samples_at_points(&place, 1);
    float value = 0;
    if (channel < CHANNEL_COUNT)
        samples.channels[channel] = &value;
    float height = *test_heights(world, 1, 0, samples);
    return channel < CHANNEL_COUNT ? value : height;
}
