/* Grids of longitude and latitude.
 *
 * Such a grid is an ordinary Grid whose y runs evenly with latitude, at the scale of x: WORLD_UNITS
 * are 360 degrees, and the equator is where it is in Mercator. So windows and margins work as on
 * any other grid. */
#pragma once

#include "terrain/world.h"

#define NORTH_POLE_Y (WORLD_UNITS / 4)
#define SOUTH_POLE_Y (WORLD_UNITS / 4 * 3)

static inline int64_t geographic_units(double degrees) {
    return (int64_t)rint(degrees / 360 * (double)WORLD_UNITS);
}

static inline double geographic_degrees(int64_t units) {
    return (double)units / (double)WORLD_UNITS * 360;
}

static inline Position geographic_position(double longitude, double latitude) {
    return (Position){WORLD_UNITS / 2 + geographic_units(longitude),
                      WORLD_UNITS / 2 - geographic_units(latitude)};
}
