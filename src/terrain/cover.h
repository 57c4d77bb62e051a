/* What covers the ground: seven weights that add up to 1. They follow from the world's channels,
 * the height and the ground's slope, and they keep the one rule. */
#pragma once

#include "terrain/cover/kinds.h"
#include "terrain/world.h"

/* Writes samples->count values into each of the arrays. Slopes are measured to a grid's next
 * samples, or `step` units to each side of a point. The step also says how fine a pattern shows,
 * whatever the sampling's detail. The samples' own channels are not filled. */
bool cover_sample(const World *world, const Sampling *sampling, const Samples *samples,
                  int64_t step, float *const weights[COVER_COUNT]);
