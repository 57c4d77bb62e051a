/* What a picture of a map shows. */
#pragma once

#include "import/import.h"
#include "import/scan.h"

/* Planes of the scan's size, in scratch memory. */
typedef struct {
    MapKind kind;
    Plane land, mountains; /* 1 or 0; a hole in the land is a lake */
    Plane heights;         /* from 0 at the sea to 1; a heightmap's alone */
} MapReading;

/* MAP_ANY decides the kind from the picture. */
bool reading_make(MapReading *reading, const MapScan *scan, MapKind kind, Warnings *warnings,
                  Error *error);

/* Sets the land that ink encloses, and marks as mountains the other ink on it. */
bool reading_enclose(const MapReading *reading, const Plane *ink, Error *error);
