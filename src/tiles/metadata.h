/* What TileJSON and archives say about a set of tiles. */
#pragma once

#include "tiles/outputs.h"

/* A seed as JSON text, because JavaScript's numbers would round it. */
json_t *seed_to_json(uint64_t seed);

/* The world's title, or else its name. */
const char *world_label(const char *name, const World *world);

/* A new object with name, description, format, tileSize, seed and fingerprint, and with encoding,
 * unit, key, range, channels or vector_layers where the output has them. NULL without memory. */
json_t *tileset_metadata(const char *name, const World *world, const Output *output,
                         const LayerOptions *options);
