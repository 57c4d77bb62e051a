/* The parsed `erosion` node. docs/erosion.md explains the method.
 *
 * Drainage is solved once a seed on the base level (basins.h). Each finer level follows from the
 * one above by local rules that are the same everywhere (patch.h), so any rectangle can be made on
 * its own.
 *
 * The numbers that shape the land were tuned by eye and by the figures in docs/erosion.md. Released
 * heights depend on every one of them, and on the order of each sum and product. */
#pragma once

#include "terrain/levels/rect.h"
#include "terrain/node.h"

/* The whole world's base level has cells of 39 km, and the finest level pixels of 2.4 m. */
enum { WORLD_BASE_LEVEL = 10, BASE_SIDE = 1 << WORLD_BASE_LEVEL, FINEST_LEVEL = 24 };

enum { METRES_PER_KILOMETRE = 1000 };

/* Added to a divisor that may be 0. */
#define TINY 1e-6f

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
