#include "tiles/tile_memory.h"
#include "base/hash.h"
#include "support/test.h"

#include <poll.h>
#include <pthread.h>
#include <unistd.h>

enum { HELD = 24, ROUNDS = 600 };

static Buffer tile_of(size_t size, uint8_t value) {
    Buffer tile = {0};
    memset(buffer_reserve(&tile, size), value, size);
    tile.size = size;
    tile_memory_keep(&tile);
    return tile;
}

/* Passes 200 MB of tiles of many sizes through, so that holes are reused and trimmed. */
static void *churn(void *seed) {
    uint64_t random = *(uint64_t *)seed;
    Buffer held[HELD] = {0};
    for (int round = 0; round < ROUNDS + HELD; round++) {
        size_t slot = round < ROUNDS ? random_next(&random) % HELD : (size_t)(round - ROUNDS);
        Buffer *tile = &held[slot];
        uint8_t value = (uint8_t)(1 + slot + HELD * *(uint64_t *)seed);
        EXPECT(!tile->size || (tile->data[0] == value &&
                               memcmp(tile->data, tile->data + 1, tile->size - 1) == 0),
               "a tile of %zu bytes has changed", tile->size);
        tile_memory_free(tile);
        if (round < ROUNDS)
            *tile = tile_of(2 + random_next(&random) % 350000, value);
    }
    return NULL;
}

TEST(tiles_keep_their_bytes_and_freed_room_is_used_again) {
    size_t page = (size_t)sysconf(_SC_PAGESIZE), size = 10 * page;
    tile_memory_start(6 * MEGABYTE);
    /* A tile in the heap has a byte to spare, and one in the region has whole pages. */
    Buffer first;
    for (int polls = 0; (first = tile_of(size, 1)).capacity != size; polls++) {
        ck_assert_int_lt(polls, 10000);
        tile_memory_free(&first);
        poll(NULL, 0, 2);
    }
    uint8_t *place = first.data;
    tile_memory_free(&first);

    pthread_t other;
    uint64_t seeds[] = {0, 1};
    ck_assert_int_eq(pthread_create(&other, NULL, churn, &seeds[1]), 0);
    churn(&seeds[0]);
    pthread_join(other, NULL);

    Buffer last = tile_of(size, 1);
    ck_assert(last.data >= place && last.data + size <= place + 6 * MEGABYTE);
    tile_memory_free(&last);
    tile_memory_stop();
}
