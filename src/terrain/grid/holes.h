/* Gives a height to the samples that an elevation file lacks. */
#pragma once

#include "terrain/pyramid.h"

/* Replaces every NaN. With `fill_enclosed`, a hole that does not reach the raster's edge is filled
 * from the ground round it. All others become `outside`. */
bool holes_close(const PyramidLevel *level, bool fill_enclosed, float outside, Error *error);
