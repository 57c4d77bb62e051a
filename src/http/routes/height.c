/* Heights at points. The handlers only read parameters; a worker does the rest. */
#include "base/clock.h"
#include "base/text.h"
#include "formats/points/points.h"
#include "http/jobs.h"
#include "http/routes/routes.h"
#include "layers/surface.h"
#include "tiles/options.h"

#include <stdlib.h>

/* Few, because in a world that is built in blocks each scattered point may need a block. */
enum { POINTS_PER_CHECKPOINT = 64 };

typedef struct {
    World *world;
    Surface surface;
    Position point; /* of a GET */

    Buffer body; /* of a POST, until it is read */
    Crs crs;
    size_t samples; /* 0 for no profile */
    int64_t seconds_allowed;

    Buffer result;
    const char *content_type;
} HeightWork;

static void reject_if_given(Params *params, const char *name, const char *reason) {
    if (params_text(params, name))
        params_reject(params, name, "%s", reason);
}

static Surface read_surface(Params *params, const World *world) {
    static const char *const KINDS[] = {"exact", "bilinear", "mesh", NULL};
    Surface surface = {.world = world, .seed = options_read_seed(params, world)};
    int zoom = (int)params_integer(params, "zoom", -1, 0, MAX_ZOOM);
    surface.kind =
        params_choice(params, "surface", zoom < 0 ? SURFACE_EXACT : SURFACE_BILINEAR, KINDS);
    if ((zoom < 0) != (surface.kind == SURFACE_EXACT))
        params_reject(params, "surface", zoom < 0 ? "it needs a zoom" : "it takes no zoom");
    int size = options_read_size(params, surface.kind == SURFACE_MESH ? 64 : 256);
    surface.step = vertex_step(MAX(zoom, 0), size);
    surface.detail =
        params_choice(params, "detail", zoom < 0 ? DETAIL_FULL : DETAIL_AUTO, DETAIL_NAMES);
    surface.lattice = params_choice(params, "lattice", LATTICE_TRI, LATTICE_NAMES);
    if (zoom < 0)
        reject_if_given(params, "size", "it needs a zoom");
    if (zoom < 0 && surface.detail == DETAIL_AUTO)
        params_reject(params, "detail", "it needs a zoom");
    if (surface.kind != SURFACE_MESH)
        reject_if_given(params, "lattice", "it needs surface=mesh");
    params_text(params, "v");
    return surface;
}

static void answer(void *argument, Request *request, Reply *reply) {
    (void)request;
    HeightWork *work = argument;
    reply->content_type = work->content_type;
    reply->body = work->result; /* these jobs have no key, so no other request shares it */
    work->result = (Buffer){0};
}

static void destroy(void *argument) {
    HeightWork *work = argument;
    buffer_free(&work->body);
    buffer_free(&work->result);
    world_release(work->world);
    free(work);
}

static bool defer(Request *request, const JobType *type, HeightWork prepared) {
    HeightWork *work = allocate(1, sizeof *work, &request->error);
    if (!work)
        return false;
    *work = prepared;
    work->world = world_retain(request->world);
    work->body = request->body;
    request->body = (Buffer){0};
    return jobs_defer(request, type, work, NULL, 0);
}

static bool run_point(void *argument, Job *job, Error *error) {
    (void)job;
    HeightWork *work = argument;
    Ground ground;
    double normal[3];
    if (!surface_ground(&work->surface, &work->point, 1, &ground, error))
        return false;
    ground_normal(&ground, normal);
    work->content_type = "application/json";
    buffer_printf(&work->result, "{\"height\":%.17g,\"normal\":[%.9g,%.9g,%.9g],\"slope\":%.9g}\n",
                  ground.height, normal[0], normal[1], normal[2], ground_slope(&ground));
    return buffer_ok(&work->result, error);
}

bool route_height_get(Request *request, Reply *reply) {
    static const JobType POINT_JOB = {.run = run_point, .answer = answer, .destroy = destroy};
    static const char *const NAMES[] = {"x", "y", "lon", "lat"};
    (void)reply;
    Params *params = &request->params;
    double values[COUNT_OF(NAMES)];
    int given = 0;
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        const char *text = params_text(params, NAMES[i]);
        given += text != NULL;
        values[i] = NAN;
        if (text && !text_to_number(text, &values[i]))
            params_reject(params, NAMES[i], "use a decimal number");
    }
    HeightWork work = {.surface = read_surface(params, request->world)};
    if (!params_close(params))
        return false;

    Crs crs = isnan(values[0]) ? CRS_DEGREES : CRS_METRES;
    double *point = values + (crs == CRS_DEGREES ? 2 : 0);
    if (given != 2 || isnan(point[0]) || isnan(point[1]))
        return FAIL(&request->error, ERROR_INVALID,
                    "give either x and y in EPSG:3857 metres, or lon and lat in degrees");
    if (!coordinates_check(crs, point[0], point[1], &request->error))
        return false;
    coordinates_to_metres(crs, &point[0], &point[1]);
    work.point = surface_position(point[0], point[1]);
    return defer(request, &POINT_JOB, work);
}

static Position position_of(const PointFile *file, size_t index) {
    FilePoint point = point_file_points(file)[index];
    if (isnan(point.x))
        return (Position){0};
    coordinates_to_metres(file->crs, &point.x, &point.y);
    return surface_position(point.x, point.y);
}

static bool sample_file(const HeightWork *work, Job *job, const PointFile *file, float *heights,
                        Error *error) {
    double deadline = clock_seconds() + (double)work->seconds_allowed;
    size_t count = point_file_count(file);
    for (size_t done = 0; done < count; done += POINTS_PER_CHECKPOINT) {
        if (clock_seconds() > deadline)
            return FAIL(error, ERROR_TOO_LARGE,
                        "only %zu of %zu points were done within the limit of %d s; send fewer, or "
                        "use a low zoom",
                        done, count, (int)work->seconds_allowed);
        Position positions[POINTS_PER_CHECKPOINT];
        size_t part = MIN(count - done, POINTS_PER_CHECKPOINT);
        for (size_t i = 0; i < part; i++)
            positions[i] = position_of(file, done + i);
        if (!job_checkpoint(job, error) ||
            !surface_heights(&work->surface, positions, part, heights + done, error))
            return false;
    }
    return true;
}

static bool run_batch(void *argument, Job *job, Error *error) {
    HeightWork *work = argument;
    PointFile file;
    bool ok = point_file_read(&file, work->body.data, work->body.size, work->crs, error) &&
              (!work->samples || point_file_resample(&file, work->samples, error));
    buffer_free(&work->body);
    float *heights = ok ? allocate(point_file_count(&file) + 1, sizeof *heights, error) : NULL;
    ok = heights && sample_file(work, job, &file, heights, error);
    if (ok) {
        point_file_write(&file, heights, &work->result);
        work->content_type = point_file_content_type(&file);
    }
    free(heights);
    point_file_free(&file);
    return ok && buffer_ok(&work->result, error);
}

bool route_height_post(Request *request, Reply *reply) {
    static const JobType BATCH_JOB = {.run = run_batch, .answer = answer, .destroy = destroy};
    static const char *const CRS_NAMES[] = {"auto", "EPSG:3857", "EPSG:4326", NULL};
    (void)reply;
    Params *params = &request->params;
    HeightWork work = {.surface = read_surface(params, request->world)};
    work.crs = params_choice(params, "crs", CRS_UNKNOWN, CRS_NAMES);
    work.samples = (size_t)params_integer(params, "samples", 0, 2, MAX_POINTS);
    /* Any longer, and the requests queued behind it would expire. */
    work.seconds_allowed = request->service->settings->queue_timeout;
    return params_close(params) && defer(request, &BATCH_JOB, work);
}
