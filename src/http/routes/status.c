/* The routes for operators: liveness, readiness and metrics. */
#include "base/simd.h"
#include "http/connections.h"
#include "http/jobs.h"
#include "http/routes/routes.h"
#include "terrain/prepared.h"

bool route_healthz(Request *request, Reply *reply) {
    reply->cache_control = CACHE_NEVER;
    return reply_json(reply, json_pack("{ss}", "status", "ok"), &request->error);
}

bool route_readyz(Request *request, Reply *reply) {
    Service *service = request->service;
    if (service->stopping)
        return FAIL(&request->error, ERROR_BUSY, "the server is stopping");
    /* One client can fill the queue, and must not be able to take every replica out of service. */
    if (!request->on_admin_address &&
        jobs_stats(service->jobs, false).queued >= (size_t)service->settings->queue_limit)
        return FAIL(&request->error, ERROR_BUSY, "the server's queue is full");
    return route_healthz(request, reply);
}

bool route_metrics(Request *request, Reply *reply) {
    Service *service = request->service;
    LruStats cache = lru_stats(service->tiles), prepared = prepared_stats();
    PoolStats tiles = jobs_stats(service->jobs, false), exports = jobs_stats(service->jobs, true);
    const struct {
        const char *name, *help;
        uint64_t value;
    } values[] = {
        {"cache_evictions_total", "Tiles dropped to make room.", cache.evictions},
        {"cache_bytes", "Size of the tile cache.", cache.bytes},
        {"cache_limit_bytes", "Limit of the tile cache.",
         (uint64_t)service->settings->cache_mb * MEGABYTE},
        {"cache_entries", "Tiles in the cache.", cache.entries},
        {"prepared_builds_total", "Parts built for seeds.", prepared_build_count()},
        {"prepared_evictions_total", "Prepared parts dropped to make room.", prepared.evictions},
        {"prepared_bytes", "Size of what is prepared for seeds.", prepared.bytes},
        {"queue_depth", "Jobs waiting for a worker.", tiles.queued},
        {"workers", "Worker threads.", (uint64_t)service->settings->threads},
        {"workers_busy", "Workers running a job.", tiles.running},
        {"exports_queued", "Exports waiting to start.", exports.queued},
        {"exports_running", "Exports in progress.", exports.running},
        {"spool_bytes", "Disk that exports take or have reserved.", spool_bytes(service->spool)},
        {"connections", "Open connections.", connections_count(service->connections)},
    };

    Buffer *text = &reply->body;
    buffer_printf(text,
                  "# HELP reliefd_build_info The version and the kernel in use.\n"
                  "# TYPE reliefd_build_info gauge\n"
                  "reliefd_build_info{version=\"%s\",kernel=\"%s\"} 1\n",
                  RELIEFD_VERSION, simd_name(simd_level()));
    for (size_t i = 0; i < COUNT_OF(values); i++)
        metrics_write_value(text, values[i].name, values[i].help, values[i].value);
    metrics_write(text, &service->metrics);
    reply->content_type = "text/plain; version=0.0.4; charset=utf-8";
    reply->cache_control = CACHE_NEVER;
    return buffer_ok(text, &request->error);
}
