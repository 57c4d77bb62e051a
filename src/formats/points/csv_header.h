/* Finds the header of a CSV file of points, and what its names say about the coordinates. */
#pragma once

#include "base/coordinates.h"
#include "formats/points/csv.h"

#define NO_COLUMN SIZE_MAX

typedef struct {
    const char *name; /* for messages */
    size_t column;
    size_t minutes, seconds, side; /* further columns, each of which may be NO_COLUMN */
    double scale;                  /* to metres or degrees */
    bool reversed;                 /* it counts west or south */
} CsvAxis;

typedef struct {
    uint32_t row;
    size_t columns;
    size_t named_columns; /* without the empty cells at its end */
    const char *end;      /* of its last cell */
    uint64_t last_height; /* 1 if there is a column "height", N for "height_N" */

    size_t geometry; /* the column of WKT, which takes the place of the axes; or NO_COLUMN */
    CsvAxis axes[2];
    Crs crs;           /* as the names or their units say; CRS_UNKNOWN for a bare x and y */
    bool other_system; /* a name speaks of UTM, or of another EPSG code */
} CsvHeader;

/* Moves past the header, and sets the scan's separator. With `prefers_metres`, x and y win over
 * lon and lat. */
bool csv_find_header(CsvScan *scan, bool prefers_metres, CsvHeader *header, Error *error);
