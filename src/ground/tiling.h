/* Tiles, and the grids of samples that fill them. */
#pragma once

#include "terrain/space.h"

enum { MIN_TILE_SIZE = 32, MAX_TILE_SIZE = 1024 };

static inline bool is_tile_size(uint64_t size) {
    return size >= MIN_TILE_SIZE && size <= MAX_TILE_SIZE && (size & (size - 1)) == 0;
}

typedef struct {
    int zoom;
    uint32_t x, y; /* inside the world; row 0 is north */
} TileAddress;

/* Geographic tiles are squares of longitude and latitude, two of which make zoom 0. */
typedef enum { TILING_MERCATOR, TILING_GEOGRAPHIC } Tiling;

static inline int tiling_columns(Tiling tiling, int zoom) {
    return (tiling == TILING_GEOGRAPHIC ? 2 : 1) << zoom;
}

typedef enum { GRID_CENTER, GRID_VERTEX } GridKind;
typedef enum { DETAIL_AUTO, DETAIL_FULL } Detail;

/* The samples of `cells`, a grid whose origin is the first cell's north-west corner. */
static inline Grid grid_of_cells(Grid cells, GridKind kind) {
    if (kind == GRID_VERTEX) {
        cells.columns++;
        cells.rows++;
    } else {
        cells.origin.x += cells.step_x / 2;
        cells.origin.y += cells.step_y / 2;
    }
    return cells;
}

/* Between the vertices of tiles that have `size` cells a side. */
static inline int64_t vertex_step(int zoom, int size) {
    return (WORLD_UNITS >> zoom) / size;
}

static inline Grid grid_of_tile(TileAddress tile, int size, GridKind kind) {
    int64_t side = WORLD_UNITS >> tile.zoom, step = side / size;
    return grid_of_cells((Grid){{tile.x * side, tile.y * side}, step, step, size, size}, kind);
}
