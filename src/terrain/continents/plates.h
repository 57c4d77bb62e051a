/* Drifting plates on the square map, and what they do where they meet. Lengths are in world sides.
 */
#pragma once

#include "base/common.h"

enum { MAX_MAP_PLATES = 128 };

typedef struct {
    float x, y, drift_x, drift_y;
    float buoyancy; /* from -1, ocean floor, to 1, continent */
} MapPlate;

typedef struct {
    MapPlate plates[MAX_MAP_PLATES];
    int count;
} MapPlates;

/* What the plates do at a place. All but the buoyancy are from 0 to about 1. */
typedef struct {
    float buoyancy;              /* of the plates near it, blended */
    float belt, plateau, trench; /* where plates meet */
    float rift;                  /* where they part */
} PlateForces;

void map_plates_place(MapPlates *plates, int count, uint64_t random);
PlateForces map_plates_at(const MapPlates *plates, float x, float y);

/* A smooth step runs from 0 at `from` to 1 at `to`, which may be the lower. */
typedef struct {
    float from, to;
} SmoothStep;

static inline float step_at(SmoothStep step, float value) {
    float t = CLAMP((value - step.from) / (step.to - step.from), 0, 1);
    return t * t * (3 - 2 * t);
}

/* 1 at 0, and 0 from `radius` out. */
static inline float hump(float value, float radius) {
    float rest = MAX(1 - value * value / (radius * radius), 0);
    return rest * rest;
}

/* Copies the plates that may count at any of some places, where they give the same forces as all.
 */
void map_plates_near(const MapPlates *plates, const float *xs, const float *ys, size_t count,
                     MapPlates *near);
