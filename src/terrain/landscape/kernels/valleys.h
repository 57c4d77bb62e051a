/* Where a level's valleys lie, as rasters. */
#pragma once

#include "terrain/landscape/kernels/floors.h"

/* One value a pixel, of the nearest valley. */
typedef struct {
    /* How far out in it the pixel lies, squared: 0 at its bottom and 1 from its rim on. It is
     * negative within a flat floor. */
    float *out;
    float *older;  /* likewise, without the valleys that are new at this level */
    float *bottom; /* its height, or that of the uncut ground beyond every rim */
} Valleys;

/* Also lists the floors that the level can show. At the top level, `parent` is the plot itself. */
SIMD_DECLARE(void, valleys_draw, const Plot *parent, const Plot *plot, const float *uncut,
             const Valleys *valleys, FloorList *floors);
