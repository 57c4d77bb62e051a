/* A raster of heights with copies of itself at each half size, laid over a rectangle of the world.
 * Reading the copy that suits the spacing fades fine features out and keeps the mean. */
#pragma once

#include "base/error.h"
#include "terrain/space.h"

enum { MAX_PYRAMID_SIDE = 16385, MAX_PYRAMID_LEVELS = 16 };

/* Rows run from the north. Each has PYRAMID_BORDER more values at either end, and there are as many
 * more rows, so that reading needs no test for edges. */
enum { PYRAMID_BORDER = 2 };
typedef struct {
    float *values;
    int columns, rows;
    ptrdiff_t stride;
} PyramidLevel;

typedef struct {
    PyramidLevel levels[MAX_PYRAMID_LEVELS];
    int level_count;
    float *memory;
} Pyramid;

size_t pyramid_bytes(int columns, int rows);

/* The caller fills levels[0], which starts as zeros, and then calls pyramid_finish. */
bool pyramid_create(Pyramid *pyramid, int columns, int rows, Error *error);

/* `wraps` joins the east edge to the west. */
bool pyramid_finish(Pyramid *pyramid, bool wraps, Error *error);

/* What pyramid_finish does for each level: repeats the outer values, or those of the far side. */
void pyramid_fill_border(const PyramidLevel *level, bool wraps);

void pyramid_free(Pyramid *pyramid);

/* Bilinear passes through the values. The cubic B-spline passes near them, and has no creases. */
typedef enum { FILTER_BILINEAR = 2, FILTER_SPLINE = 4 } PyramidFilter; /* values read each way */

typedef struct {
    Position corner; /* north-west */
    int64_t width, height;
    bool vertices; /* the outer values lie on the edges, not half a pixel inside them */
    PyramidFilter filter;
} PyramidPlacement;

/* At `units` east or south of the corner, the column or row is units * scale + shift. */
typedef struct {
    double scale, shift;
    int64_t length;
} PyramidAxis;

typedef struct {
    const PyramidLevel *level;
    PyramidFilter filter;
    PyramidAxis x, y;
} PyramidView;

/* Of the level that suits samples `spacing` world metres apart. */
PyramidView pyramid_view(const Pyramid *pyramid, const PyramidPlacement *placement, double spacing);
PyramidView pyramid_level_view(const Pyramid *pyramid, const PyramidPlacement *placement,
                               int index);

/* In these two, positions count from the placement's corner, and one that lies outside reads the
 * nearest edge. They give the same bits. The rows of `out` are `stride` apart, and `adds` adds to
 * what they hold. */
float pyramid_at(const PyramidView *view, Position offset);
void pyramid_on_grid(const PyramidView *view, const Grid *offsets, bool adds, size_t stride,
                     float *out);
