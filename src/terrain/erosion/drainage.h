/* The drainage tree of the base level: where each cell's water goes, how much, and at what height.
 */
#pragma once

#include "terrain/erosion/erosion.h"

enum { OUTLET = 8 }; /* as a direction: the sea, or the edge of the map */

/* Each array has one value a cell, row by row. */
typedef struct {
    int width, height;
    bool wraps; /* in x */
    uint64_t key;
    uint8_t *direction; /* to the next cell downstream */
    uint8_t *inflow;    /* the direction of the largest stream that enters, or OUTLET for none */
    float *bed;         /* the stream's height, never below the next cell's */
    float *catchment;   /* in cells */
} Drainage;

/* Where the stream passes within a cell, from its north-west corner, in steps of 1/256. */
typedef struct {
    float x, y;
} Spot;

static inline Spot drainage_spot(const Drainage *drainage, size_t cell) {
    uint64_t hash = hash_mix(drainage->key + cell);
    uint64_t x = 32 + ((hash & 0xffff) * 192 >> 16), y = 32 + ((hash >> 48) * 192 >> 16);
    return (Spot){(float)x / 256, (float)y / 256};
}

/* The cell at an offset, or -1 past the edge. */
static inline int drainage_cell(const Drainage *drainage, int x, int y) {
    if (drainage->wraps)
        x &= drainage->width - 1;
    bool inside = x >= 0 && y >= 0 && x < drainage->width && y < drainage->height;
    return inside ? y * drainage->width + x : -1;
}

/* Fills in the arrays from the ground's heights, and sets `flooded` for the cells under lakes,
 * whose bed is the lake's level. */
bool drainage_solve(Drainage *drainage, const Erosion *erosion, const float *ground, bool *flooded,
                    Error *error);
