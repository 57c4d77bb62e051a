/* A level's new generation of streams. */
#pragma once

#include "terrain/landscape/plot.h"

/* The cells round a plot whose springs can start a stream within VALLEY_REACH of it. */
enum { GROWING_ZONE = 4 };

/* The cells round a plot whose springs can change such a stream. The level above must be whole
 * there. It is 0 at a level that has no springs. */
int spring_zone(const Landscape *landscape, int level);

/* The plot has its inherited streams, and room for one more a cell of the growing zone. Takes
 * scratch memory. */
bool tributaries_add(const Country *country, const Plot *parent, Plot *plot);
