/* Where a level's new streams may start, and which way each runs. */
#pragma once

#include "base/simd.h"
#include "terrain/landscape/plot.h"

/* What a cell's spring does. The values below SPRING_JOINS are directions to a neighbour. */
enum {
    SPRING_JOINS = 8, /* runs to a point of an older stream */
    SPRING_STAYS,     /* finds no way down */
    SPRING_OUTLET,    /* lies in the sea, a lake or a wide river */
    SPRING_SOAKS,     /* lies on a floor, which swallows the gullies that reach it */
    SPRING_NONE,      /* is too near an older stream, or on a volcano */
};

/* One value for each of `cells`, readable as a plot's rasters are. Positions are the plot's. */
typedef struct {
    Rect cells;
    float *x, *y, *z;
    float *east, *south;             /* the way straight down the slope, of length 1 */
    float *grain_east, *grain_south; /* TRAIT_GRAIN_EAST and TRAIT_GRAIN_SOUTH */
    float *clearance;                /* pixels from the nearest older stream */
    float *nearest;                  /* that stream's index */
    float *junction; /* the end of a stream that it could join: twice the index, and 1 for `to` */
    float *kind;     /* one of the last three SPRING_ values, or else 0 */
    float *course;   /* a direction or a SPRING_ value */
} Springs;

enum { SPRING_ARRAYS = 12 };

/* `plot` has only its inherited streams so far. A junction is -1 where there is none. The courses
 * of the outermost cells come out wrong. */
SIMD_DECLARE(void, springs_find, const Plot *parent, const Plot *plot, uint32_t key,
             const Springs *springs);
