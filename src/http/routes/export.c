#include "export/export.h"
#include "http/jobs.h"
#include "http/routes/curl_config.h"
#include "http/routes/routes.h"
#include "http/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Control control;
    Job *job;
    const Settings *settings;
    World *world;
    char name[MAX_WORLD_NAME + 1];
    Plan plan;
    Spool spool; /* it counts until the work is destroyed, which is after the reply is sent */
} ExportWork;

static bool checkpoint(Control *control, Error *error) {
    return job_checkpoint(((ExportWork *)control)->job, error);
}

static bool run(void *argument, Job *job, Error *error) {
    ExportWork *work = argument;
    work->job = job;
    if (spool_open(&work->spool, work->settings, export_known_size(&work->plan), error) &&
        export_fit_range(&work->plan, &work->control, error) &&
        export_write(&work->plan, &work->control, &work->spool.sink, error))
        return true;
    spool_close(&work->spool);
    return false;
}

static void describe_in_headers(const Plan *plan, Reply *reply) {
    reply_header(reply, "Content-Disposition", "attachment; filename=\"%s-%s.%s\"",
                 plan->name[0] == '~' ? "inline" : plan->name, plan_subject(plan), plan->extension);
    if (plan_uses_range(plan))
        reply_header(reply, "X-Height-Range", "%.17g,%.17g", plan->options.range[0],
                     plan->options.range[1]);
    if (plan->container)
        return;
    Grid window = plan_window(plan);
    Extent extent = plan_extent(plan);
    reply_header(reply, "X-Samples", "%d,%d", window.columns, window.rows);
    int decimals = plan->region.geographic ? 10 : 6;
    reply_header(reply, "X-Extent", "%.*f,%.*f,%.*f,%.*f", decimals, extent.west, decimals,
                 extent.south, decimals, extent.east, decimals, extent.north);
    double spacing[2];
    region_spacing(&plan->region, spacing);
    reply_header(reply, "X-Spacing", "%.10g,%.10g", spacing[0], spacing[1]);
}

static void answer(void *argument, Request *request, Reply *reply) {
    ExportWork *work = argument;
    reply->file.descriptor = fcntl(work->spool.sink.descriptor, F_DUPFD_CLOEXEC, 0);
    if (reply->file.descriptor < 0) {
        error_set(&request->error, ERROR_BUSY, "cannot send the export: %s", strerror(errno));
        reply_error(reply, 0, &request->error);
        return;
    }
    reply->file.size = work->spool.sink.size;
    reply->content_type = work->plan.content_type;
    reply->cache_control = CACHE_NEVER;
    describe_in_headers(&work->plan, reply);
}

static void destroy(void *argument) {
    ExportWork *work = argument;
    spool_close(&work->spool);
    world_release(work->world);
    free(work);
}

static const JobType EXPORT_JOB = {run, answer, destroy, .background = true};

static bool check_limits(const Plan *asked, const Settings *settings, Error *error) {
    /* Fitting the range visits every shard. */
    Plan plan = *asked;
    if (plan.fit_range) {
        plan.shard = 0;
        plan.shard_count = 1;
    }
    if (plan.container) {
        Share tiles = plan_tiles(&plan);
        return tiles.end - tiles.first <= (uint64_t)settings->export_max_tiles ||
               FAIL(error, ERROR_TOO_LARGE,
                    "the export has %" PRIu64 " tiles; the limit is %" PRId64 " (export_max_tiles)",
                    tiles.end - tiles.first, settings->export_max_tiles);
    }
    Grid window = plan_window(&plan);
    if (grid_count(&window) > (uint64_t)settings->export_max_samples)
        return FAIL(error, ERROR_TOO_LARGE,
                    "the region has %d x %d = %zu samples; the limit is %" PRId64
                    " (export_max_samples)",
                    window.columns, window.rows, grid_count(&window), settings->export_max_samples);
    return spool_check_size(settings, export_known_size(asked), error);
}

bool route_export(Request *request, Reply *reply) {
    const Captures *path = &request->captures;
    const Settings *settings = request->service->settings;
    const char *extension = captures_get(path, "ext");
    if (strcmp(extension, AS_FOLDER) == 0)
        return FAIL(&request->error, ERROR_NOT_FOUND, "a folder cannot be sent; ask for a tar");
    Plan plan;
    params_text(&request->params, "v");
    if (!plan_read(&plan, captures_get(path, "world"), request->world, captures_get(path, "layer"),
                   extension, &request->params) ||
        !check_limits(&plan, settings, &request->error))
        return false;
    if (strcmp(extension, AS_CURL_CONFIG) == 0)
        return reply_with_curl_config(request, reply, &plan);

    ExportWork *work = allocate(1, sizeof *work, &request->error);
    if (!work)
        return false;
    *work = (ExportWork){.control = {(size_t)settings->threads, .checkpoint = checkpoint},
                         .settings = settings,
                         .world = world_retain(request->world),
                         .plan = plan};
    /* Of an inline recipe's name, only the ~ matters. */
    snprintf(work->name, sizeof work->name, "%s", plan.name);
    work->plan.name = work->name;
    return jobs_defer(request, &EXPORT_JOB, work, NULL, 0);
}
