/* The geography's cells are bent out of their grid, so that its valleys, fronts and shores do not
 * line up with the map. */
#pragma once

#include "terrain/landscape/geography.h"
#include "terrain/landscape/kernels/rasters.h"

/* The cells that a reading needs round those that it is for. */
enum { BENT_MARGIN = MOST_SHIFT + 2 };

/* Where the geography is read, for each of some squares of the map. */
typedef struct {
    Rect rect;
    int levels;          /* a cell is 2^levels squares across */
    float *east, *south; /* from a square's middle, in cells */
} Bending;

/* For whole cells, and for the quarters of all but the outermost unless that is NULL. Takes scratch
 * memory. */
bool bending_find(const Country *country, Rect cells, Bending *whole, Bending *quarters);

/* The geography's heights, as they show on some cells of the map. */
bool bending_read_heights(const Country *country, Rect cells, float *heights);

/* The cell of the geography that shows on a cell of the map, or one beside it. */
const GeoCell *bending_cell_at(const Country *country, int x, int y);

/* Fills `count` rasters of `rect`, which is within the bending's, from as many of the geography's
 * `cells`. A target may be the bending's own. */
void bending_read(const Bending *bending, Rect rect, Doubling how, float *const *sources,
                  Rect cells, float *const *targets, int count);
