/* Follows one lead to the best example near it, in the world's own heights. Both functions take
 * scratch memory. */
#pragma once

#include "terrain/places/leads.h"

/* A search for one landform. */
typedef struct {
    const World *world;
    const LandmarkQuery *query;
    Landform kind;
} Quest;

/* The best sample near a lead. */
typedef struct {
    Position position;
    float score;         /* as a Judge's; 0 if there is no example */
    float shore_climate; /* of the nearest land, for a place in the sea */
} Sighting;

bool visit_lead(const Quest *quest, const Lead *lead, Sighting *sighting, Error *error);

/* Pins a sighting down. Leaves a score of 0 if, at full detail, it is not what the quest wants. */
bool visit_confirm(const Quest *quest, const Lead *lead, const Sighting *sighting,
                   Landmark *landmark, Error *error);
