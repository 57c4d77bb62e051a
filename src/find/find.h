/* The parameters and the GeoJSON that /find and `reliefd find` share. */
#pragma once

#include "base/params.h"
#include "terrain/places/landmarks.h"

/* Reads the query and closes the parameters. Also refuses a world that has no landforms. */
bool find_read_query(Params *params, const World *world, LandmarkQuery *query);

/* Appends a FeatureCollection. The caller checks the buffer. */
bool find_write(const World *world, const LandmarkQuery *query, Buffer *out, Error *error);
