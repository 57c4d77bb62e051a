/* What covers the ground: seven weights that add up to 1. They follow from the world's channels,
 * the height and the ground's slope, and they keep the one rule. */
#pragma once

#include "terrain/world.h"

typedef enum {
    COVER_ROCK,
    COVER_SOIL,
    COVER_GRASS,
    COVER_FOREST,
    COVER_SAND,
    COVER_SNOW,
    COVER_WATER,
    COVER_COUNT
} CoverKind;

/* In the order of CoverKind, and then NULL. */
extern const char *const COVER_NAMES[];
