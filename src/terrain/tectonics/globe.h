/* Rasters over the whole sphere, even in longitude and latitude. Rows run from the north, and
 * columns east from longitude -180. A raster is a plain array; a Globe says where its cells lie. */
#pragma once

#include "terrain/tectonics/kernels/batch.h"

/* Relief is made on the fine globe, at 39 km, and whatever is smooth on the coarse one. */
enum { FINE_COLUMNS = BATCH_POINTS, COARSE_COLUMNS = FINE_COLUMNS / 2 };

typedef struct {
    int columns, rows;
    size_t count;
    float east_cos[FINE_COLUMNS], east_sin[FINE_COLUMNS];
    float north_cos[FINE_COLUMNS / 2], north_sin[FINE_COLUMNS / 2];
} Globe;

void globe_init(Globe *globe, int columns);

static inline Vector3 globe_point(const Globe *globe, int column, int row) {
    float across = globe->north_cos[row] * PLANET_KM;
    return (Vector3){globe->east_cos[column] * across, globe->east_sin[column] * across,
                     globe->north_sin[row] * PLANET_KM};
}

/* A raster of one value, in scratch memory. */
float *globe_raster(const Globe *globe, float value, Error *error);

/* The cells of a row that lie within a straight distance of a point of the surface. */
void globe_row_near(const Globe *globe, int row, Vector3 middle, float distance, PointBatch *batch);
void globe_row(const Globe *globe, int row, PointBatch *batch);

/* The index of the cell that holds a point, and the value between the four cells round it. */
size_t globe_cell(const Globe *globe, Vector3 at);
float globe_read(const Globe *globe, const float *raster, Vector3 at);

/* One row of a raster with twice as many cells each way. */
void globe_enlarge_row(const Globe *globe, const float *raster, int fine_row, float *out);

/* Smooths over about `radius` km in every direction. */
void globe_blur(const Globe *globe, float *raster, float radius);

/* A point of a set that the cells measure their distance to, with a number of the caller's. */
typedef struct {
    Vector3 at;
    int label;
} GlobeMark;

/* Cells that hold no landmark start with a label of -1. Each ends with its nearest one. */
void globe_spread(const Globe *globe, GlobeMark *cells);

/* Replaces each value with the distance to where the raster crosses 0, and keeps its sign. */
bool globe_signed_distance(const Globe *globe, float *raster, Error *error);

/* The level, between `low` and `high`, that this share of the sphere's area lies above. */
float globe_level_under(const Globe *globe, const float *raster, float share, float low,
                        float high);
