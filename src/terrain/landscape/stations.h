/* Neighbouring tiles come from the same coarse plots. A station is such a plot, made wide enough
 * for a block of tiles and kept with the prepared parts. It gives the same bits as any other. */
#pragma once

#include "base/lru.h"
#include "terrain/landscape/plot.h"

/* Sets `entry` to a held entry whose value is a Plot that leads to a rectangle of the goal's
 * pixels, or to NULL if no station does. */
bool station_get(const Country *country, const Sampling *sampling, int goal, Rect goal_rect,
                 LruEntry **entry);
