/* Where an export's samples lie, from its area and its resolution. */
#pragma once

#include "export/area.h"

enum { MAX_REGION_SIDE = 1000000 };

typedef struct {
    Position corner; /* north-west */
    int64_t step_x, step_y;
    int columns, rows; /* cells */
    bool geographic;   /* y runs evenly with latitude: see ground/geographic.h */
    /* The metres that users are told for each world metre. It is 1 in a flat world, and on a sphere
     * the cosine of the latitude of the region's centre. */
    double ground_scale;
} ExportRegion;

/* What the parameters ask for, apart from the area itself. */
typedef struct {
    const World *world;
    const LayerOptions *options;
    Scheme scheme;
    int area_count;        /* how many areas are given */
    int zooms[2];          /* the first and the last; NO_ZOOM where absent */
    int64_t columns, rows; /* cells; 0 where absent */
    double spacing;        /* metres; 0 where absent */
    bool geographic;
} Placement;

/* Reads or declares every name that this file needs, so that `params` can be closed next. */
Placement placement_read(Params *params, const World *world, const LayerOptions *options,
                         bool is_pyramid);

/* These come after params_close. False with the error in `params`. */
bool place_region(const Placement *placement, Params *params, ExportRegion *region);
bool place_pyramid(const Placement *placement, Params *params, Area *area, int zooms[2]);

/* Between neighbouring samples, across and down: metres, or degrees if it is geographic. */
void region_spacing(const ExportRegion *region, double spacing[2]);
