/* Work that a request waits for. The request's connection is suspended until a worker is done, so
 * network threads never compute. A job runs under a Budget, which is cancelled when its last client
 * leaves or the server gives up waiting for it. */
#pragma once

#include "base/pool.h"
#include "http/request.h"

typedef struct Jobs Jobs;
typedef struct Job Job;

typedef struct {
    /* On a worker. It must not touch a request, which may be gone. */
    bool (*run)(void *work, Job *job, Error *error);

    /* After a run that succeeded: on a network thread, once for each request that waited. */
    void (*answer)(void *work, Request *request, Reply *reply);

    /* On any thread, once the job and its requests have ended. */
    void (*destroy)(void *work);

    /* Long work, such as an export: it waits in a queue of its own and leaves the tile workers
     * free. Every other job is held to the cpu_limit setting. */
    bool background;

    /* What a client can change if the job passes that limit. NULL gives the advice for a tile. */
    const char *advice;
} JobType;

Jobs *jobs_create(Service *service, Error *error);

/* No request may be waiting. */
void jobs_destroy(Jobs *jobs);

/* For a Handler to return, leaving its reply empty. Takes `work`, even on failure. Requests with
 * equal keys share one job, and its first `work`; the key must live inside that, or be NULL. */
bool jobs_defer(Request *request, const JobType *type, void *work, const void *key,
                size_t key_size);

/* For background work to call between steps, from any of its threads: pauses briefly while tiles
 * are waiting, and checks the budget. */
bool job_checkpoint(Job *job, Error *error);

/* Calls `visit` with the work of the unfinished job that has this key, if there is one. The work
 * may be running meanwhile. */
bool jobs_visit(Jobs *jobs, const JobType *type, const void *key, size_t key_size,
                void (*visit)(void *work, void *context), void *context);

/* Suspends the connection of a deferred request. False if it has nothing more to wait for. */
bool jobs_suspend(Request *request);

/* Fills in the reply of a request whose wait is over. */
bool jobs_answer(Request *request, Reply *reply);

/* Ends a request's share in its job, if it has one. */
void jobs_forget(Request *request);

/* Fails jobs past their deadline, and lets go of clients that have left. Call it often. */
void jobs_sweep(Jobs *jobs);

/* Cancels every job, and has its requests answered with a 503. */
void jobs_cancel_all(Jobs *jobs);

PoolStats jobs_stats(Jobs *jobs, bool background);
