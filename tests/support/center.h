#pragma once

#include "base/mercator.h"
#include "terrain/world.h"

/* Where a map of the world opens. */
static inline Position world_center(const World *world) {
    return position_from_metres(metres_from_longitude(world->center[0]),
                                metres_from_latitude(world->center[1]));
}
