/* A picture, reduced to the size at which it is traced. */
#pragma once

#include "terrain/sketch/plane.h"

enum { SCAN_SIDE = 1000, LEAST_SCAN_SIDE = 16 };

/* From 0 to 1, with white behind what was transparent. */
typedef struct {
    Plane red, green, blue, grey;
} MapScan;

/* The planes are in scratch memory. */
bool scan_read(MapScan *scan, const void *bytes, size_t size, Error *error);

/* The longer side, in pixels. */
static inline float plane_size(const Plane *plane) {
    return (float)MAX(plane->width, plane->height);
}

static inline bool on_border(const Plane *plane, int index) {
    int x = index % plane->width, y = index / plane->width;
    return x == 0 || y == 0 || x == plane->width - 1 || y == plane->height - 1;
}

/* The value, from 0 to 1, that a share of the pixels lie below: of all those that are not negative,
 * or of the border's alone. */
float plane_quantile(const Plane *plane, float share, bool border);

/* The share of the pixels that are positive. */
float plane_cover(const Plane *plane);

/* Grows the positive pixels by a radius, or shrinks them if it is negative. Leaves 1 and 0. */
bool plane_grow(const Plane *plane, float radius, Error *error);

/* The pixels in rising order of a value from 0 up, to a quarter. In scratch memory. */
int *plane_order(const Plane *plane, Error *error);
