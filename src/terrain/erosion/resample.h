/* Reads a seed's landscape at any samples. */
#pragma once

#include "terrain/erosion/patch.h"

/* Writes heights, and raises samples->channels[CHANNEL_WATER] if that is set. */
bool land_sample(const Land *land, double spacing, const Samples *samples, float *out);
