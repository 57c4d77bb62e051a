/* While the cache fills, every tile needs pages that the process has never touched, and their
 * faults cost as much as rendering a simple tile. So large tiles are copied to one region as long
 * as the cache, which a thread of its own backs with huge pages a little ahead of need:
 *
 *     | tiles, and the holes that evicted ones left | ready | reserved addresses only |
 *     0                                         frontier  backed                 page_count
 *
 * A tile takes the next hole that fits it, or else moves the frontier. A small tile, or one that
 * finds no room, stays in the heap. Holes in both are given back to the kernel now and then, so
 * that together they stay near the cache's limit as the mix of sizes shifts. */
#include "tiles/tile_memory.h"

#include "base/resources.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    FEWEST_PAGES = 8,         /* for a tile, so that rounding up wastes at most an eighth */
    LONGEST_SEARCH = 1 << 18, /* pages, which bounds the time for which the lock is held */
};
static const size_t HUGE_PAGE = 2 * MEGABYTE;
static const size_t READY_BYTES = 6 * MEGABYTE; /* more than the largest usual tile */
static const size_t TRIM_EVERY = 16 * MEGABYTE;

static struct {
    /* These stay the same from the start to the stop. */
    void *mapping;
    uint8_t *start; /* NULL without a region */
    size_t page_size, page_count;
    pthread_t backer;

    pthread_mutex_t lock; /* guards the rest, which counts pages */
    pthread_cond_t needs_backing;
    uint8_t *taken, *to_trim; /* a flag for each page */
    size_t frontier, backed, search_from;
    bool used, stopping;
} region = {.lock = PTHREAD_MUTEX_INITIALIZER, .needs_backing = PTHREAD_COND_INITIALIZER};

/* The advice is withdrawn afterwards, or the kernel would fill trimmed holes again. */
static bool back_with_huge_page(uint8_t *start) {
    if (mprotect(start, HUGE_PAGE, PROT_READ | PROT_WRITE) != 0)
        return false;
    madvise(start, HUGE_PAGE, MADV_HUGEPAGE);
    for (size_t offset = 0; offset < HUGE_PAGE; offset += region.page_size)
        start[offset] = 0;
    madvise(start, HUGE_PAGE, MADV_NOHUGEPAGE);
    return true;
}

static bool is_short_of_ready_pages(void) {
    return region.used && (region.backed - region.frontier) * region.page_size < READY_BYTES;
}

static void *back_region(void *unused) {
    pthread_mutex_lock(&region.lock);
    for (bool ok = true; ok && !region.stopping && region.backed < region.page_count;) {
        if (!is_short_of_ready_pages()) {
            pthread_cond_wait(&region.needs_backing, &region.lock);
            continue;
        }
        uint8_t *next = region.start + region.backed * region.page_size;
        pthread_mutex_unlock(&region.lock);
        ok = back_with_huge_page(next);
        pthread_mutex_lock(&region.lock);
        region.backed += ok ? HUGE_PAGE / region.page_size : 0;
    }
    pthread_mutex_unlock(&region.lock);
    return unused;
}

static void forget_region(void) {
    if (region.mapping != MAP_FAILED)
        munmap(region.mapping, region.page_count * region.page_size + HUGE_PAGE);
    free(region.taken);
    region.start = NULL;
}

void tile_memory_start(size_t cache_bytes) {
    size_t bytes = cache_bytes / HUGE_PAGE * HUGE_PAGE;
    if (bytes == 0)
        return;
    region.page_size = (size_t)sysconf(_SC_PAGESIZE);
    region.page_count = bytes / region.page_size;
    region.frontier = region.backed = region.search_from = 0;
    region.used = region.stopping = false;
    region.mapping = mmap(NULL, bytes + HUGE_PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    region.taken = calloc(2, region.page_count);
    if (region.mapping != MAP_FAILED && region.taken) {
        region.start = (uint8_t *)region.mapping + -(uintptr_t)region.mapping % HUGE_PAGE;
        region.to_trim = region.taken + region.page_count;
        if (pthread_create(&region.backer, NULL, back_region, NULL) == 0)
            return;
    }
    forget_region();
}

void tile_memory_stop(void) {
    if (!region.start)
        return;
    pthread_mutex_lock(&region.lock);
    region.stopping = true;
    pthread_cond_signal(&region.needs_backing);
    pthread_mutex_unlock(&region.lock);
    pthread_join(region.backer, NULL);
    forget_region();
}

/* The first page from `first` whose flag has this value, or `end`. */
static size_t find_flag(const uint8_t *flags, bool value, size_t first, size_t end) {
    const uint8_t *found = memchr(flags + first, value, end - first);
    return found ? (size_t)(found - flags) : end;
}

/* The first of `count` free pages in a row between two pages, or SIZE_MAX. */
static size_t find_hole(size_t count, size_t first, size_t end) {
    while ((first = find_flag(region.taken, false, first, end)) + count <= end) {
        size_t next_taken = find_flag(region.taken, true, first, first + count);
        if (next_taken == first + count)
            return first;
        first = next_taken;
    }
    return SIZE_MAX;
}

/* Tiles are evicted in about the order in which they came, so the search goes on from where it last
 * ended. The caller holds the lock. */
static size_t find_room(size_t count) {
    size_t end = MIN(region.frontier, region.search_from + LONGEST_SEARCH);
    size_t first = find_hole(count, region.search_from, end);
    if (first == SIZE_MAX)
        first = find_hole(count, 0, MIN(region.frontier, LONGEST_SEARCH));
    if (first == SIZE_MAX && region.frontier + count <= region.backed) {
        first = region.frontier;
        region.frontier += count;
    }
    region.search_from = first != SIZE_MAX ? first + count : end < region.frontier ? end : 0;
    return first;
}

static bool move_to_region(Buffer *tile) {
    size_t count = region.start ? (tile->size + region.page_size - 1) / region.page_size : 0;
    if (count < FEWEST_PAGES)
        return false;
    pthread_mutex_lock(&region.lock);
    size_t first = find_room(count);
    if (first != SIZE_MAX) {
        memset(region.taken + first, true, count);
        memset(region.to_trim + first, false, count);
    }
    region.used = true;
    if (is_short_of_ready_pages())
        pthread_cond_signal(&region.needs_backing);
    pthread_mutex_unlock(&region.lock);
    if (first == SIZE_MAX)
        return false;
    uint8_t *room = memcpy(region.start + first * region.page_size, tile->data, tile->size);
    free(tile->data);
    tile->data = room;
    tile->capacity = count * region.page_size;
    return true;
}

static void drop_spare_capacity(Buffer *tile) {
    uint8_t *shrunk = realloc(tile->data, tile->size + 1);
    if (shrunk)
        *tile = (Buffer){.data = shrunk, .size = tile->size, .capacity = tile->size + 1};
}

/* The heap is trimmed too, as glibc keeps an evicted tile's memory for the thread that made it. */
static void trim(void) {
    pthread_mutex_lock(&region.lock);
    for (size_t end = 0; region.start && end < region.frontier;) {
        size_t first = find_flag(region.to_trim, true, end, region.frontier);
        end = find_flag(region.to_trim, false, first, region.frontier);
        memset(region.to_trim + first, false, end - first);
        madvise(region.start + first * region.page_size, (end - first) * region.page_size,
                MADV_DONTNEED);
    }
    pthread_mutex_unlock(&region.lock);
    resources_return_freed_memory();
}

void tile_memory_keep(Buffer *tile) {
    static atomic_size_t total;
    if (!move_to_region(tile))
        drop_spare_capacity(tile);
    size_t before = atomic_fetch_add(&total, tile->size);
    if (before / TRIM_EVERY != (before + tile->size) / TRIM_EVERY)
        trim();
}

void tile_memory_free(Buffer *tile) {
    size_t offset = (uintptr_t)tile->data - (uintptr_t)region.start;
    if (!region.start || offset >= region.page_count * region.page_size) {
        buffer_free(tile);
        return;
    }
    size_t first = offset / region.page_size, count = tile->capacity / region.page_size;
    pthread_mutex_lock(&region.lock);
    memset(region.taken + first, false, count);
    memset(region.to_trim + first, true, count);
    pthread_mutex_unlock(&region.lock);
    *tile = (Buffer){0};
}
