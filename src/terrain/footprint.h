/* The square of the map that holds a node's ground, for nodes that only cover a part of it. */
#pragma once

#include "terrain/space.h"

typedef struct {
    Position corner; /* north-west */
    int64_t size;    /* 0 for the whole world */
} Footprint;

Footprint footprint_grown(Footprint footprint, int64_t margin);

/* The smallest that holds both, the short way round the world. */
Footprint footprint_around(Footprint a, Footprint b);
