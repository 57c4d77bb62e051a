/* Where water goes on a raster of cells: each land cell drains to one of its eight neighbours, and
 * every path ends at an outlet. */
#pragma once

#include "base/hash.h"
#include "terrain/levels/rect.h"

enum { OUTLET = 8 }; /* as a direction: the cell drains to no other */

/* The arrays are the caller's, with one value a cell, row by row. */
typedef struct {
    int width, height;
    bool wraps; /* in x; the width is then a power of two */
    uint64_t key;
    uint8_t *direction; /* to the next cell downstream: an index of STEP_X and STEP_Y */
    uint8_t *inflow;    /* the direction of the largest stream that enters, or OUTLET for none */
} Routing;

/* The cells that are not outlets, each after the one that it drains to. */
typedef struct {
    int *cells; /* the caller's, with room for every cell */
    size_t count;
} RoutingOrder;

/* Sets `direction` and the order. Water also leaves by the raster's edges, where nothing beside it
 * is lower. `surface` must not be negative, except at outlets. Checks the budget. */
bool routing_solve(const Routing *routing, const float *surface, const bool *is_outlet,
                   RoutingOrder *order, Error *error);

/* Sets `inflow`, from the size of the stream that leaves each cell. */
void routing_find_inflows(const Routing *routing, const RoutingOrder *order, const float *sizes);

/* The distance in cells from a cell's stream point to that of the next cell, in a direction. */
float routing_link_length(const Routing *routing, int cell, int next, int direction);

/* Where the stream passes within a cell, from its north-west corner, in steps of 1/256. */
typedef struct {
    float x, y;
} StreamPoint;

/* Random within the middle three quarters of the cell, so that streams do not show the lattice. */
static inline StreamPoint routing_point(const Routing *routing, size_t cell) {
    enum { STEPS = 256, MARGIN = STEPS / 8, RANGE = STEPS - 2 * MARGIN };
    uint64_t hash = hash_mix(routing->key + cell);
    uint64_t x = MARGIN + ((hash & 0xffff) * RANGE >> 16),
             y = MARGIN + ((hash >> 48) * RANGE >> 16);
    return (StreamPoint){(float)x / STEPS, (float)y / STEPS};
}

/* The cell at a column and a row, or -1 past the edge. */
static inline int routing_cell(const Routing *routing, int x, int y) {
    if (routing->wraps)
        x &= routing->width - 1;
    bool inside = x >= 0 && y >= 0 && x < routing->width && y < routing->height;
    return inside ? y * routing->width + x : -1;
}

static inline int routing_neighbour(const Routing *routing, int cell, int direction) {
    return routing_cell(routing, cell % routing->width + STEP_X[direction],
                        cell / routing->width + STEP_Y[direction]);
}
