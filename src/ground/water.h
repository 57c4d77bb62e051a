/* Which level a height gives where there is water. */
#pragma once

#include "terrain/world.h"

typedef enum {
    WATER_DEFAULT, /* the surface of lakes and rivers, and the bed of the sea */
    WATER_SURFACE,
    WATER_BED,
} WaterLevel;
