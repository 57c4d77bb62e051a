/* The first thread that needs a part builds it, under a budget of the build's own that is a child
 * of its job's. Other threads wait for it, and meanwhile take steps of its parallel loops. While
 * any is waiting, cancelling the builder's job does not stop the build. If a build is stopped all
 * the same, a waiter starts it again. */
#include "terrain/prepared.h"

#include "base/parallel.h"

#include <pthread.h>
#include <string.h>
#include <time.h>

/* A waiter checks its own budget this often. */
enum { WAIT_NANOSECONDS = 20 * 1000 * 1000, SECOND = 1000 * 1000 * 1000 };

typedef struct {
    Digest node;
    uint64_t preparation, seed, part;
} PartKey;

/* On the stack of the thread that builds it, which stays until its waiters have left. */
typedef struct Build {
    PartKey key;
    Budget budget; /* its backers are the waiters */
    bool done;
    bool stopped; /* by its job's budget, which is no fault of the part */
    LruEntry *result;
    Error error;
    LIST_ENTRY(Build) in_progress;
} Build;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* guards what follows, and each Build */
static pthread_cond_t changed;
static LIST_HEAD(, Build) builds;
static Lru *store; /* made on first use */
static size_t limit = PREPARED_DEFAULT_LIMIT;
static uint64_t loops_opened;

static _Atomic uint64_t build_count;

static void wake_waiters(ParallelListener *listener) {
    (void)listener;
    pthread_mutex_lock(&lock);
    loops_opened++;
    pthread_cond_broadcast(&changed);
    pthread_mutex_unlock(&lock);
}

static void set_up(void) {
    static ParallelListener listener = {.wake = wake_waiters};
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&changed, &attributes);
    pthread_condattr_destroy(&attributes);
    parallel_listen(&listener);
}

static Build *find_build(const PartKey *key) {
    Build *build = LIST_FIRST(&builds);
    while (build && memcmp(&build->key, key, sizeof *key) != 0)
        build = LIST_NEXT(build, in_progress);
    return build;
}

static void wait_a_little(void) {
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_sec += (until.tv_nsec + WAIT_NANOSECONDS) / SECOND;
    until.tv_nsec = (until.tv_nsec + WAIT_NANOSECONDS) % SECOND;
    pthread_cond_timedwait(&changed, &lock, &until);
}

/* True, with no entry, if the build was stopped and must be started again. */
static bool wait_for(Build *build, LruEntry **entry, Error *error) {
    bool ok = true;
    build->budget.backers++;
    while (!build->done && (ok = budget_check(error))) {
        uint64_t opened = loops_opened;
        pthread_mutex_unlock(&lock);
        bool helped = parallel_help(&build->budget);
        pthread_mutex_lock(&lock);
        if (!helped && !build->done && opened == loops_opened)
            wait_a_little();
    }
    build->budget.backers--;
    pthread_cond_broadcast(&changed);
    if (!ok)
        return false;
    if (build->result)
        *entry = lru_retain(build->result);
    else if (!build->stopped)
        *error = build->error;
    return build->result || build->stopped;
}

/* Lets go of the lock while it works. */
static LruEntry *build_and_share(const Preparation *preparation, const Node *node,
                                 const PartKey *key, Error *error) {
    Build build = {.key = *key, .budget.parent = budget_current()};
    LIST_INSERT_HEAD(&builds, &build, in_progress);
    pthread_mutex_unlock(&lock);

    build_count++;
    lru_trim(store); /* makes room first, if the last job left more than the limit */
    size_t bytes = 0;
    Sampling sampling = {.seed = key->seed, .error = &build.error};
    budget_enter(&build.budget);
    void *value = preparation->build(node, &sampling, key->part, &bytes);
    budget_leave();
    if (value)
        build.result =
            lru_put(store, key, sizeof *key, value, bytes, preparation->destroy, &build.error);
    if (!build.result) {
        *error = build.error;
        build.stopped = error->kind == ERROR_CANCELLED || !budget_check(&(Error){0});
    }

    pthread_mutex_lock(&lock);
    LIST_REMOVE(&build, in_progress);
    build.done = true;
    pthread_cond_broadcast(&changed);
    while (build.budget.backers)
        pthread_cond_wait(&changed, &lock);
    return build.result;
}

/* NULL if it could not be made. */
static Lru *get_store(Error *error) {
    pthread_mutex_lock(&lock);
    if (!store && (store = lru_create(limit, error)))
        lru_spare_held(store);
    Lru *made = store;
    pthread_mutex_unlock(&lock);
    return made;
}

LruEntry *prepared_get(const Preparation *preparation, const Node *node, const Sampling *sampling,
                       uint64_t part) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, set_up);
    PartKey key = {node->digest, (uintptr_t)preparation, sampling->seed, part};
    Error *error = sampling->error;
    LruEntry *entry = NULL;
    if (!get_store(error))
        return NULL;
    pthread_mutex_lock(&lock);
    for (bool ok = true; ok && !entry && !(entry = lru_get(store, &key, sizeof key));) {
        Build *build = find_build(&key);
        if (build)
            ok = wait_for(build, &entry, error);
        else
            ok = (entry = build_and_share(preparation, node, &key, error)) != NULL;
    }
    pthread_mutex_unlock(&lock);
    if (entry && !budget_hold(store, entry, error)) {
        lru_release(entry);
        return NULL;
    }
    return entry;
}

LruEntry *prepared_find(const Preparation *preparation, const Node *node, const Sampling *sampling,
                        uint64_t part) {
    PartKey key = {node->digest, (uintptr_t)preparation, sampling->seed, part};
    return get_store(&(Error){0}) ? lru_get(store, &key, sizeof key) : NULL;
}

LruEntry *prepared_keep(const Preparation *preparation, const Node *node, const Sampling *sampling,
                        uint64_t part, void *value, size_t bytes) {
    PartKey key = {node->digest, (uintptr_t)preparation, sampling->seed, part};
    if (get_store(sampling->error))
        return lru_put(store, &key, sizeof key, value, bytes, preparation->destroy,
                       sampling->error);
    preparation->destroy(value);
    return NULL;
}

void prepared_set_limit(size_t bytes) {
    pthread_mutex_lock(&lock);
    limit = bytes;
    if (store)
        lru_set_limit(store, bytes);
    pthread_mutex_unlock(&lock);
}

void prepared_trim(void) {
    pthread_mutex_lock(&lock);
    if (store)
        lru_trim(store);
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
