/* Lays a pyramid of heights over the world, and reads it there. */
#pragma once

#include "terrain/grid/projection.h"
#include "terrain/pyramid.h"

/* Three corners of a raster, in its projection's coordinates. */
typedef struct {
    Projection projection;
    MapPoint top_left, top_right, bottom_left;
    bool vertices; /* the corners are the outer samples, and not half a pixel beyond them */
    bool rounded;  /* they come from a pixel size that a file may have rounded */
} Georeference;

typedef enum { DRAPE_MERCATOR, DRAPE_LATITUDES, DRAPE_MESH } DrapeKind;

typedef struct {
    DrapeKind kind;
    const Pyramid *pyramid;
    PyramidPlacement placement;
    bool wraps; /* it goes right round the world */

    /* The box of positions that may read it. East may pass the antimeridian. */
    int64_t west, east, north, south;
    Position middle;
    double sides[2]; /* world metres across and down, at the scale of the middle */

    double top_latitude; /* DRAPE_LATITUDES: in radians */
    MapPoint *mesh;      /* DRAPE_MESH: offsets in the placement, at each corner of its cells */
    int cells;           /* each way */
} Drape;

/* Needs only the pyramid's size, and keeps the pointer. On a sphere, a Mercator raster that reaches
 * the top or the bottom of the map goes on to the pole. Free the drape even after a failure. */
bool drape_create(Drape *drape, const Pyramid *pyramid, const Georeference *place, bool sphere,
                  Error *error);
void drape_free(Drape *drape);

/* Writes the samples that lie on the raster, and leaves the others as they are. */
bool drape_sample(const Drape *drape, double spacing, const Samples *samples, float *out,
                  Error *error);

/* A place in the raster's finest level, counted from the centre of its first sample. */
typedef struct {
    double column, row;
} RasterPlace;

/* Finds each sample's place. Those that are off the raster get places beyond its edges. */
void drape_locate(const Drape *drape, const Samples *samples, RasterPlace *places);

/* World metres between the raster's samples, across and down, on a row of the world. */
void drape_spacing(const Drape *drape, int64_t y, double spacing[2]);
