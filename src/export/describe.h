/* What an export says about itself: enough to read its heights, and to make it again. */
#pragma once

#include "export/plan.h"

/* For a pyramid. The caller releases tileset->metadata, which is NULL after a failure. */
bool describe_tileset(const Plan *plan, Tileset *tileset, Error *error);

/* A new object for a region; NULL without memory. */
json_t *describe_region(const Plan *plan);
