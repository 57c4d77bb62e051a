/* Follows one lead to the best example near it, in the world's own heights. */
#pragma once

#include "terrain/places/leads.h"

/* Leaves a score of 0 if there is no example. Takes scratch memory. */
bool visit_lead(const World *world, const LandmarkQuery *query, Landform kind, const Lead *lead,
                Landmark *landmark, Error *error);
