/* Turns a raster of distances from the shore into lake polygons. */
#pragma once

#include "base/feature.h"
#include "terrain/levels/rect.h"

/* The rasters cover `rect` of a level. `shore` is negative in the water, and `surface` has the
 * water's height. Lakes are cut off at the centres of the outermost pixels of `part`. Takes scratch
 * memory. */
bool lakes_emit(int level, Rect rect, const float *shore, const float *surface, Rect part,
                FeatureSink *sink, Error *error);

/* A lake's "level" property: its height, to the centimetre. */
static inline double lake_level_rounded(double height) {
    return rint(height * 100) / 100;
}
