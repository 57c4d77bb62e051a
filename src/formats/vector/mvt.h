/* A Mapbox Vector Tile, version 2.1, with one layer. */
#pragma once

#include "base/buffer.h"
#include "formats/vector/shapes.h"

enum { MVT_EXTENT = 4096 };

typedef struct {
    FeatureSink sink; /* takes the features of shapes.h, clipped to somewhere near the tile */
    Extent tile;
    Buffer *out;
    size_t layer_start;
    struct MvtSlot *slots; /* the keys and values written so far, in scratch memory */
    uint32_t key_count, value_count, slots_used;
} MvtWriter;

/* Takes scratch memory, which must be kept until the tile is finished. */
bool mvt_start(MvtWriter *writer, Extent tile, const char *layer, Buffer *out, Error *error);
bool mvt_finish(MvtWriter *writer, Error *error);
