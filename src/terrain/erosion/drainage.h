/* The base level's drainage tree: where each cell's water goes, how much, and at what height. */
#pragma once

#include "terrain/erosion/erosion.h"
#include "terrain/levels/routing.h"

/* Each array has one value a cell, row by row. */
typedef struct {
    Routing routing;
    float *bed;       /* the stream's height, never below the next cell's */
    float *catchment; /* in cells */
} Drainage;

/* Fills in the arrays from the ground's heights, and sets `flooded` for the cells under lakes,
 * whose bed is the lake's level. */
bool drainage_solve(Drainage *drainage, const Erosion *erosion, const float *ground, bool *flooded,
                    Error *error);
