/* A whole planet's relief down to 39 km, as rasters that are even in longitude and latitude. */
#pragma once

#include "terrain/pyramid.h"

#define PLANET_DEEPEST (-10500.0f)
#define PLANET_HIGHEST 6600.0f

typedef struct {
    double land;      /* the share of the sphere */
    double mountains; /* a factor on the belts' heights */
    int plates;
} PlanetSettings;

typedef enum { MAP_HEIGHT, MAP_OROGENY, MAP_FOLDING, MAP_VOLCANISM, MAP_COUNT } PlanetMap;

typedef struct {
    Pyramid maps[MAP_COUNT]; /* as maps.h describes */
} Planet;

size_t planet_bytes(void);
Planet *planet_create(const PlanetSettings *settings, uint64_t key, Error *error);
void planet_free(Planet *planet);
