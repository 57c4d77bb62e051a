#include "tiles/tile_cache.h"

#include "formats/compression/gzip.h"

#include <malloc.h>
#include <stdlib.h>

_Static_assert(sizeof(TileKey) == sizeof(Digest) + sizeof(void *) + sizeof(LayerOptions) +
                                      sizeof(TileAddress) + sizeof(int),
               "a key with padding would miss the cache");

static const size_t TRIM_EVERY = 16 * MEGABYTE;

static void free_tile(void *tile) {
    buffer_free(&((Tile *)tile)->bytes);
    free(tile);
}

static void drop_spare_capacity(Buffer *bytes) {
    uint8_t *shrunk = realloc(bytes->data, bytes->size + 1);
    if (shrunk)
        *bytes = (Buffer){.data = shrunk, .size = bytes->size, .capacity = bytes->size + 1};
}

/* glibc keeps an evicted tile's memory for the thread that made it. Without trimming, resident
 * memory would grow past the cache's limit whenever work shifts between threads. */
static void return_free_memory(size_t bytes_added) {
#ifdef __GLIBC__
    static atomic_size_t total;
    size_t before = atomic_fetch_add(&total, bytes_added);
    if (before / TRIM_EVERY != (before + bytes_added) / TRIM_EVERY)
        malloc_trim(0);
#endif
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
    drop_spare_capacity(&tile->bytes);
    tile->hash = hash_bytes(tile->bytes.data, tile->bytes.size);
    return_free_memory(tile->bytes.size);
    /* Three allocations' headers count too, or a cache of tiny tiles would outgrow its limit. */
    size_t bytes = sizeof *tile + tile->bytes.capacity + 3 * 2 * sizeof(max_align_t);
    return lru_put(cache, key, sizeof *key, tile, bytes, free_tile, error);
}
