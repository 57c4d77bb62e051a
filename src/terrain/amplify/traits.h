/* What kind of land the grid shows. */
#pragma once

#include "terrain/amplify/amplify.h"
#include "terrain/landscape/plot.h"

/* Sets a top plot's traits and `gradient` from its heights. The outer TRAITS_RIM cells come out
 * wrong. Takes scratch memory. */
bool traits_from_heights(const Amplify *self, const float *heights, Plot *plot, Error *error);

enum { TRAITS_RIM = 2 };
