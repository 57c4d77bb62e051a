/* A user's file of points, as a JSON list, GeoJSON, CSV or GPX. It is read for its coordinates and
 * written back with heights spliced in, so everything else in it stays as it was. */
#pragma once

#include "base/buffer.h"
#include "base/coordinates.h"
#include "base/warnings.h"

enum { MAX_POINTS = 1000000 };

typedef enum { POINTS_LIST, POINTS_GEOJSON, POINTS_CSV, POINTS_GPX } PointFormat;
typedef enum { GPX_WAYPOINT, GPX_ROUTE, GPX_TRACK, GPX_KIND_COUNT } GpxKind;

/* The height replaces the text from `from` to `to`. */
typedef struct {
    double x, y; /* in metres or degrees, as the file's crs; x is NaN in a CSV row without them */
    uint32_t from, to;
    union {
        struct {
            uint32_t row; /* counted from 1, as a spreadsheet does */
            uint16_t missing_cells;
            char unsure[2]; /* while it is read: see CellNumber */
        } csv;
        struct {
            uint32_t name_at; /* the element's name, in the text */
            uint8_t kind;
            bool childless; /* it ends in "/>" */
        } gpx;
    };
} FilePoint;

typedef struct {
    Crs crs; /* overrides what the file implies, unless it is CRS_UNKNOWN */
    /* The poles have heights, lines are great circles, and what a flat world only warns of is
     * refused. */
    bool sphere;
    Warnings *warnings;
} PointOptions;

typedef struct {
    PointOptions options;
    PointFormat format;
    Crs crs;
    bool units_assumed; /* nothing said metres */
    Buffer text;        /* UTF-8, or the file's own code page */
    Buffer points;      /* of FilePoint */
    bool marked;        /* it came with a byte-order mark, or as UTF-16 */

    char separator, decimal_mark;
    size_t header_end;    /* CSV: where the new column's name goes */
    char height_name[24]; /* CSV: one that no column has yet */

    /* GeoJSON: the last array of positions, without its brackets. */
    struct {
        size_t from, to, count;
    } line;

    size_t gpx_lines[GPX_KIND_COUNT]; /* how many routes and tracks */
} PointFile;

/* Tells the format from the content. Errors name the row, or the line. Free the file even after a
 * failure. */
bool point_file_read(PointFile *file, const void *bytes, size_t size, PointOptions options,
                     Error *error);
void point_file_free(PointFile *file);

static inline FilePoint *point_file_points(const PointFile *file) {
    return (FilePoint *)file->points.data;
}

static inline size_t point_file_count(const PointFile *file) {
    return file->points.size / sizeof(FilePoint);
}

/* False for a row without coordinates, and for a point north or south of a flat world. */
bool point_file_has_ground(const PointFile *file, const FilePoint *point);

/* Replaces the points with 2 to MAX_POINTS evenly spaced ones along the line through them. */
bool point_file_resample(PointFile *file, size_t count, Error *error);

/* Appends the file with a height for each point. NaN is written as no height. */
void point_file_write(const PointFile *file, const float *heights, Buffer *out);
const char *point_file_content_type(const PointFile *file);
