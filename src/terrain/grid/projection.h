/* The coordinate systems that an elevation file may use, in portable maths. */
#pragma once

#include "base/common.h"

typedef enum {
    PROJECTION_OTHER,
    PROJECTION_MERCATOR, /* EPSG:3857 metres */
    PROJECTION_DEGREES,  /* longitude and latitude */
    PROJECTION_UTM,      /* metres, on a datum within two metres of WGS 84 */
} ProjectionKind;

typedef struct {
    ProjectionKind kind;
    int zone; /* of UTM: 1 to 60, and negative for the southern numbering */
} Projection;

typedef struct {
    double x, y;
} MapPoint;

Projection projection_from_epsg(int code);

/* From the text of a .prj file: well-known text, or ArcInfo's older keywords. */
Projection projection_from_prj(const char *text);

/* Whether projection_to_world is sound for a point: it is short of the poles and near its zone. */
bool projection_covers(Projection projection, MapPoint point);

/* Between the projection's coordinates and EPSG:3857 metres. Neither wraps x. */
MapPoint projection_to_world(Projection projection, MapPoint point);
MapPoint projection_from_world(Projection projection, MapPoint world);
