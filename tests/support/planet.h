/* Places on the world `planet`, whatever its seed has made of them. */
#pragma once

#include "support/worlds.h"

/* A random place within 65 degrees of the equator, whose mean height over 40 km is in a range. */
Position planet_place(const World *world, uint64_t seed, float low, float high, uint64_t *random);

/* A square grid round a place, whose samples are `spacing` ground metres apart. */
Grid ground_grid(Position middle, double spacing, int side);

float *ground_heights(const World *world, uint64_t seed, Grid grid);

Extent extent_of_grid(Grid grid);
