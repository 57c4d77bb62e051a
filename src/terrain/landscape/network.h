/* Hands a level's streams down to the next, and adds a generation of tributaries. */
#pragma once

#include "terrain/landscape/plot.h"

/* The cells round a plot whose springs can change a stream that touches it. The level above must
 * be whole there. */
enum { SPRING_ZONE = 7 };

static inline int spring_zone(int level) {
    return level <= LAST_SPRING_LEVEL ? SPRING_ZONE : 0;
}

/* The most streams that network_refine can give. */
size_t network_capacity(const Plot *parent, const Plot *plot);

/* Adds a stream to a plot, in up to four pieces. */
void network_keep(Plot *plot, Stream *stream, const StreamPlace *place);

/* Fills in the plot's streams. Takes scratch memory. */
bool network_refine(const Country *country, const Plot *parent, Plot *plot);

/* Metres from a stream up to the mean of its basin, which is `length` metres long. */
float valley_depth(float relief, float taper, float steepest, float length);
