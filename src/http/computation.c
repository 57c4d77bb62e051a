#include "http/computation.h"

#include "http/jobs.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    Computation computation;
    ComputeFunction *function;
    World *world;
    max_align_t arguments[];
} ComputationWork;

static bool run(void *argument, Job *job, Error *error) {
    (void)job;
    ComputationWork *work = argument;
    return work->function(&work->computation, error) && buffer_ok(&work->computation.result, error);
}

/* The job has no key, so this is its only request, which may take the result. */
static void answer(void *argument, Request *request, Reply *reply) {
    Computation *computation = &((ComputationWork *)argument)->computation;
    request->params.warnings = computation->warnings;
    reply->content_type = computation->content_type;
    reply->body = computation->result;
    computation->result = (Buffer){0};
}

static void destroy(void *argument) {
    ComputationWork *work = argument;
    buffer_free(&work->computation.body);
    buffer_free(&work->computation.result);
    world_release(work->world);
    free(work);
}

bool computation_defer(Request *request, ComputeFunction *function, const void *arguments,
                       size_t size) {
    static const JobType COMPUTATION_JOB = {
        .run = run,
        .answer = answer,
        .destroy = destroy,
        .advice = "send less at once, or use a simpler recipe (cpu_limit)"};
    ComputationWork *work = allocate(1, sizeof *work + size, &request->error);
    if (!work)
        return false;
    if (size)
        memcpy(work->arguments, arguments, size);
    work->function = function;
    work->world = request->world ? world_retain(request->world) : NULL;
    work->computation = (Computation){.world = work->world,
                                      .arguments = work->arguments,
                                      .body = request->body,
                                      .content_type = "application/json",
                                      .warnings = request->params.warnings};
    request->body = (Buffer){0};
    return jobs_defer(request, &COMPUTATION_JOB, work, NULL, 0);
}
