/* Flat rasters, and what the sketch and the tracer of pictures both do to them. Coordinates are in
 * pixels from the top left corner, so the first pixel's centre is (0.5, 0.5). */
#pragma once

#include "base/error.h"

typedef struct {
    float x, y;
} PlanePoint;

typedef struct {
    int width, height;
    float *values;
} Plane;

static inline int plane_count(const Plane *plane) {
    return plane->width * plane->height;
}

/* Takes zeros from scratch memory. */
bool plane_take(Plane *plane, int width, int height, Error *error);
bool plane_copy(Plane *plane, const Plane *source, Error *error);

/* Raises the pixels that a ring winds round to at least `value`. `windings` has the plane's size,
 * and is zeros before and after. */
void plane_fill_ring(const Plane *plane, const Plane *windings, const PlanePoint *ring, int count,
                     float value);

/* Smooths over about `radius` pixels. */
void plane_blur(const Plane *plane, float radius);

/* Raises each pixel to its neighbours' values, less `slope` for each pixel of the way. */
void plane_spread_peaks(const Plane *plane, float slope);

/* Between the four pixels round a point, or at the nearest edge. */
float plane_read(const Plane *plane, float x, float y);

/* Replaces each value with its distance in pixels from the edge of the positive ones, positive
 * among them. `nearest` may be NULL; it gets the index of the nearest positive pixel on that edge,
 * or -1 if there is no edge. */
bool plane_signed_distance(const Plane *plane, int *nearest, Error *error);

/* Numbers the patches of positive pixels from 0, in scratch memory. Others get -1. */
int *plane_label(const Plane *plane, int *patch_count, Error *error);
