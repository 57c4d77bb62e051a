/* The steps that hard, level beds make in a slope. kernels/finish.c makes them. */
#pragma once

#include "terrain/landscape/landforms.h"

/* Each step from one hard bed to the next is a hollow slope of talus, a cliff and a bench. The
 * first two take these shares of the way across. The steps take STEP_SHARE of the height, and the
 * cliff has CLIFF_RISE of that. */
static const float TALUS_RUN = 0.4f, CLIFF_RUN = 0.055f, STEP_SHARE = 0.66f, CLIFF_RISE = 0.5f;

/* There are two sets of beds, these many times LOOK_BEDS thick, so they never fall into step. The
 * thinner has a share of the strength. */
static const float THICK_BEDS = 1.618f, THIN_BEDS = 0.43f, THIN_STRENGTH = 0.7f;

/* A plateau's come in between these shares of their landform. Low ones on gentle ground would show
 * only as trenches along its streams. */
static const float LEAST_STEPPED_SHARE = 0.3f, WHOLLY_STEPPED_SHARE = 0.8f;

/* A plateau's steps only ever raise the ground, so they are lifted by these metres. */
static inline float strata_offset(const float look[LOOK_COUNT]) {
    const float deepest = 0.25f; /* below their mean, in steps */
    return deepest * STEP_SHARE * look[LOOK_BEDS] * (THICK_BEDS + THIN_STRENGTH * THIN_BEDS) *
           look[LOOK_PLATEAU];
}

static inline float strata_mean_rise(const float look[LOOK_COUNT]) {
    return strata_offset(look) * look[LOOK_STRATA] * look[LOOK_PLATEAU];
}
