/* A seed's landscape at any samples. */
#pragma once

#include "terrain/landscape/plot.h"

/* The channels that country_sample fills in. */
#define LAND_CHANNELS                                                                              \
    (CHANNEL_BIT(CHANNEL_WATER) | CHANNEL_BIT(CHANNEL_DEPTH) | CHANNEL_BIT(CHANNEL_LANDFORM) |     \
     CHANNEL_BIT(CHANNEL_SAND) | CHANNEL_BIT(CHANNEL_ROCK) | CHANNEL_BIT(CHANNEL_MOISTURE))

/* The level that is read for samples this many world metres apart. */
int landscape_level(const Landscape *landscape, double spacing);

/* Pixels from the nearest lake, negative within it, in scratch memory; NULL on failure. */
const float *plot_lakes(const Country *country, const Plot *plot);

/* Takes no notice of the landscape's border. */
bool country_sample(const Country *country, const Sampling *sampling, const Samples *samples,
                    float *out);
