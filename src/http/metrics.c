#include "http/metrics.h"

#include <inttypes.h>
#include <string.h>

static const double BOUNDS[HISTOGRAM_BOUNDS] = {
    0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10};

void histogram_add(Histogram *histogram, double seconds) {
    size_t bucket = 0;
    while (bucket < HISTOGRAM_BOUNDS && seconds > BOUNDS[bucket])
        bucket++;
    histogram->buckets[bucket]++;
    histogram->microseconds += (uint64_t)(seconds * 1e6);
}

static void write_heading(Buffer *text, const char *name, const char *type, const char *help) {
    buffer_printf(text, "# HELP reliefd_%s %s\n# TYPE reliefd_%s %s\n", name, help, name, type);
}

void metrics_write_value(Buffer *text, const char *name, const char *help, uint64_t value) {
    write_heading(text, name, strstr(name, "_total") ? "counter" : "gauge", help);
    buffer_printf(text, "reliefd_%s %" PRIu64 "\n", name, value);
}

static void write_histogram(Buffer *text, const char *name, const char *help,
                            const Histogram *histogram) {
    write_heading(text, name, "histogram", help);
    uint64_t count = 0;
    for (size_t i = 0; i < HISTOGRAM_BOUNDS; i++) {
        count += histogram->buckets[i];
        buffer_printf(text, "reliefd_%s_bucket{le=\"%g\"} %" PRIu64 "\n", name, BOUNDS[i], count);
    }
    count += histogram->buckets[HISTOGRAM_BOUNDS];
    buffer_printf(text, "reliefd_%s_bucket{le=\"+Inf\"} %" PRIu64 "\n", name, count);
    buffer_printf(text, "reliefd_%s_sum %.6f\n", name, (double)histogram->microseconds * 1e-6);
    buffer_printf(text, "reliefd_%s_count %" PRIu64 "\n", name, count);
}

void metrics_write(Buffer *text, const Metrics *metrics) {
    write_heading(text, "requests_total", "counter", "Replies, by status code.");
    for (int status = 0; status < STATUS_LIMIT; status++)
        if (metrics->replies[status] > 0)
            buffer_printf(text, "reliefd_requests_total{code=\"%d\"} %" PRIu64 "\n", status,
                          (uint64_t)metrics->replies[status]);

    const struct {
        const char *name, *help;
        uint64_t value;
    } counters[] = {
        {"tiles_rendered_total", "Tiles rendered for the cache.", metrics->tiles_rendered},
        {"cache_hits_total", "Tile requests answered from the cache.", metrics->cache_hits},
        {"cache_misses_total", "Tile requests that waited for a render.", metrics->cache_misses},
        {"exports_made_total", "Exports written to the spool.", metrics->exports_made},
        {"jobs_refused_total", "Jobs refused by a full queue.", metrics->jobs_refused},
        {"jobs_expired_total", "Jobs that waited past the queue's deadline.",
         metrics->jobs_expired},
        {"jobs_dropped_total", "Jobs given up because every client left.", metrics->jobs_dropped},
        {"connections_timed_out_total", "Slow or idle connections closed.",
         metrics->connections_timed_out},
        {"connections_evicted_total", "Connections closed to make room.",
         metrics->connections_evicted},
        {"reloads_total", "Reloads of the worlds.", metrics->reloads},
        {"reload_failures_total", "Recipes or folders that failed to reload.",
         metrics->reload_failures},
    };
    for (size_t i = 0; i < COUNT_OF(counters); i++)
        metrics_write_value(text, counters[i].name, counters[i].help, counters[i].value);

    write_histogram(text, "request_duration_seconds",
                    "From a request's first line to its reply's last byte.",
                    &metrics->request_duration);
    write_histogram(text, "render_duration_seconds", "Rendering and encoding one tile.",
                    &metrics->render_duration);
    write_histogram(text, "queue_wait_seconds", "A job's wait for a worker.", &metrics->queue_wait);
}
