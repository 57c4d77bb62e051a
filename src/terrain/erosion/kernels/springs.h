/* Where new streams start, and which old ones they join. */
#pragma once

#include "base/simd.h"
#include "terrain/erosion/streams.h"

/* Springs further than this from a patch cannot touch it. */
enum { SPRING_ZONE = VALLEY_RADIUS + LONGEST_REACH };

/* Squares of SPRING_CELL pixels round a patch, row by row. Each has at most one junction: a point
 * of a stream that tributaries may join. The outermost squares have no springs. */
typedef struct {
    Rect cells;
    float left, top;     /* in the patch's pixels */
    float *x, *y, *z;    /* NO_JUNCTION where there is none */
    float *east, *south; /* the way that the stream flows */
    float *catchment;
    uint32_t *flags; /* of the reach that starts there */
} Junctions;

#define NO_JUNCTION 1e9f

/* The ground at a spring will be lifted by about this many pixels' worth of valley side. */
#define SPRING_LIFT 0.5f

enum { NO_WAY_DOWN = -1, NO_STREAM_NEAR = -2 };

typedef struct {
    float x, y;
    float height, rise; /* of the coarse rasters there */
    int pixel;          /* the nearest in the coarse rasters */
    int junction;       /* the one to run to, or NO_WAY_DOWN or NO_STREAM_NEAR */
    uint32_t key;
} Spring;

/* Writes the springs of one row of squares, and returns their number. A square has none if its
 * own stream is too close. */
SIMD_DECLARE(int, erosion_find_springs, const Patch *patch, const CoarseRasters *coarse,
             const Junctions *junctions, int row, uint32_t row_key, Spring *springs);

/* Writes a spring a whole reach beyond each head in a row of squares that faces open ground.
 * Returns their number. */
SIMD_DECLARE(int, erosion_extend_heads, const Patch *patch, const CoarseRasters *coarse,
             const Junctions *junctions, int row, uint32_t row_key, Spring *springs);
