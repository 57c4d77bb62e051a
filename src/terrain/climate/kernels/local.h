/* A sample's climate, from the maps at its place and from its height. */
#pragma once

#include "base/simd.h"
#include "terrain/climate/maps.h"

/* One value a sample in each. Those that no result needs may be NULL. */
typedef struct {
    const float *maps[CLIMATE_DECEMBER + 1];
    const float *heights;
    const float *ice_noise; /* from 0 to 1; NULL where no ice edge is near */
} LocalInputs;

/* An ice edge lies within this many degrees of where it would without noise. */
#define ICE_NOISE_DEGREES 10.0f

/* Writes all the values that are asked for but the wind. */
SIMD_DECLARE(void, climate_local, const LocalInputs *inputs, size_t count,
             const ClimateValues *values);

/* Whether noise could change any sample's ice. */
SIMD_DECLARE(bool, climate_near_ice_edge, const LocalInputs *inputs, size_t count);
