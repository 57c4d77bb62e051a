/* What an islands node's keys say. */
#pragma once

#include "terrain/islands/blobs.h"
#include "terrain/node.h"

enum { MAX_BLOB_GROUPS = 32 };

/* `count` blobs, each with its peak and its place drawn from these spans. */
typedef struct {
    Blob blob;
    int count;
    double peak[2];
    double x[2], y[2]; /* as shares of the region's side, from its north-west corner */
} BlobGroup;

typedef enum { SURFACE_SMOOTH, SURFACE_CELLS } IslandSurface;

typedef struct {
    Node node;
    uint32_t cell_count;
    double scale;
    IslandSurface surface;
    BlobGroup groups[MAX_BLOB_GROUPS];
    size_t group_count;
    int64_t size[2]; /* the span of a region's side */

    Position middle; /* of the one region, without a scatter */

    /* A scatter divides the world into square plots, each of which may hold the middle of
     * a region. */
    int64_t plots; /* round the world; 0 without a scatter */
    double chance;
    uint32_t variant_count; /* different sets of blobs; 1 without a scatter */
} Islands;

extern const Key ISLANDS_KEYS[];
void islands_parse(Node *node, Fields *fields, Recipe *recipe);
