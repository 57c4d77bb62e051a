/* Counters that any thread may bump. routes/status.c prints them. */
#pragma once

#include "base/buffer.h"

#include <stdatomic.h>

typedef _Atomic uint64_t Counter;

enum { HISTOGRAM_BOUNDS = 15, STATUS_LIMIT = 600 };

typedef struct {
    Counter buckets[HISTOGRAM_BOUNDS + 1];
    Counter microseconds;
} Histogram;

typedef struct {
    Counter replies[STATUS_LIMIT];
    Counter tiles_rendered, cache_hits, cache_misses, exports_made;
    Counter jobs_refused, jobs_expired, jobs_dropped;
    Counter connections_timed_out, connections_evicted;
    Counter reloads, reload_failures;
    Histogram request_duration, render_duration, queue_wait;
} Metrics;

void histogram_add(Histogram *histogram, double seconds);

/* Prometheus text. Names lack their "reliefd_". */
void metrics_write_value(Buffer *text, const char *name, const char *help, uint64_t value);
void metrics_write(Buffer *text, const Metrics *metrics);
