/* Long, nearly parallel crests that bend, fork and die out: the ridges of fold belts, and dunes. */
#pragma once

#include "terrain/landscape/kernels/cutting.h"

/* Adds to the rock the share of the fold belts' ridges that is new at the plot's level. */
bool folds_raise(const Country *country, const Plot *plot, const Cutting *cutting, float *rock);

/* The height of the dunes at each pixel, where they are at full strength. Sets `dunes` to NULL if
 * the plot has none, and otherwise to scratch memory. */
bool dunes_find(const Country *country, const Plot *plot, float **dunes);
