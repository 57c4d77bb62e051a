/* An export is made whole in the spool, and then sent from there. Requests for the same bytes share
 * one job while it runs, and its file afterwards. */
#include "export/export.h"
#include "http/jobs.h"
#include "http/routes/curl_config.h"
#include "http/routes/routes.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Control control;
    Job *job;
    Service *service;
    World *world;
    char name[MAX_WORLD_NAME + 1];
    Plan plan;
    Digest identity;
    SpoolFile *file;

    /* The progress, which network threads read. */
    _Atomic(const char *) stage;
    _Atomic uint64_t done, total;
} ExportWork;

static bool checkpoint(Control *control, Error *error) {
    return job_checkpoint(((ExportWork *)control)->job, error);
}

static void note_progress(Control *control, uint64_t done, uint64_t total) {
    ExportWork *work = (ExportWork *)control;
    work->stage = control->stage;
    work->total = total;
    work->done = done;
}

static bool make_file(ExportWork *work, Error *error) {
    SpoolFile *file = work->file;
    if (!export_fit_range(&work->plan, &work->control, error) ||
        !export_write(&work->plan, &work->control, &file->sink, error))
        return false;
    memcpy(file->range, work->plan.options.range, sizeof file->range);
    file->warnings = work->plan.warnings;
    work->service->metrics.exports_made++;
    return spool_keep(file, work->identity, error);
}

static bool run(void *argument, Job *job, Error *error) {
    ExportWork *work = argument;
    Spool *spool = work->service->spool;
    work->job = job;
    /* Another job may have finished this export between the miss and this job's creation. */
    if ((work->file = spool_find(spool, work->identity)))
        return true;
    if ((work->file = spool_open(spool, export_known_size(&work->plan), error)) &&
        make_file(work, error))
        return true;
    spool_release(work->file);
    work->file = NULL;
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

/* Sends request->export. */
static void reply_with_export(Request *request, Reply *reply, Plan plan) {
    const SpoolFile *file = request->export;
    if (file->sink.size &&
        (reply->file.descriptor = fcntl(file->sink.descriptor, F_DUPFD_CLOEXEC, 0)) < 0) {
        error_set(&request->error, ERROR_BUSY, "cannot send the export: %s", strerror(errno));
        reply_error(reply, 0, &request->error);
        return;
    }
    reply->file.size = file->sink.size;
    reply->etag = file->etag;
    reply->content_type = plan.content_type;
    warnings_add_all(&request->params.warnings, &file->warnings);
    plan.name = captures_get(&request->captures, "world");
    memcpy(plan.options.range, file->range, sizeof file->range);
    describe_in_headers(&plan, reply);
}

static void answer(void *argument, Request *request, Reply *reply) {
    ExportWork *work = argument;
    request->export = spool_retain(work->file);
    reply_with_export(request, reply, work->plan);
}

static void destroy(void *argument) {
    ExportWork *work = argument;
    spool_release(work->file);
    world_release(work->world);
    free(work);
}

static const JobType EXPORT_JOB = {run, answer, destroy, .background = true};

static void describe_progress(void *argument, void *document) {
    const ExportWork *work = argument;
    uint64_t done = work->done, total = work->total;
    *(json_t **)document =
        json_pack("{ss ss sI sI}", "state", "running", "stage", work->stage, "done",
                  (json_int_t)MIN(done, total), "total", (json_int_t)total);
}

/* A job ends only after its file is kept, so looking in this order never misses both. */
static bool reply_with_progress(Request *request, Reply *reply, Digest identity) {
    Service *service = request->service;
    json_t *document;
    if (!jobs_visit(service->jobs, &EXPORT_JOB, &identity, sizeof identity, describe_progress,
                    &document)) {
        request->export = spool_find(service->spool, identity);
        document = json_pack("{ss}", "state", request->export ? "ready" : "absent");
    }
    reply->cache_control = CACHE_NEVER;
    bool ok = reply_json(reply, document, &request->error);
    reply_list_warnings(reply, &request->params.warnings);
    return ok;
}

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
    return grid_count(&window) <= (uint64_t)settings->export_max_samples ||
           FAIL(error, ERROR_TOO_LARGE,
                "the region has %d x %d = %zu samples; the limit is %" PRId64
                " (export_max_samples)",
                window.columns, window.rows, grid_count(&window), settings->export_max_samples);
}

bool route_export(Request *request, Reply *reply) {
    const Captures *path = &request->captures;
    const Settings *settings = request->service->settings;
    const char *extension = captures_get(path, "ext");
    if (strcmp(extension, AS_FOLDER) == 0)
        return FAIL(&request->error, ERROR_NOT_FOUND, "a folder cannot be sent; ask for a tar");
    Plan plan;
    params_text(&request->params, "v");
    bool only_progress = params_switch(&request->params, "progress");
    if (!plan_read(&plan, captures_get(path, "world"), request->world, captures_get(path, "layer"),
                   extension, &request->params) ||
        !check_limits(&plan, settings, &request->error))
        return false;
    if (strcmp(extension, AS_CURL_CONFIG) == 0)
        return reply_with_curl_config(request, reply, &plan);
    if (!spool_check_size(settings, export_known_size(&plan), &request->error))
        return false;
    Digest identity = plan_identity(&plan);
    if (only_progress)
        return reply_with_progress(request, reply, identity);
    if ((request->export = spool_find(request->service->spool, identity))) {
        reply_with_export(request, reply, plan);
        return true;
    }

    ExportWork *work = allocate(1, sizeof *work, &request->error);
    if (!work)
        return false;
    *work = (ExportWork){
        .control = {(size_t)settings->threads, .checkpoint = checkpoint, .progress = note_progress},
        .service = request->service,
        .world = world_retain(request->world),
        .plan = plan,
        .identity = identity,
        .stage = "starting"};
    /* Of an inline recipe's name, only the ~ matters. */
    snprintf(work->name, sizeof work->name, "%s", plan.name);
    work->plan.name = work->name;
    return jobs_defer(request, &EXPORT_JOB, work, &work->identity, sizeof work->identity);
}
