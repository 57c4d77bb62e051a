/* The parsed `landscape` node. docs/landscape.md explains the method.
 *
 * Level L is a raster of 2^L pixels round the world, and a cell is a square of 4 by 4 pixels.
 * Climate, drainage and the mixture of landforms are solved once a seed, with one value for each
 * cell of the top level (geography.h). Each finer level follows from the one above by local rules
 * (plot.h), so any rectangle of it can be made on its own. The rules are stated in ground metres,
 * which is all that a sphere needs: there, a pixel's ground size depends on its row. */
#pragma once

#include "terrain/landscape/landforms.h"
#include "terrain/levels/rect.h"
#include "terrain/node.h"
#include "terrain/sphere.h"

enum { CELL_LEVELS = 2, CELL = 1 << CELL_LEVELS };

/* Of the whole world, whose cells are then 39 km across. */
enum { WORLD_TOP_LEVEL = 12 };

/* Streams are born down to cells of 10 m at most, and the ground is made down to pixels of 0.6 m.
 */
enum { LAST_SPRING_LEVEL = 24, LAST_LEVEL = 26 };

typedef struct {
    Node node;
    const Node *input;
    ClimateSettings climate;
    Landforms landforms;
    float relief, flow;

    Footprint region; /* with a size of 0 for the whole world */
    int top_level;
    int last_river_level; /* streams that are born at a finer one are dry */
    Rect cells;           /* of the top level; they cover the region, or the world */
} Landscape;

static inline bool landscape_wraps(const Landscape *landscape) {
    return landscape->region.size == 0;
}

/* The ground metres across a pixel, in one row of a level's cells. */
static inline float ground_pixel(const Landscape *landscape, int level, int cell_row) {
    int64_t side = WORLD_UNITS >> (level - CELL_LEVELS);
    double scale = landscape->node.sphere ? sphere_ground_scale(cell_row * side + side / 2) : 1;
    return (float)(pixel_metres(level) * scale);
}
