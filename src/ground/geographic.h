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

/* Whatever can be sampled on Mercator grids. It is embedded in its user's own struct. */
typedef struct MercatorSource {
    /* Returns `components` values for each sample, in scratch memory; NULL on failure. `spacing` is
     * the world metres that a sample stands for, which need not be either of the grid's steps. */
    const float *(*sample)(const struct MercatorSource *source, const Grid *grid, double spacing,
                           Error *error);
    int components;       /* at most MAX_COMPONENTS */
    int rows_per_spacing; /* 1 will do for a picture; 2 keeps heights true between rows */
    bool classes;         /* values cannot be blended, so the nearest is taken */
    bool sphere;          /* else the world ends with its square, and each pole gets an even cap */
} MercatorSource;

enum { MAX_COMPONENTS = 4 };

/* Writes the components of each sample of a geographic grid. A sample depends on its position and
 * on the grid's steps, and is the same in every window. Rows past a pole repeat the pole's. */
bool geographic_sample(const MercatorSource *source, const Grid *grid, float *out, Error *error);

/* The cosine of the latitude of a geographic row; 0 at the poles and past them. */
double geographic_ground_scale(int64_t y);
