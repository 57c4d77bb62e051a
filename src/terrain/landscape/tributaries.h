/* A level's new generation of streams. */
#pragma once

#include "terrain/landscape/plot.h"

/* The cells round a plot from which a stream can come within VALLEY_REACH of it. */
enum { GROWING_ZONE = (VALLEY_REACH + LONGEST_STREAM) / CELL };

/* The cells round a plot whose springs can change a stream that touches it. The level above must
 * be whole there. */
enum { SPRING_ZONE = 7 };

static inline int spring_zone(int level) {
    return level <= LAST_SPRING_LEVEL ? SPRING_ZONE : 0;
}

/* The plot has its inherited streams, and room for one more a cell of the growing zone. Takes
 * scratch memory. */
bool tributaries_add(const Country *country, const Plot *parent, Plot *plot);

/* Metres from a stream up to the mean of its basin, which is `length` metres long. */
float valley_depth(float relief, float taper, float steepest, float length);
