/* The parsed `erosion` node. docs/erosion.md explains the method.
 *
 * Level L is a raster of 2^L pixels round the world, with values at pixel centres. Drainage is
 * solved once a seed on the base level (basins.h). Each finer level follows from the one above by
 * local rules that are the same everywhere (patch.h), so any rectangle can be made on its own. */
#pragma once

#include "terrain/levels/rect.h"
#include "terrain/node.h"

enum { BASE_SIDE = 1024, WORLD_BASE_LEVEL = 10, FINEST_LEVEL = 24 };

typedef struct {
    Node node;
    const Node *input;
    float incision, ruggedness, lakes, meanders, river_width;

    bool regional;
    Position corner; /* of the region, north-west */
    int64_t size;
    int cells; /* the most along its side */

    int base_level;
    Rect base; /* covers the region, or the world */
} Erosion;
