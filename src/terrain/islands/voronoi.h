/* A Voronoi graph of seeded sites in a square. Coordinates are whole numbers from 0 to
 * VORONOI_SIDE, x east and y south, so that distances compare exactly. */
#pragma once

#include "base/error.h"

enum { VORONOI_SIDE = 1 << 30, MAX_CELL_CORNERS = 48 };

typedef struct {
    int32_t x, y;
} VoronoiSite;

typedef struct {
    uint32_t cell_count;
    VoronoiSite *sites; /* bucket by bucket */

    /* Bucket b, in a square of them, has the sites from bucket_starts[b] to bucket_starts[b + 1].
     */
    int buckets_across;
    uint32_t *bucket_starts;

    /* Likewise for each cell's neighbours, in order round it. */
    uint32_t *neighbour_starts, *neighbours;
} Voronoi;

/* The sites are random, but none crowds another. Free the graph even if this fails. */
bool voronoi_create(Voronoi *graph, uint32_t cell_count, uint64_t key, Error *error);
void voronoi_free(Voronoi *graph);
size_t voronoi_bytes(uint32_t cell_count);

/* The bucket's column or row for a coordinate. */
static inline int voronoi_bucket(const Voronoi *graph, int32_t coordinate) {
    return (int)((int64_t)coordinate * graph->buckets_across / (VORONOI_SIDE + 1L));
}

/* The cell whose site is nearest; of equals, the first. */
uint32_t voronoi_find(const Voronoi *graph, VoronoiSite point);

/* The cells of points along one row, whose `xs` do not fall. */
void voronoi_find_along(const Voronoi *graph, const int32_t *xs, int count, int32_t y,
                        uint32_t *cells);

typedef struct {
    double x, y;       /* from the cell's site */
    int32_t neighbour; /* across the edge to the next corner; -1 for the square's border */
} CellCorner;

/* Writes a cell's corners in order, and returns how many. */
int voronoi_polygon(const Voronoi *graph, uint32_t cell, CellCorner corners[MAX_CELL_CORNERS]);
