/* A kit's own coordinates: metres east, up and south of its north-west sample. */
#pragma once

#include "export/plan.h"

/* The range is the plan's, so it counts only once that is fitted. */
static inline Heightfield kit_heightfield(const Plan *plan) {
    double spacing[2];
    region_spacing(&plan->region, spacing);
    return (Heightfield){plan->region.columns + 1, plan->region.rows + 1, spacing[0],
                         plan->options.range[0], plan->options.range[1]};
}

static inline double heightfield_metres(const Heightfield *field, double code) {
    return field->low + code * (field->high - field->low) / UINT16_MAX;
}

/* From world metres, to the millimetre. x is east, y is south, and z stays as it is. */
static inline Vertex kit_vertex(const ExportRegion *region, Vertex world) {
    double east = world.x - metres_east(region->corner.x);
    double south = metres_north(region->corner.y) - world.y;
    return (Vertex){rint(east * region->ground_scale * 1000) / 1000,
                    rint(south * region->ground_scale * 1000) / 1000, world.z};
}

/* Between four values, at a share of the way east and south from the first. */
static inline double bilinear(double north_west, double north_east, double south_west,
                              double south_east, double east, double south) {
    double north_side = north_west + (north_east - north_west) * east;
    return north_side + (south_west + (south_east - south_west) * east - north_side) * south;
}
