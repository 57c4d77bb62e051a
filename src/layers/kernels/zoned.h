/* Colour for one row of a world that has a palette, or no climate. */
#pragma once

#include "layers/kernels/shade.h"
#include "terrain/palette.h"

enum { ZONED_MARGIN = 2 };

typedef struct {
    SiteRow
        site; /* with ZONED_MARGIN and CHANNEL_WATER, and TEXTURE_PATCHES if there is no palette */
    RowLight light;
    SurroundingRows surroundings;
    const Palette *palette;
    float ground_gain; /* from the light's slopes to the ground's steepness */
    float per_pixel;   /* the light's slope of one metre over one pixel */
} ZonedRow;

/* It may write a vector past the end of the row. */
SIMD_DECLARE(void, zoned_row, const ZonedRow *row, size_t count, uint8_t *rgb);
