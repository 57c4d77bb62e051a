/* Timing tiles in this process. Times are milliseconds of the calling thread's CPU. */
#pragma once

#include "support/relief.h"
#include "support/worlds.h"
#include "tiles/outputs.h"

double thread_milliseconds(void);

/* Sorts the values. */
double quantile(double *values, size_t count, double share);

/* What a request with no parameters but `size` asks for; 0 is the output's default. */
typedef struct {
    const World *world;
    const Output *output;
    LayerOptions options;
} Tiles;
Tiles tiles_of(const World *world, const char *layer, const char *extension, int size);

/* Renders one tile, as a worker does on a miss for a client that accepts gzip. */
Buffer tiles_file(const Tiles *tiles, TileAddress tile);

typedef struct {
    double milliseconds;
    size_t bytes;
} Rendered;
Rendered tiles_render(const Tiles *tiles, TileAddress tile);

/* The mean over the 2 x 2 tiles at a position, each at its best of three, so that whatever the
 * world prepares for them is left out. */
double tiles_cost(const Tiles *tiles, Position position, int zoom);

/* The tile so many columns east and rows south, wrapping both ways. */
TileAddress tile_beside(TileAddress tile, int east, int south);
