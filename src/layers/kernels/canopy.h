/* Single crowns. A cell's hash gives its crown a place, a size, a tint and a rank, and the crown
 * shows where the plants are denser than its rank. A crown and its shadow reach less than half a
 * cell from the middle between them, so a pixel need try only the four nearest cells. */
#pragma once

#include "layers/kernels/natural.h"
#include "terrain/cover/kernels/cells.h"
#include "terrain/cover/kernels/lie.h"

/* Radii, in cells. */
static const float SMALLEST_CROWN = 0.27f, LARGEST_CROWN = 0.5f - SHADOW_CELLS / 2;

typedef struct {
    Floats cover, shadow; /* shares of the pixel */
    Floats brightness;    /* round 0, of the crown on top */
    Floats tint;          /* from -1 to 1 */
} Canopy;

VECTOR_INLINE Floats unit_of_bits(Uints hash, int shift, int bits) {
    return floats_from_ints((Ints)(hash >> shift & ((1u << bits) - 1))) *
           (1.0f / (float)(1 << bits));
}

/* `east` is the pixels' place in cells from the cell's west edge. `ragged` stretches distances. */
VECTOR_INLINE void add_crown(const NaturalRow *row, const Storey *storey, const CrownBelt *belt,
                             Uints cell, Floats east, Floats density, Floats ragged,
                             Canopy *canopy) {
    Uints hash = (cell + belt->key) * 0x9e3779b1u;
    hash = (hash ^ hash >> 15) * 0x85ebca6bu;
    hash ^= hash >> 13;
    Floats present = floats_clamp((density - unit_of_bits(hash, 24, 8)) * 12.0f, 0, 1);
    Floats radius = SMALLEST_CROWN + unit_of_bits(hash, 16, 4) * (LARGEST_CROWN - SMALLEST_CROWN);
    Floats inverse = ragged / (radius * radius);
    Floats dx = east - unit_of_bits(hash, 0, 8), dy = belt->north - unit_of_bits(hash, 8, 8);
    Floats inside = 1.0f - (dx * dx + dy * dy) * inverse;
    Floats sharpness = floats_max(radius * (storey->cell_pixels * 0.5f), floats_all(1.6f));
    Floats cover = floats_clamp(inside * sharpness, 0, 1) * present;

    Floats sx = dx - row->shadow_east, sy = dy - row->shadow_north;
    Floats shadow = floats_clamp((1.0f - (sx * sx + sy * sy) * inverse) * 2.5f, 0, 1) * present;
    Floats tint = unit_of_bits(hash, 20, 4) * 2.0f - 0.94f;
    Floats sunward = (dx * row->shadow_east + dy * row->shadow_north) * (-1.1f / SHADOW_CELLS);
    Floats brightness = (inside - 0.5f) * 0.3f + sunward + tint * 0.13f;
    canopy->shadow = floats_max(canopy->shadow, shadow) * (1.0f - cover);
    canopy->brightness += (brightness - canopy->brightness) * cover;
    canopy->tint += (tint - canopy->tint) * cover;
    canopy->cover += (1.0f - canopy->cover) * cover;
}

/* Lays a storey over the canopy. `ragged` must be at least 1. */
VECTOR_INLINE void add_storey(const NaturalRow *row, int which, size_t i, Floats density,
                              Floats ragged, Canopy *canopy) {
    const Storey *storey = &row->storeys[which];
    Coordinates x = fractions_along(row->first_x, row->step_x, i);
    for (const CrownBelt *belt = storey->belts; belt < storey->belts + 2; belt++) {
        Cell cell = cell_at(x, belt->cells);
        /* Always west before east, so that overlapping crowns keep their order from cell to cell.
         */
        Ints looks_west = cell.within - row->shadow_east / 2 < 0.5f;
        Uints west = cell.number + (Uints)looks_west;
        west += (Uints)(west == UINT32_MAX) & belt->cells;
        Floats east = cell.within - floats_from_ints(looks_west);
        add_crown(row, storey, belt, west, east, density, ragged, canopy);
        add_crown(row, storey, belt, cell_after(west, belt->cells), east - 1.0f, density, ragged,
                  canopy);
    }
}
