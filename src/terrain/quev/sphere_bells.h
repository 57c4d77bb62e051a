/* Sums of bells on a sphere, where distances run along great circles. Each function adds to `out`,
 * checks the budget and takes scratch memory. */
#pragma once

#include "terrain/quev/bell.h"

/* One bell somewhere in each cell. The sphere is cut into bands of latitude, and each band into
 * cells that are about as wide as it is high. */
typedef struct {
    int64_t bands;
    double reach; /* in radians; no bell is felt further away */
    double spans[BELL_PARAMETERS][2];
} SphereScatter;

bool sphere_bells_add_listed(const BellTree *tree, const Samples *samples, float *out,
                             Error *error);

/* May leave out the samples whose ground scale is `faded_scale` or more. */
bool sphere_bells_add_scattered(const SphereScatter *scatter, uint64_t key, double faded_scale,
                                const Samples *samples, float *out, Error *error);
