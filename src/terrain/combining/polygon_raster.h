/* A polygon drawn on the pixels of a level. */
#pragma once

#include "terrain/levels/rect.h"

typedef struct {
    int level;
    Rect rect;    /* may be empty */
    float *sides; /* -1 where a pixel's centre is inside, and 1 elsewhere; in scratch memory */
    size_t inside_count;
} PolygonRaster;

/* Draws the part near `extent`, with pixels about `spacing` metres wide, or wider if there would be
 * millions of them. */
bool polygon_raster_draw(PolygonRaster *raster, const Feature *polygon, const Extent *extent,
                         double spacing, Error *error);
