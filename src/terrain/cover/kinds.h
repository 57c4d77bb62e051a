/* The kinds of cover. */
#pragma once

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
