/* Positions as places on a sphere whose equator is WORLD_METRES long, in portable maths.
 *
 * The Mercator projection is conformal: a small square of the map is a square on the ground, and
 * smaller by the cosine of its latitude. That factor, the ground scale, is the same along a row.
 * The map's square ends at 85.05 degrees, and positions past its edges go on towards the poles. */
#pragma once

#include "terrain/space.h"

#define SPHERE_RADIUS (WORLD_METRES / (2 * M_PI))

/* A pole lies infinitely far up the map. The row this far from the equator is 2 m from it on the
 * ground, and stands for it. */
#define POLE_UNITS (WORLD_UNITS / 2 * 5)

/* A unit vector from the centre: x towards longitude 0, y towards 90 east, and z north. */
typedef struct {
    double x, y, z;
} Direction;

/* Of a row's latitude. */
typedef struct {
    double cosine, sine;
} Latitude;

Latitude sphere_parallel(int64_t y);

/* Ground metres in one world metre on the row `y`: the cosine of its latitude. */
double sphere_ground_scale(int64_t y);

/* The sine of the row's latitude. */
double sphere_sine(int64_t y);

/* In radians, north and east. A longitude lies in [-pi, pi). */
double sphere_latitude(int64_t y);
double sphere_longitude(int64_t x);

/* The row of a latitude in radians, within POLE_UNITS of the equator. */
int64_t sphere_row(double latitude);

Direction sphere_direction(Position position);

/* The vector may have any length but 0. x comes out wrapped. */
Position sphere_position(Direction direction);

/* The ground metres of the shortest way between two places. */
double sphere_distance(Direction a, Direction b);
