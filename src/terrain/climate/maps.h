/* What a solved climate holds: smooth maps over the ground's rectangle. */
#pragma once

#include "terrain/climate/climate.h"
#include "terrain/pyramid.h"

typedef enum {
    CLIMATE_TEMPERATURE, /* the yearly mean at sea level */
    CLIMATE_SWING,       /* by how much midsummer in the north is warmer than that */
    CLIMATE_RAIN,        /* mm a year, before summit_factor */
    CLIMATE_JUNE,        /* the rain of midsummer in the north, over that of a mean month */
    CLIMATE_DECEMBER,    /* and of midwinter */
    CLIMATE_EAST,
    CLIMATE_SOUTH,
    CLIMATE_MAP_COUNT
} ClimateMap;

struct Climate {
    Pyramid maps[CLIMATE_MAP_COUNT];
    PyramidPlacement placement;
    uint64_t key;
    bool sphere;
};

/* Rain grows with height up to about here, in metres, and then no more. */
#define SUMMIT_METRES 3000.0f
