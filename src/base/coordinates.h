/* The points that a user may ask about, and the names of their coordinate systems. */
#pragma once

#include "base/error.h"

/* Metres are EPSG:3857, and degrees are longitude and latitude. */
typedef enum { CRS_UNKNOWN, CRS_METRES, CRS_DEGREES } Crs;

/* The code in "EPSG:4326", "epsg:4326", "4326", or an OGC URN or URL. "CRS84" and "WGS84" give
 * 4326. Any other text gives 0. */
int epsg_from_name(const char *name);

/* Degrees include the national systems that lie within two metres of WGS 84. */
Crs crs_from_epsg(int code);

static inline Crs crs_from_name(const char *name) {
    return crs_from_epsg(epsg_from_name(name));
}

/* Refuses a point north or south of the world, or absurdly far round it. The error names the
 * coordinate. */
bool coordinates_check(Crs crs, double x, double y, Error *error);

/* The same, but allows any point of the globe. */
bool coordinates_check_globe(Crs crs, double x, double y, Error *error);

/* Whether a y or a latitude lies within the map's square. */
bool coordinates_on_map(Crs crs, double y);

/* Whether numbers that are read as metres could well be a longitude and a latitude. */
bool coordinates_could_be_degrees(double x, double y);
#define CRS_REMEDY "add crs=EPSG:4326 for degrees, or crs=EPSG:3857 for metres"

/* From longitude and latitude, if that is what they are. A pole, which Mercator puts infinitely
 * far away, comes out two and a half worlds from the equator: 2 m from it on the ground. */
void coordinates_to_metres(Crs crs, double *x, double *y);
