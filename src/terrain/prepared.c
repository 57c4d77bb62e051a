#include "terrain/prepared.h"

#include "base/budget.h"

#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/queue.h>

typedef struct {
    Digest node;
    uint64_t preparation, seed, part;
} PartKey;

/* On the stack of the thread that builds it, which stays until its waiters have their result. */
typedef struct Build {
    PartKey key;
    size_t waiters;
    bool done;
    LruEntry *result;
    Error error;
    LIST_ENTRY(Build) in_progress;
} Build;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* guards what follows, and each Build */
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static LIST_HEAD(, Build) builds;
static Lru *store; /* made on first use */
static size_t limit = PREPARED_DEFAULT_LIMIT;

static _Atomic uint64_t build_count;

static Build *find_build(const PartKey *key) {
    Build *build = LIST_FIRST(&builds);
    while (build && memcmp(&build->key, key, sizeof *key) != 0)
        build = LIST_NEXT(build, in_progress);
    return build;
}

static LruEntry *wait_for(Build *build, Error *error) {
    build->waiters++;
    while (!build->done)
        pthread_cond_wait(&changed, &lock);
    build->waiters--;
    pthread_cond_broadcast(&changed);
    if (build->result)
        return lru_retain(build->result);
    *error = build->error;
    return NULL;
}

/* Lets go of the lock while it works. */
static LruEntry *build_and_share(const Preparation *preparation, const Node *node,
                                 const PartKey *key, Error *error) {
    Build build = {.key = *key};
    LIST_INSERT_HEAD(&builds, &build, in_progress);
    pthread_mutex_unlock(&lock);

    build_count++;
    size_t bytes = 0;
    Sampling sampling = {.seed = key->seed, .error = &build.error};
    void *value = preparation->build(node, &sampling, key->part, &bytes);
    if (value)
        build.result =
            lru_put(store, key, sizeof *key, value, bytes, preparation->destroy, &build.error);
    if (!build.result)
        *error = build.error;

    pthread_mutex_lock(&lock);
    LIST_REMOVE(&build, in_progress);
    build.done = true;
    pthread_cond_broadcast(&changed);
    while (build.waiters)
        pthread_cond_wait(&changed, &lock);
    return build.result;
}

LruEntry *prepared_get(const Preparation *preparation, const Node *node, const Sampling *sampling,
                       uint64_t part) {
    PartKey key = {node->digest, (uintptr_t)preparation, sampling->seed, part};
    LruEntry *entry = NULL;
    pthread_mutex_lock(&lock);
    if (!store)
        store = lru_create(limit, sampling->error);
    if (store && !(entry = lru_get(store, &key, sizeof key))) {
        Build *build = find_build(&key);
        entry = build ? wait_for(build, sampling->error)
                      : build_and_share(preparation, node, &key, sampling->error);
    }
    pthread_mutex_unlock(&lock);
    if (entry && !budget_hold(entry, sampling->error)) {
        lru_release(entry);
        return NULL;
    }
    return entry;
}

void prepared_set_limit(size_t bytes) {
    pthread_mutex_lock(&lock);
    limit = bytes;
    if (store)
        lru_set_limit(store, bytes);
    pthread_mutex_unlock(&lock);
}

LruStats prepared_stats(void) {
    pthread_mutex_lock(&lock);
    LruStats stats = store ? lru_stats(store) : (LruStats){0};
    pthread_mutex_unlock(&lock);
    return stats;
}

uint64_t prepared_build_count(void) {
    return build_count;
}
