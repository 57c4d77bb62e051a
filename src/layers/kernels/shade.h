/* Light for one row of pixels. `heights` points at the row's first sample, in a grid
 * with a margin round it. Each kernel may write one vector past the end of its row. */
#pragma once

#include "base/simd.h"
#include "terrain/cover/survey.h"

enum { HILLSHADE_MARGIN = 1 };

typedef struct {
    ptrdiff_t stride;            /* samples from one row of heights to the next */
    float east_gain, north_gain; /* from Horn's sums to exaggerated slopes */
    float east, north, up;       /* the unit vector towards the sun */
} Lighting;

/* Values that change slowly, sampled about every SURROUNDING_PIXELS. */
enum { SURROUNDING_HEIGHT, SURROUNDING_LIGHT, SURROUNDING_REGIONS, SURROUNDING_COUNT };
enum { SURROUNDING_PIXELS = 8 };

/* The surroundings of a row's pixels, on the two rows of their lattice between which it lies. */
typedef struct {
    const float *north[SURROUNDING_COUNT], *south[SURROUNDING_COUNT];
    float southward;
} SurroundingRows;

typedef struct {
    bool lit; /* else the colours are left as they are */
    Lighting sun;
    float fine, broad; /* how much a pixel's own slope counts, and its surroundings' */
} RowLight;

/* SURROUNDING_HEIGHT and SURROUNDING_LIGHT, from coarse heights with HILLSHADE_MARGIN. */
SIMD_DECLARE(void, shade_broadly, const Lighting *lighting, const float *heights, size_t count,
             float *mean, float *light);
SIMD_DECLARE(void, shade_hillshade, const Lighting *lighting, const float *heights, size_t count,
             uint8_t *grey);
