/* From where the valleys lie to the rock with them cut. */
#pragma once

#include "terrain/landscape/kernels/valleys.h"

typedef struct {
    /* One value a pixel. */
    float *open;   /* 0 on a stream, a floor or a cap, and 1 far from them all */
    float *height; /* of the ground above the streams */

    /* One value a cell: means. */
    float *ground;
    float *room;   /* of `open`, where a rise would show */
    float *relief; /* of `height` */
    float *rocky;  /* of the share that is not floor */
    float *dug;    /* of the depth that new streams have cut */
} Cutting;

enum { CUTTING_LINES = 5 };

/* `bulges` is a spare raster of cells, and `lines` has room for CUTTING_LINES (lines.h). */
SIMD_DECLARE(void, valleys_cut, const Plot *plot, const Valleys *valleys, float *bulges,
             float *lines, float *rock, const Cutting *cutting);
