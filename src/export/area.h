/* The part of the world that an export covers, and the parameters that name it. */
#pragma once

#include "tiles/options.h"

/* In world units: west < east, at most one world apart, and either may lie past the antimeridian.
 * north < south. Only the area round a `center` on a sphere may reach past the map's square. */
typedef struct {
    int64_t west, north, east, south;
} Area;

enum { NO_ZOOM = -1 };

/* Makes the names that this file reads known, so that `params` can be closed first. Returns how
 * many of `bbox`, `extent`, `tiles` and `center` are given. */
int area_declare(Params *params);

/* From `bbox`, `extent` or `tiles`; only the last sets `zoom`. False, with the error in `params`,
 * if it is bad. One of them must be given. */
bool area_read(Params *params, const World *world, Scheme scheme, Area *area, int *zoom);

/* `bbox` in degrees, with the poles kept, and with west < east. */
bool area_read_bbox(Params *params, Extent *degrees);

/* The cells that the area touches, in a grid over the world with a power of two as its step. An
 * overlap as slight as the rounding of typed degrees does not count. */
Area area_cells(Area area, int64_t step);

/* The area's edges in degrees. East of the antimeridian, longitudes carry on past 180. */
Extent area_in_degrees(Area area);

/* West, south, east and north. TileJSON and the archives allow no bounds that cross the
 * antimeridian, so those span every longitude. */
void area_bounds(Area area, double degrees[4]);
void area_center(Area area, double degrees[2]);

/* Reads "A" or "A-B" at `*text` and moves past it. */
bool span_parse(const char **text, int64_t *first, int64_t *last);
