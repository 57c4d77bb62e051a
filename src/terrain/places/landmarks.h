/* Finds fine examples of each landform in a world. docs/landforms.md describes what it gives. */
#pragma once

#include "terrain/landscape/landforms.h"
#include "terrain/world.h"

enum { MAX_LANDMARKS = 50 };

/* Bit n stands for the value n of CHANNEL_CLIMATE. */
typedef uint64_t ClimateSet;
#define ANY_CLIMATE UINT64_MAX

static inline bool climate_set_has(ClimateSet set, float climate) {
    return set >> (int)climate & 1;
}

typedef struct {
    uint64_t seed;
    Landform landform; /* LANDFORM_NONE for the best of each, then the second best, and so on */
    ClimateSet climates;
    size_t count; /* the most to give, up to MAX_LANDMARKS; 0 for one of each landform */
} LandmarkQuery;

typedef struct {
    Position position;
    Landform landform;
    int climate; /* as CHANNEL_CLIMATE; in the sea, that of the nearest land */
    int zoom;    /* at which it is about two tiles across */
    float height;
    float score; /* about 1 for a fine example */
} Landmark;

typedef struct {
    Landmark items[MAX_LANDMARKS]; /* best first */
    size_t count;
} Landmarks;

/* False, with an error that says so, for a world that has no landscape. */
bool landmarks_check_world(const World *world, Error *error);

/* The same world and query give the same list on every machine. */
bool landmarks_find(const World *world, const LandmarkQuery *query, Landmarks *found, Error *error);
