/* Reads a seed's landscape at any samples. */
#pragma once

#include "terrain/erosion/patch.h"

/* Writes heights, and the water and depth channels if they are asked for. */
bool land_sample(const ErodedLand *land, double spacing, const Samples *samples, float *out);
