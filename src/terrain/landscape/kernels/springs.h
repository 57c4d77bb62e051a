/* Where a level's new streams may start, which way each runs, and how deep it may cut. */
#pragma once

#include "base/simd.h"
#include "terrain/landscape/plot.h"

/* What a cell's spring does. The values below SPRING_JOINS are directions to a neighbour. */
enum {
    SPRING_JOINS = 8, /* runs to a point of an older stream */
    SPRING_STAYS,     /* finds no way down */
    SPRING_OUTLET,    /* lies in the sea, a lake or a wide river */
    SPRING_SOAKS,     /* lies on a floor, which swallows the gullies that reach it */
    SPRING_NONE,      /* is too near an older stream, or where no stream forms */
};

/* The springs' cells lie this many pixels east and south of the plot's. Divides form along the
 * cells' borders, and would stay on them at every level if those of one level held the next's. */
enum { SPRING_SHIFT = CELL / 2 };

/* One value for each of `cells`, readable as a plot's rasters are. Positions are the plot's. */
typedef struct {
    Rect cells; /* whose corner is even */
    float *x, *y, *z;
    float *east, *south; /* the way straight down the slope, of length 1 */
    float *clearance;    /* pixels from the nearest older stream */
    float *nearest;      /* that stream's index */
    float *junction; /* the end of a stream that it could join: twice the index, and 1 for `to` */
    float *kind;     /* one of the last three SPRING_ values, or else 0 */
    float *course;   /* a direction or a SPRING_ value */
    float *to_x, *to_y; /* where that course ends */
    float *crosses;     /* 1 if it crosses another, or an older river; else 0 */
    float *lowest;      /* the height under which its stream may not lie, or -INFINITY */
} Springs;

enum { SPRING_ARRAYS = 14 };

/* One value for each cell of the level above: what the streams that are born there are like. */
typedef struct {
    float *depth;   /* in metres, of a valley that drains one cell */
    float *deepest; /* what the steepest slope of its sides allows */
    float *spacing; /* the least length of a basin that has a stream, in cells */
    float *covered; /* the share of that depth which the level does not show */
} Nursery;

/* Returns false if the cells are too small for any stream to be born. */
SIMD_DECLARE(bool, springs_prepare, const Plot *parent, const Nursery *nursery);

/* `plot` has only its inherited streams so far. A junction is -1 where there is none. The courses
 * of the outermost cells come out wrong. */
SIMD_DECLARE(void, springs_find, const Plot *parent, const Plot *plot, const Nursery *nursery,
             uint32_t key, const Springs *springs);

/* Sets `crosses` from the courses' ends. It comes out wrong in the outermost three cells. */
SIMD_DECLARE(void, springs_find_crossings, const Plot *plot, const Springs *springs);
