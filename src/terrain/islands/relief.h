/* What an islands node prepares for a seed: one graph, and each variant's heights on it. */
#pragma once

#include "terrain/islands/regions.h"
#include "terrain/prepared.h"
#include "terrain/pyramid.h"

typedef struct {
    float *heights; /* of each cell, from 0 to 1 */
    /* The cells drawn as pixels: the smooth surface, and what flat cells fade into. */
    Pyramid surface;
} IslandVariant;

typedef struct {
    Voronoi graph;
    double mean; /* of all the variants' surfaces */
    uint32_t variant_count;
    IslandVariant variants[];
} IslandRelief;

/* Builds an IslandRelief, in part 0. */
extern const Preparation ISLAND_RELIEF;

size_t island_relief_bytes(const Islands *islands);

/* Of the cell at an offset from a region's corner. */
float island_cell_height(const IslandRelief *relief, const IslandRegion *region, Position offset);
