/* The places that an item rule offers. */
#pragma once

#include "terrain/item_rules.h"

/* Rows of squares round the world, each square with at most one place. */
typedef struct {
    int64_t cells; /* squares round the equator */
    uint64_t key;
    bool sphere;
} Places;

/* A row of squares, with what it takes to find those of the rows beside it. */
typedef struct {
    int64_t number;     /* from the north */
    int64_t columns[3]; /* of the row to the north, of this one, and of the row to the south */
} PlaceRow;

/* The rows, or a row's columns, that may have a place in a stretch: from `first` to `last`. */
typedef struct {
    int64_t first, last;
} SquareSpan;

SquareSpan places_rows(const Places *places, int64_t north, int64_t south);
PlaceRow places_row(const Places *places, int64_t number);

/* Columns count on past the antimeridian, and below 0 to its west. */
SquareSpan places_columns(const PlaceRow *row, int64_t west, int64_t east);

/* False where a square's place gives way to a neighbour's. `square` gets a number below cells^2,
 * which is the same in every copy of the world. */
bool places_find(const Places *places, const PlaceRow *row, int64_t column, Position *position,
                 uint64_t *square);
