/* Hands a level's streams down to the next, and adds a generation of tributaries. */
#pragma once

#include "terrain/landscape/plot.h"

/* The most streams that network_refine can give. */
size_t network_capacity(const Plot *parent, const Plot *plot);

/* Splits the last of a plot's streams into up to four pieces. */
void network_split_last(Plot *plot, StreamPlace place);

/* Fills in the plot's streams. Takes scratch memory. */
bool network_refine(const Country *country, const Plot *parent, Plot *plot);
