/* The tiles that touch an area, over a run of zooms. They are numbered by zoom and then along the
 * Hilbert curve: PMTiles wants that order, and tiles close in number share what a world prepares.
 */
#pragma once

#include "export/area.h"

typedef struct {
    Area area;
    int min_zoom, max_zoom;
} TilePyramid;

/* Columns and rows, ends excluded. West is inside the world, and east may lie past it. */
Area pyramid_level(const TilePyramid *pyramid, int zoom);

uint64_t pyramid_count(const TilePyramid *pyramid);
TileAddress pyramid_tile(const TilePyramid *pyramid, uint64_t index);
