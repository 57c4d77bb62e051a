/* Where an islands node's regions lie for a seed. */
#pragma once

#include "terrain/islands/design.h"

/* A square, both edges included. */
typedef struct {
    Position corner; /* north-west */
    int64_t side;
    uint32_t variant;
    uint64_t id; /* the same in every copy of the world */
} IslandRegion;

/* Visits every copy of each region that may touch a box, until a visit returns false. The regions
 * at a position come in one order, whatever the box. */
typedef bool RegionVisitor(const IslandRegion *region, void *context);
bool regions_visit(const Islands *islands, const Sampling *sampling, Position north_west,
                   Position south_east, RegionVisitor *visit, void *context);

/* The regions round one plot, kept because the points of a list tend to be near each other. Start
 * from {0}. */
enum { MAX_NEARBY_REGIONS = 9 };
typedef struct {
    Position plot;
    int64_t plot_side;
    IslandRegion regions[MAX_NEARBY_REGIONS];
    int count;
} NearbyRegions;

/* Makes `nearby` hold every region at a position whose x is wrapped. True if that changed it. */
bool regions_near(const Islands *islands, const Sampling *sampling, Position position,
                  NearbyRegions *nearby);

/* Whether a region holds a position, and the position from its corner. */
static inline bool region_holds(const IslandRegion *region, Position position, Position *offset) {
    *offset = (Position){position.x - region->corner.x, position.y - region->corner.y};
    return MAX((uint64_t)offset->x, (uint64_t)offset->y) <= (uint64_t)region->side;
}

/* An offset from the region's corner as a coordinate of its graph. */
static inline int32_t region_coordinate(const IslandRegion *region, int64_t offset) {
    return (int32_t)((double)offset / (double)region->side * VORONOI_SIDE);
}
