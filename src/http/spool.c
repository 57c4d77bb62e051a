/* Closing a large file can take seconds, so that is done outside the lock, and never on a network
 * thread: by the export that needs the room, or by the spool's own thread. */
#include "http/spool.h"

#include "base/budget.h"
#include "base/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>
#include <unistd.h>

typedef struct SpoolEntry {
    SpoolFile file;
    Spool *spool;

    /* Guarded by the lock. */
    uint64_t reserved;
    size_t holders;
    bool kept;
    Digest identity;
    double released_at;
    TAILQ_ENTRY(SpoolEntry) by_age;
} SpoolEntry;

struct Spool {
    const Settings *settings;
    pthread_t expirer;

    pthread_mutex_t lock; /* guards the rest */
    pthread_cond_t stop_asked, released;
    TAILQ_HEAD(, SpoolEntry) kept; /* the longest unused first */
    size_t kept_count;
    uint64_t reserved;
    bool stopping;
};

static void close_entry(SpoolEntry *entry) {
    close(entry->file.sink.descriptor);
    free(entry);
}

/* Closes the file that has longest been unused, if that is since `before`. The caller holds the
 * lock, which is given up meanwhile. */
static bool drop_oldest(Spool *spool, double before) {
    SpoolEntry *entry = TAILQ_FIRST(&spool->kept);
    while (entry && entry->holders)
        entry = TAILQ_NEXT(entry, by_age);
    if (!entry || entry->released_at > before)
        return false;
    TAILQ_REMOVE(&spool->kept, entry, by_age);
    spool->kept_count--;
    spool->reserved -= entry->reserved;
    pthread_mutex_unlock(&spool->lock);
    close_entry(entry);
    pthread_mutex_lock(&spool->lock);
    return true;
}

static struct timespec in_a_second(void) {
    struct timespec time;
    clock_gettime(CLOCK_REALTIME, &time);
    time.tv_sec++;
    return time;
}

static void *expire(void *argument) {
    Spool *spool = argument;
    pthread_mutex_lock(&spool->lock);
    while (!spool->stopping) {
        if (drop_oldest(spool, clock_seconds() - (double)spool->settings->spool_keep))
            continue;
        struct timespec next = in_a_second();
        pthread_cond_timedwait(&spool->stop_asked, &spool->lock, &next);
    }
    while (drop_oldest(spool, INFINITY))
        continue;
    pthread_mutex_unlock(&spool->lock);
    return NULL;
}

Spool *spool_create(const Settings *settings, Error *error) {
    Spool *spool = allocate(1, sizeof *spool, error);
    if (!spool)
        return NULL;
    *spool = (Spool){.settings = settings,
                     .lock = PTHREAD_MUTEX_INITIALIZER,
                     .stop_asked = PTHREAD_COND_INITIALIZER,
                     .released = PTHREAD_COND_INITIALIZER};
    TAILQ_INIT(&spool->kept);
    if (pthread_create(&spool->expirer, NULL, expire, spool) == 0)
        return spool;
    error_set(error, ERROR_SYSTEM, "cannot start the spool's thread");
    free(spool);
    return NULL;
}

void spool_destroy(Spool *spool) {
    if (!spool)
        return;
    pthread_mutex_lock(&spool->lock);
    spool->stopping = true;
    pthread_cond_signal(&spool->stop_asked);
    pthread_mutex_unlock(&spool->lock);
    pthread_join(spool->expirer, NULL);
    free(spool);
}

static uint64_t limit_of(const Settings *settings) {
    return (uint64_t)settings->spool_mb * MEGABYTE;
}

bool spool_check_size(const Settings *settings, uint64_t size, Error *error) {
    return size <= limit_of(settings) ||
           FAIL(error, ERROR_TOO_LARGE,
                "the export has at least %" PRIu64 " bytes; the limit is %" PRIu64 " (spool_mb)",
                size, limit_of(settings));
}

/* A client may ask for its next export before the daemon has let go of its last, so files that are
 * still held get a moment. The caller holds the lock. */
static bool make_room(Spool *spool, uint64_t size) {
    struct timespec deadline = in_a_second();
    while (spool->reserved + size > limit_of(spool->settings))
        if (!drop_oldest(spool, INFINITY) &&
            (spool->kept_count == 0 ||
             pthread_cond_timedwait(&spool->released, &spool->lock, &deadline) != 0))
            return false;
    return true;
}

static bool reserve(Sink *sink, uint64_t size, Error *error) {
    SpoolEntry *entry = (SpoolEntry *)sink;
    Spool *spool = entry->spool;
    if (!spool_check_size(spool->settings, size, error))
        return false;
    pthread_mutex_lock(&spool->lock);
    uint64_t growth = size - MIN(size, entry->reserved);
    bool fits = make_room(spool, growth);
    if (fits) {
        spool->reserved += growth;
        entry->reserved += growth;
    }
    pthread_mutex_unlock(&spool->lock);
    return fits || FAIL(error, ERROR_BUSY, "other exports fill the server's spool; try again");
}

static int open_without_name(const char *folder) {
    int descriptor = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    if (descriptor >= 0)
        return descriptor;
    char path[PATH_MAX + 32];
    snprintf(path, sizeof path, "%s/reliefd-XXXXXX", folder);
    if ((descriptor = mkostemp(path, O_CLOEXEC)) >= 0)
        unlink(path);
    return descriptor;
}

SpoolFile *spool_open(Spool *spool, uint64_t expected, Error *error) {
    SpoolEntry *entry = allocate(1, sizeof *entry, error);
    if (!entry)
        return NULL;
    entry->file.sink = (Sink){open_without_name(spool->settings->spool_dir), .may_grow = reserve};
    entry->spool = spool;
    entry->holders = 1;
    if (entry->file.sink.descriptor < 0) {
        error_set(error, ERROR_SYSTEM, "cannot create a file in spool_dir: %s", strerror(errno));
        free(entry);
        return NULL;
    }
    if (reserve(&entry->file.sink, expected, error))
        return &entry->file;
    close_entry(entry);
    return NULL;
}

/* The tag follows the bytes and not the identity, so a download can resume on any replica that
 * makes the same file, and on no other. */
static bool hash_content(SpoolFile *file, Error *error) {
    uint8_t block[65536];
    uint64_t size = file->etag = file->sink.size;
    for (uint64_t offset = 0; offset < size; offset += sizeof block) {
        size_t count = (size_t)MIN(sizeof block, size - offset);
        if (!budget_check(error) || !sink_read_at(&file->sink, offset, block, count, error))
            return false;
        file->etag = hash_combine(file->etag, hash_bytes(block, count));
    }
    return true;
}

bool spool_keep(SpoolFile *file, Digest identity, Error *error) {
    if (!hash_content(file, error))
        return false;
    SpoolEntry *entry = (SpoolEntry *)file;
    Spool *spool = entry->spool;
    pthread_mutex_lock(&spool->lock);
    while (spool->kept_count >= MAX_KEPT_FILES && drop_oldest(spool, INFINITY))
        continue;
    /* A writer may have used more room than the file ends with. */
    spool->reserved += file->sink.size - entry->reserved;
    entry->reserved = file->sink.size;
    entry->kept = true;
    entry->identity = identity;
    TAILQ_INSERT_TAIL(&spool->kept, entry, by_age);
    spool->kept_count++;
    pthread_mutex_unlock(&spool->lock);
    return true;
}

SpoolFile *spool_find(Spool *spool, Digest identity) {
    pthread_mutex_lock(&spool->lock);
    SpoolEntry *entry = TAILQ_FIRST(&spool->kept);
    double expired = clock_seconds() - (double)spool->settings->spool_keep;
    while (entry && (memcmp(&entry->identity, &identity, sizeof identity) != 0 ||
                     (!entry->holders && entry->released_at <= expired)))
        entry = TAILQ_NEXT(entry, by_age);
    if (entry)
        entry->holders++;
    pthread_mutex_unlock(&spool->lock);
    return entry ? &entry->file : NULL;
}

SpoolFile *spool_retain(SpoolFile *file) {
    SpoolEntry *entry = (SpoolEntry *)file;
    pthread_mutex_lock(&entry->spool->lock);
    entry->holders++;
    pthread_mutex_unlock(&entry->spool->lock);
    return file;
}

void spool_release(SpoolFile *file) {
    if (!file)
        return;
    SpoolEntry *entry = (SpoolEntry *)file;
    Spool *spool = entry->spool;
    pthread_mutex_lock(&spool->lock);
    bool worthless = --entry->holders == 0 && !entry->kept;
    if (worthless) {
        spool->reserved -= entry->reserved;
    } else if (entry->kept) {
        entry->released_at = clock_seconds();
        TAILQ_REMOVE(&spool->kept, entry, by_age);
        TAILQ_INSERT_TAIL(&spool->kept, entry, by_age);
    }
    pthread_cond_broadcast(&spool->released);
    pthread_mutex_unlock(&spool->lock);
    if (worthless)
        close_entry(entry);
}

uint64_t spool_bytes(Spool *spool) {
    pthread_mutex_lock(&spool->lock);
    uint64_t bytes = spool->reserved;
    pthread_mutex_unlock(&spool->lock);
    return bytes;
}
