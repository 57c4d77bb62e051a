#include "tiles/tile_cache.h"

#include "formats/compression/gzip.h"
#include "tiles/tile_memory.h"

#include <stdlib.h>

_Static_assert(sizeof(TileKey) == sizeof(Digest) + sizeof(void *) + sizeof(LayerOptions) +
                                      sizeof(TileAddress) + sizeof(int),
               "a key with padding would miss the cache");

static void free_tile(void *tile) {
    tile_memory_free(&((Tile *)tile)->bytes);
    free(tile);
}

LruEntry *tile_cache_render(Lru *cache, const World *world, const TileKey *key, Error *error) {
    Tile *tile = allocate(1, sizeof *tile, error);
    if (!tile)
        return NULL;
    Scene scene = scene_of_tile(world, &key->options, key->address);
    if (!output_render(key->output, &scene, &tile->bytes, error) ||
        (key->gzip && !gzip_compress(&tile->bytes, key->options.compression, error))) {
        free_tile(tile);
        return NULL;
    }
    tile->hash = hash_bytes(tile->bytes.data, tile->bytes.size);
    tile_memory_keep(&tile->bytes);
    /* Three allocations' headers count too, or a cache of tiny tiles would outgrow its limit. */
    size_t bytes = sizeof *tile + tile->bytes.capacity + 3 * 2 * sizeof(max_align_t);
    return lru_put(cache, key, sizeof *key, tile, bytes, free_tile, error);
}
