/* The steps that hard, level beds make in a slope. kernels/finish.c makes them. */
#pragma once

#include "terrain/landscape/landforms.h"

/* Of each step from one hard bed to the next, the cliff takes this share of the way across and
 * this share of the height. */
static const float CLIFF_RUN = 0.13f, CLIFF_RISE = 0.62f;

/* There are two sets of beds, these many times LOOK_BEDS thick, so they never fall into step. The
 * thinner has a share of the strength. */
static const float THICK_BEDS = 1.618f, THIN_BEDS = 0.43f, THIN_STRENGTH = 0.7f;

/* A plateau's steps only ever raise the ground, by these metres on average. */
static inline float strata_mean_rise(const float look[LOOK_COUNT]) {
    return (CLIFF_RISE - CLIFF_RUN) * look[LOOK_BEDS] * (THICK_BEDS + THIN_STRENGTH * THIN_BEDS) *
           look[LOOK_STRATA] * look[LOOK_PLATEAU] * look[LOOK_PLATEAU] / 2;
}
