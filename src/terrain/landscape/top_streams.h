/* The geography's streams, for plots of the top level and above. */
#pragma once

#include "terrain/landscape/plot.h"

/* The most that a plot of the top level can hold. */
size_t top_streams_capacity(const Country *country, const Plot *plot);

void top_streams_add(const Country *country, Plot *plot);

/* Takes scratch memory for those that a map shows, in a plot above the top level. */
bool overview_streams_add(const Country *country, Plot *plot);
