/* The deep sea's floor: spreading ridges, fracture zones, and depth that grows with age. */
#pragma once

#include "terrain/tectonics/drift.h"

/* Adds heights in metres to a raster on the fine globe, under the continents too. */
bool sea_floor_add(const Drift *drift, const Globe *coarse, const Globe *fine, uint64_t key,
                   int plates, float *floor, Error *error);
