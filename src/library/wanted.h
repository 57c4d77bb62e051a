/* Fills a caller's relief_output arrays from a world's heights, channels and cover. */
#pragma once

#include "ground/water.h"

#pragma GCC visibility push(default)
#include "relief.h"
#pragma GCC visibility pop

typedef struct {
    const World *world;
    uint64_t seed;
    WaterLevel water;
    bool full_detail;
    const relief_output *list;
    size_t count;
} Wanted;

bool world_has_channel(const World *world, relief_channel channel);

/* Refuses a channel that is unknown or that the world lacks, and an array that is NULL. */
bool wanted_check(const Wanted *wanted, Error *error);

bool wanted_on_grid(const Wanted *wanted, const Grid *grid, Error *error);

/* Writes from index `first` of each array on. */
bool wanted_at_points(const Wanted *wanted, const Position *points, size_t count, size_t first,
                      Error *error);
