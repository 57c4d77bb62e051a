/* A map from byte strings to values, bounded in bytes, that drops the least recently used first.
 * Any thread may call it. Entries are counted references: one that is dropped while held stays
 * whole until its last release, even after lru_destroy. */
#pragma once

#include "base/error.h"

typedef struct Lru Lru;
typedef struct LruEntry LruEntry;

typedef struct {
    size_t bytes, entries;
    uint64_t evictions;
} LruStats;

Lru *lru_create(size_t limit_bytes, Error *error);
void lru_destroy(Lru *lru);
void lru_set_limit(Lru *lru, size_t limit_bytes);
LruStats lru_stats(Lru *lru);

/* For a new map: an entry that is held stays in it, even past the limit, since dropping it would
 * free nothing. Once released, it goes at the next lru_put, lru_set_limit or lru_trim. */
void lru_spare_held(Lru *lru);
void lru_trim(Lru *lru);

/* A held entry, or NULL. */
LruEntry *lru_get(Lru *lru, const void *key, size_t key_size);

/* Takes the value, even on failure, and returns its held entry, which replaces any with that key.
 * The entry's own size counts on top of `bytes`. A value larger than the limit is not kept. */
LruEntry *lru_put(Lru *lru, const void *key, size_t key_size, void *value, size_t bytes,
                  void (*free_value)(void *), Error *error);

void *lru_value(const LruEntry *entry);
LruEntry *lru_retain(LruEntry *entry);
void lru_release(LruEntry *entry); /* NULL is fine */
