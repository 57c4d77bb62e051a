/* Where a landscape gives way to its input: round a region, and round a sphere's poles. */
#pragma once

#include "terrain/landscape/plot.h"

/* Like country_sample, for samples anywhere. */
bool bordered_sample(const Country *country, const Sampling *sampling, const Samples *samples,
                     float *out);

/* The pixels of a level in which a regional landscape has faded in. */
Rect inside_border(const Landscape *landscape, int level);
