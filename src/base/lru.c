/* A hash table with chained buckets finds the entries, and one list keeps them in order of use. */
#include "base/lru.h"

#include "base/hash.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

struct LruEntry {
    atomic_size_t references; /* the map holds one while the entry is in it */
    void *value;
    void (*free_value)(void *);
    size_t bytes, key_size;
    uint64_t hash;

    /* Guarded by the map's lock. */
    LruEntry *next_in_bucket;
    TAILQ_ENTRY(LruEntry) by_age;

    uint8_t key[];
};

struct Lru {
    pthread_mutex_t lock; /* guards everything below */
    TAILQ_HEAD(, LruEntry) oldest_first;
    LruEntry **buckets;
    size_t bucket_count; /* a power of two */
    size_t limit;
    bool spares_held;
    LruStats stats;
};

enum { FIRST_BUCKET_COUNT = 64 };

Lru *lru_create(size_t limit_bytes, Error *error) {
    Lru *lru = allocate(1, sizeof *lru, error);
    if (!lru || !(lru->buckets = allocate(FIRST_BUCKET_COUNT, sizeof(void *), error))) {
        free(lru);
        return NULL;
    }
    pthread_mutex_init(&lru->lock, NULL);
    TAILQ_INIT(&lru->oldest_first);
    lru->bucket_count = FIRST_BUCKET_COUNT;
    lru->limit = limit_bytes;
    return lru;
}

/* The link that points to the key's entry, or the NULL link at the end of its bucket. */
static LruEntry **find_link(Lru *lru, uint64_t hash, const void *key, size_t key_size) {
    LruEntry **link = &lru->buckets[hash & (lru->bucket_count - 1)];
    while (*link && ((*link)->hash != hash || (*link)->key_size != key_size ||
                     memcmp((*link)->key, key, key_size) != 0))
        link = &(*link)->next_in_bucket;
    return link;
}

static void add_to_bucket(Lru *lru, LruEntry *entry) {
    LruEntry **bucket = &lru->buckets[entry->hash & (lru->bucket_count - 1)];
    entry->next_in_bucket = *bucket;
    *bucket = entry;
}

/* Without memory for more buckets, the chains just get longer. */
static void grow_buckets(Lru *lru) {
    LruEntry **buckets = calloc(lru->bucket_count * 2, sizeof(void *));
    if (!buckets)
        return;
    free(lru->buckets);
    lru->buckets = buckets;
    lru->bucket_count *= 2;
    for (LruEntry *entry = TAILQ_FIRST(&lru->oldest_first); entry;
         entry = TAILQ_NEXT(entry, by_age))
        add_to_bucket(lru, entry);
}

/* Moves an entry to the `dropped` chain, to be released once the lock is free. */
static void drop(Lru *lru, LruEntry *entry, LruEntry **dropped) {
    *find_link(lru, entry->hash, entry->key, entry->key_size) = entry->next_in_bucket;
    TAILQ_REMOVE(&lru->oldest_first, entry, by_age);
    lru->stats.bytes -= entry->bytes;
    lru->stats.entries--;
    entry->next_in_bucket = *dropped;
    *dropped = entry;
}

static void evict_and_unlock(Lru *lru, LruEntry *dropped) {
    for (LruEntry *oldest = TAILQ_FIRST(&lru->oldest_first);
         oldest && lru->stats.bytes > lru->limit;) {
        LruEntry *next = TAILQ_NEXT(oldest, by_age);
        if (!lru->spares_held || oldest->references == 1) {
            drop(lru, oldest, &dropped);
            lru->stats.evictions++;
        }
        oldest = next;
    }
    pthread_mutex_unlock(&lru->lock);
    while (dropped) {
        LruEntry *next = dropped->next_in_bucket;
        lru_release(dropped);
        dropped = next;
    }
}

void lru_set_limit(Lru *lru, size_t limit_bytes) {
    pthread_mutex_lock(&lru->lock);
    lru->limit = limit_bytes;
    evict_and_unlock(lru, NULL);
}

void lru_spare_held(Lru *lru) {
    lru->spares_held = true;
}

void lru_trim(Lru *lru) {
    pthread_mutex_lock(&lru->lock);
    evict_and_unlock(lru, NULL);
}

void lru_destroy(Lru *lru) {
    if (!lru)
        return;
    lru->spares_held = false;
    lru_set_limit(lru, 0);
    pthread_mutex_destroy(&lru->lock);
    free(lru->buckets);
    free(lru);
}

LruStats lru_stats(Lru *lru) {
    pthread_mutex_lock(&lru->lock);
    LruStats stats = lru->stats;
    pthread_mutex_unlock(&lru->lock);
    return stats;
}

LruEntry *lru_get(Lru *lru, const void *key, size_t key_size) {
    uint64_t hash = hash_bytes(key, key_size);
    pthread_mutex_lock(&lru->lock);
    LruEntry *entry = *find_link(lru, hash, key, key_size);
    if (entry) {
        TAILQ_REMOVE(&lru->oldest_first, entry, by_age);
        TAILQ_INSERT_TAIL(&lru->oldest_first, entry, by_age);
        lru_retain(entry);
    }
    pthread_mutex_unlock(&lru->lock);
    return entry;
}

LruEntry *lru_put(Lru *lru, const void *key, size_t key_size, void *value, size_t bytes,
                  void (*free_value)(void *), Error *error) {
    LruEntry *entry = allocate(1, sizeof *entry + key_size, error);
    if (!entry) {
        free_value(value);
        return NULL;
    }
    entry->references = 1;
    entry->value = value;
    entry->free_value = free_value;
    entry->bytes = bytes + sizeof *entry + key_size;
    entry->key_size = key_size;
    entry->hash = hash_bytes(key, key_size);
    memcpy(entry->key, key, key_size);

    pthread_mutex_lock(&lru->lock);
    LruEntry *dropped = NULL, *previous = *find_link(lru, entry->hash, key, key_size);
    if (previous)
        drop(lru, previous, &dropped);
    if (entry->bytes <= lru->limit || lru->spares_held) {
        if (lru->stats.entries >= lru->bucket_count)
            grow_buckets(lru);
        add_to_bucket(lru, lru_retain(entry));
        TAILQ_INSERT_TAIL(&lru->oldest_first, entry, by_age);
        lru->stats.bytes += entry->bytes;
        lru->stats.entries++;
    }
    evict_and_unlock(lru, dropped);
    return entry;
}

void *lru_value(const LruEntry *entry) {
    return entry->value;
}

LruEntry *lru_retain(LruEntry *entry) {
    entry->references++;
    return entry;
}

void lru_release(LruEntry *entry) {
    if (entry && --entry->references == 0) {
        entry->free_value(entry->value);
        free(entry);
    }
}
