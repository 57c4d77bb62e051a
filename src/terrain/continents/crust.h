/* Heights of the `continents` node, from the plates' forces and from noise. */
#pragma once

#include "base/error.h"
#include "terrain/continents/plates.h"
#include "terrain/space.h"

/* In metres: no height lies outside these. */
#define CONTINENTS_DEEPEST (-10500.0f)
#define CONTINENTS_HIGHEST 6500.0f

typedef struct {
    MapPlates plates;
    uint64_t key;
    float mountains; /* scales the ranges */
    float sea_level; /* the thickness of crust at the coast */
} MapCrust;

/* Both take scratch memory. */
bool crust_heights(const MapCrust *crust, double spacing, const Samples *samples, float *out,
                   Error *error);

/* How thick the crust is, at full detail. It is land where that is above the sea level. */
bool crust_thickness(const MapCrust *crust, const Samples *samples, float *out, Error *error);
