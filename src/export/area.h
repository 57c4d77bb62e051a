/* The part of the world that an export covers. */
#pragma once

#include "tiles/options.h"

/* In world units: west < east, at most one world apart, and either may lie past the antimeridian.
 * north < south, both inside the world. */
typedef struct {
    int64_t west, north, east, south;
} Area;

enum { NO_ZOOM = -1 };

/* Makes the names that area_read takes known, so that `params` can be closed before it. */
void area_declare(Params *params);

/* From `bbox`, `extent` or `tiles`; only the last sets `zoom`. False, with the error in `params`,
 * if there is none or it is bad. */
bool area_read(Params *params, Scheme scheme, Area *area, int *zoom);

/* The cells that the area touches, in a grid over the world with a power of two as its step. An
 * overlap as slight as the rounding of typed degrees does not count. */
Area area_cells(Area area, int64_t step);

/* West, south, east and north. TileJSON and the archives allow no bounds that cross the
 * antimeridian, so those span every longitude. */
void area_bounds(Area area, double degrees[4]);
void area_center(Area area, double degrees[2]);

/* Reads "A" or "A-B" at `*text` and moves past it. */
bool span_parse(const char **text, int64_t *first, int64_t *last);
