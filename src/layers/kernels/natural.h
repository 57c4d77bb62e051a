/* Natural colour for one row of a world with a climate. */
#pragma once

#include "layers/kernels/shade.h"

enum { STOREY_TALL, STOREY_LOW, STOREY_BUSHES, STOREY_COUNT };

/* How far a crown's shadow falls from it, in cells. */
#define SHADOW_CELLS 0.2f

/* A row of cells round the world, each with one crown. */
typedef struct {
    uint32_t cells, key;
    float north; /* of the pixels, in cells from the belt's south edge */
} CrownBelt;

typedef struct {
    CrownBelt belts[2]; /* the two that can reach the row */
    float cell_pixels;
} Storey;

typedef struct {
    SiteRow site; /* with all that cover needs, CHANNEL_DEPTH and TEXTURE_BEDROCK */
    RowLight light;
    float exaggeration; /* from the ground's steepness to the slopes that are lit */
    SurroundingRows surroundings;

    float shadow_east, shadow_north; /* in cells; 0 without a sun */
    float trees_shown, bushes_shown; /* 0 where single crowns are too small to see */
    int64_t first_x, step_x;
    uint32_t speckle_key; /* differs from row to row */
    Storey storeys[STOREY_COUNT];
} NaturalRow;

/* It may write a vector past the end of the row. */
SIMD_DECLARE(void, natural_row, const NaturalRow *row, size_t count, uint8_t *rgb);
