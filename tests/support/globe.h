/* Heights and channels on grids, for tests of whole planets and of drawn land. */
#pragma once

#include "support/worlds.h"

/* A world on a sphere, with a height node written as in support/worlds.h. */
World *test_sphere(const char *height_node);

/* The centres of `side` by `side` pixels over the Mercator square. */
Grid test_world_grid(int side);

/* The ground area of a sample of a grid, against one at the equator. */
double test_area_at(const Grid *grid, size_t index);

Position test_place(double longitude, double latitude);

/* One channel at one place, at full detail; the height if it is CHANNEL_COUNT. */
float test_value_at(const World *world, Channel channel, double longitude, double latitude);
