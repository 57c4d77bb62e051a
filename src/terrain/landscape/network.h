/* Hands a level's streams down to the next, and adds a generation of tributaries. */
#pragma once

#include "terrain/landscape/plot.h"

/* The most streams that network_refine can give. */
size_t network_capacity(const Plot *parent, const Plot *plot);

/* Adds a stream to a plot, in up to four pieces. */
void network_keep(Plot *plot, Stream *stream, const StreamPlace *place);

/* Fills in the plot's streams. Takes scratch memory. */
bool network_refine(const Country *country, const Plot *parent, Plot *plot);
