/* The continents: a supercontinent, broken up and moved apart. */
#pragma once

#include "terrain/tectonics/globe.h"

enum { MIN_PLATES = 4, MAX_PLATES = 40, MAX_CONTINENTS = MAX_PLATES, MAX_COLLISIONS = 4 };

typedef struct {
    Vector3 middle, heading; /* where it lies now, and the level direction in which it moves */
    float area;              /* as a share of the sphere */
    float radius;            /* km from the middle that hold all of it */
} Continent;

typedef struct {
    Vector3 at, push; /* the middle of the suture, and the level direction across it */
    float length;     /* km */
} Collision;

typedef struct {
    Continent continents[MAX_CONTINENTS]; /* the largest first */
    int continent_count;
    Collision collisions[MAX_COLLISIONS];
    int collision_count;
    float *margin; /* on the coarse globe: km inside the continents' edge, negative at sea */
    float *owner;  /* and the index of the continent there, or -1 */
} Drift;

/* `crust` is the share of the sphere that the continents cover, with their shelves. The rasters are
 * in scratch memory. */
bool drift_continents(Drift *drift, const Globe *coarse, uint64_t key, float crust, int plates,
                      Error *error);
