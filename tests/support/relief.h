/* Measures of a square grid of heights. */
#pragma once

#include "support/test.h"

/* The share of land under more than 1 m of water once every hollow is filled until it spills to the
 * sea or the edge. */
double ponded_share(const float *heights, int side);

/* In degrees. */
double median_slope(const float *heights, int side, double spacing);

/* Sorts the values. */
double median(double *values, size_t count);
