/* A user's file of points, as a JSON list, GeoJSON or CSV. It is read for its coordinates and
 * written back with heights spliced in, so everything else in it stays as it was. */
#pragma once

#include "base/buffer.h"
#include "base/coordinates.h"

enum { MAX_POINTS = 1000000 };

typedef enum { POINTS_LIST, POINTS_GEOJSON, POINTS_CSV } PointFormat;

/* The height replaces the text from `from` to `to`. */
typedef struct {
    double x, y; /* in the file's own units; x is NaN in a CSV row without coordinates */
    uint32_t from, to;
    uint32_t row;        /* CSV: counted from 1, as a spreadsheet does */
    uint16_t separators; /* that go before the height */
    char unsure[2];      /* CSV, while it is read: see CellNumber */
} FilePoint;

typedef struct {
    PointFormat format;
    Crs crs;
    Buffer text;   /* UTF-8, or a CSV file's own code page */
    Buffer points; /* of FilePoint */
    bool marked;   /* it came with a byte-order mark, or as UTF-16 */

    char separator, decimal_mark;
    size_t header_end;    /* CSV: where the new column's name goes */
    char height_name[24]; /* CSV: one that no column has yet */

    /* GeoJSON: the last array of positions, without its brackets. */
    struct {
        size_t from, to, count;
    } line;
} PointFile;

/* Tells the format from the content. `crs` overrides what the file implies, unless it is
 * CRS_UNKNOWN. Errors name the row, or the line and column. Free the file even after a failure. */
bool point_file_read(PointFile *file, const void *bytes, size_t size, Crs crs, Error *error);
void point_file_free(PointFile *file);

static inline FilePoint *point_file_points(const PointFile *file) {
    return (FilePoint *)file->points.data;
}

static inline size_t point_file_count(const PointFile *file) {
    return file->points.size / sizeof(FilePoint);
}

/* Replaces the points with 2 to MAX_POINTS evenly spaced ones along the line through them. */
bool point_file_resample(PointFile *file, size_t count, Error *error);

/* Appends the file with a height for each point. */
void point_file_write(const PointFile *file, const float *heights, Buffer *out);
const char *point_file_content_type(const PointFile *file);

/* For the files that implement the above. */
bool point_file_add(PointFile *file, FilePoint point, Error *error);
void point_file_append_number(const PointFile *file, double value, int digits, Buffer *out);
bool points_read_json(PointFile *file, Error *error);
bool points_read_csv(PointFile *file, Error *error);
