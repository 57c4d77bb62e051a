/* What another node may know about a `grid` node. */
#pragma once

#include "terrain/grid/drape.h"
#include "terrain/node.h"

extern const NodeType grid_node;

typedef struct {
    /* A box round its samples. `east` may pass the antimeridian, and a grid that has a pole runs as
     * far north or south as positions do. A UTM grid lies a little askew in the box. */
    int64_t west, east, north, south;
    bool wraps; /* it goes right round the world */
    Position middle;
    int columns, rows;
    float outside; /* the height beyond its edges */

    /* Metres between the heights that the file really uses: about 4 for 8 bits over 1,000 m, 1 for
     * whole metres, even if stored as floats, and about 0 for true floats. */
    double step;
} GridFacts;

/* `node` is a grid_node. */
GridFacts grid_facts(const Node *node);

/* Its samples, and where they lie. */
const Drape *grid_drape(const Node *node);

/* World metres between its samples, west to east and north to south, on the row `y` of the world.
 * Multiply by sphere_ground_scale(y) for ground metres. */
void grid_sample_spacing(const Node *node, int64_t y, double spacing[2]);
