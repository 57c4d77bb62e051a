/* Undoes a map of the world onto itself: a warp knows where each place reads its input, and a
 * feature of the input needs the place that reads it. */
#pragma once

#include "base/error.h"
#include "terrain/space.h"

typedef struct PlaceMap {
    bool (*apply)(const struct PlaceMap *map, const Samples *samples, Position *images);
    double probe;     /* world metres over which the map's slopes are measured */
    double tolerance; /* world metres by which an image may miss */
    Error *error;
} PlaceMap;

/* Replaces each point with one that the map takes to it. Where the map folds over, that is one of
 * several, and now and then none is found: `found` is then set to 0. Takes scratch memory. */
bool preimages_find(const PlaceMap *map, Position *points, size_t count, float *found);
