/* What is prepared for a seed: the base level's drainage and rasters, and their coarser copies. */
#pragma once

#include "terrain/erosion/drainage.h"
#include "terrain/prepared.h"

/* The rasters that each level hands to the next. */
typedef enum {
    FIELD_HEIGHT,
    FIELD_RELIEF, /* how rugged finer levels will be: near 0 on plains, near 1 in high mountains */
    FIELD_WATER,  /* the height of the nearest lake or wide river; arbitrary far from both */
    FIELD_LAKE,   /* pixels to the nearest shore, negative in the water, within FAR_SHORE of 0 */
    FIELD_RIVER,  /* the same, for rivers that are wider than a pixel or two */
    FIELD_COUNT
} PatchField;

/* In pixels. A shore that is further away than this counts as this far. */
#define FAR_SHORE 3.0f

/* Values after each raster, for vectors that run past its end. */
enum { RASTER_SLACK = 48 };

/* The whole of the base level, or of a coarser one. No river is as wide as a pixel there, so
 * FIELD_RIVER holds the rivers as a map draws them. Only the base level has FIELD_RELIEF. */
typedef struct {
    Rect rect;
    float *fields[FIELD_COUNT];
} Overview;

typedef struct {
    Drainage drainage;
    Overview levels[FINEST_LEVEL + 1]; /* up to the base level */
} Basins;

/* What a Basins takes for each cell of the base level. */
enum { BASINS_CELL_BYTES = 38 };

/* A held entry whose value is the seed's Basins. */
LruEntry *basins_get(const Erosion *erosion, const Sampling *sampling);
