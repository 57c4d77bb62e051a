/* The valleys that the grid already has, as streams that finer levels deepen and branch from. */
#pragma once

#include "terrain/landscape/plot.h"

/* In pixels: streams this near to the plot's edge come out wrong. */
enum { DRAINAGE_RIM = 14 };

/* Gives a top plot its streams, in scratch memory. */
bool drainage_trace(const Country *country, const float *heights, Plot *plot);
