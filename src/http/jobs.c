/* A job is a task in one of two pools, with a list of the requests that wait for it. A worker that
 * finishes it resumes them, and each then makes its own reply on its own network thread. The
 * watcher's sweep dismisses requests whose clients have left, cancels jobs that nobody waits for,
 * and fails those that have been queued too long. The job is freed by whoever lets go of it last.
 * */
#include "http/jobs.h"

#include "base/budget.h"
#include "base/clock.h"
#include "base/resources.h"
#include "http/connections.h"
#include "http/wire.h"
#include "terrain/prepared.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { BACKGROUND_QUEUE_PER_JOB = 4, LONGEST_PAUSE_MS = 50 };
/* Most jobs end sooner than this, and are spared the system calls that look for their clients. */
static const double PROBE_AFTER_SECONDS = 0.1;
/* A quicker preparation leaves too little freed memory to be worth returning. */
static const double LARGE_BUILD_SECONDS = 0.05;

static const char TILE_ADVICE[] =
    "ask for a smaller size or detail=auto, or use a simpler recipe (cpu_limit)";

struct Job {
    PoolTask task;
    Jobs *jobs;
    const JobType *type;
    void *work;
    const void *key;
    size_t key_size;
    double queued_at;
    atomic_size_t references; /* one for each request, and one until it has ended */
    Budget budget;

    /* Guarded by the lock. The outcome stays as it is once the job has ended. */
    LIST_HEAD(, Request) waiters;
    LIST_ENTRY(Job) unfinished;
    bool abandoned; /* its budget is cancelled, so no new request may share it */
    Error outcome;
};

struct Jobs {
    Service *service;
    Pool *pools[2]; /* indexed by JobType.background */

    /* Taken before a pool's own lock. Connections are suspended and resumed under it, so each is
     * resumed exactly once, and never before it is suspended. */
    pthread_mutex_t lock;
    LIST_HEAD(, Job) unfinished;
};

Jobs *jobs_create(Service *service, Error *error) {
    Jobs *jobs = allocate(1, sizeof *jobs, error);
    if (!jobs)
        return NULL;
    const Settings *settings = service->settings;
    size_t exports = (size_t)settings->export_jobs;
    jobs->service = service;
    pthread_mutex_init(&jobs->lock, NULL);
    if (!(jobs->pools[0] =
              pool_create((size_t)settings->threads, (size_t)settings->queue_limit, error)) ||
        !(jobs->pools[1] = pool_create(exports, exports * BACKGROUND_QUEUE_PER_JOB, error))) {
        jobs_destroy(jobs);
        return NULL;
    }
    return jobs;
}

void jobs_destroy(Jobs *jobs) {
    if (!jobs)
        return;
    pool_destroy(jobs->pools[1]);
    pool_destroy(jobs->pools[0]);
    pthread_mutex_destroy(&jobs->lock);
    free(jobs);
}

PoolStats jobs_stats(Jobs *jobs, bool background) {
    return pool_stats(jobs->pools[background]);
}

static void release(Job *job) {
    if (--job->references == 0) {
        job->type->destroy(job->work);
        free(job);
    }
}

/* The request may be freed as soon as this returns. */
static void resume(Request *request) {
    LIST_REMOVE(request, waiting);
    request->is_waiting = false;
    if (request->suspended)
        MHD_resume_connection(request->connection);
}

/* The caller holds the lock, and then releases the job. */
static void finish(Job *job, const Error *outcome) {
    job->outcome = *outcome;
    LIST_REMOVE(job, unfinished);
    while (!LIST_EMPTY(&job->waiters))
        resume(LIST_FIRST(&job->waiters));
}

static void give_up(Job *job, const char *cause) {
    Error outcome;
    error_set(&outcome, ERROR_BUSY, "%s; try again", cause);
    finish(job, &outcome);
    release(job);
}

static void run(PoolTask *task) {
    Job *job = (Job *)task;
    Jobs *jobs = job->jobs;
    double started = clock_seconds();
    uint64_t builds = prepared_build_count();
    histogram_add(&jobs->service->metrics.queue_wait, started - job->queued_at);
    Error outcome = {0};
    budget_enter(&job->budget);
    bool ok = job->type->run(job->work, job, &outcome);
    budget_leave();
    if (ok)
        outcome.kind = ERROR_NONE;
    else if (outcome.kind == ERROR_NONE)
        error_set(&outcome, ERROR_SYSTEM, "the work failed");
    pthread_mutex_lock(&jobs->lock);
    finish(job, &outcome);
    pthread_mutex_unlock(&jobs->lock);
    release(job);
    if (prepared_build_count() != builds && clock_seconds() - started > LARGE_BUILD_SECONDS)
        resources_return_freed_memory();
}

static Job *find_shared(Jobs *jobs, const JobType *type, const void *key, size_t key_size) {
    Job *job = key ? LIST_FIRST(&jobs->unfinished) : NULL;
    while (job && (job->abandoned || job->type != type || job->key_size != key_size ||
                   memcmp(job->key, key, key_size) != 0))
        job = LIST_NEXT(job, unfinished);
    return job;
}

/* A lane for each client and world. Inline recipes share one, or a client could open any number. */
static uint64_t lane_of(const Request *request) {
    Address client = request_client(request);
    const char *world = captures_get(&request->captures, "world");
    return hash_combine(address_client_id(&client), world && *world != '~' ? hash_text(world) : 0);
}

static void wait_for(Job *job, Request *request) {
    job->references++;
    request->job = job;
    LIST_INSERT_HEAD(&job->waiters, request, waiting);
    request->is_waiting = true;
}

bool jobs_defer(Request *request, const JobType *type, void *work, const void *key,
                size_t key_size) {
    Jobs *jobs = request->service->jobs;
    uint64_t lane = lane_of(request);
    pthread_mutex_lock(&jobs->lock);
    Job *shared = find_shared(jobs, type, key, key_size);
    Job *job = shared ? NULL : malloc(sizeof *job);
    if (shared) {
        wait_for(shared, request);
    } else if (job) {
        *job = (Job){.task.run = run,
                     .jobs = jobs,
                     .type = type,
                     .work = work,
                     .key = key,
                     .key_size = key_size,
                     .queued_at = clock_seconds(),
                     .references = 1};
        job->budget.cpu_limit = type->background ? 0 : (double)jobs->service->settings->cpu_limit;
        job->budget.advice = type->advice ? type->advice : TILE_ADVICE;
        LIST_INSERT_HEAD(&jobs->unfinished, job, unfinished);
        wait_for(job, request);
        PoolTask *refused = pool_submit(jobs->pools[type->background], &job->task, lane);
        if (refused) {
            jobs->service->metrics.jobs_refused++;
            give_up((Job *)refused, "the server's queue is full");
        }
    }
    pthread_mutex_unlock(&jobs->lock);
    if (!job)
        type->destroy(work);
    return shared || job || FAIL_NO_MEMORY(&request->error);
}

bool job_checkpoint(Job *job, Error *error) {
    for (int paused = 0; job->type->background && paused < LONGEST_PAUSE_MS; paused++) {
        PoolStats tiles = jobs_stats(job->jobs, false);
        if (tiles.queued + tiles.running == 0)
            break;
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    }
    return budget_check(error);
}

bool jobs_visit(Jobs *jobs, const JobType *type, const void *key, size_t key_size,
                void (*visit)(void *work, void *context), void *context) {
    pthread_mutex_lock(&jobs->lock);
    Job *job = find_shared(jobs, type, key, key_size);
    if (job)
        visit(job->work, context);
    pthread_mutex_unlock(&jobs->lock);
    return job != NULL;
}

bool jobs_suspend(Request *request) {
    Jobs *jobs = request->service->jobs;
    pthread_mutex_lock(&jobs->lock);
    bool suspended = request->suspended = request->is_waiting;
    if (suspended)
        MHD_suspend_connection(request->connection);
    pthread_mutex_unlock(&jobs->lock);
    return suspended;
}

bool jobs_answer(Request *request, Reply *reply) {
    Job *job = request->job;
    pthread_mutex_lock(&job->jobs->lock);
    if (request->dismissed)
        error_set(&request->error, ERROR_CANCELLED, "the server is stopping; try again");
    else
        request->error = job->outcome;
    pthread_mutex_unlock(&job->jobs->lock);
    if (request->error.kind != ERROR_NONE)
        return false;
    job->type->answer(job->work, request, reply);
    return true;
}

void jobs_forget(Request *request) {
    if (!request->job)
        return;
    /* A connection can fail before it has been suspended. */
    pthread_mutex_lock(&request->service->jobs->lock);
    if (request->is_waiting)
        LIST_REMOVE(request, waiting);
    pthread_mutex_unlock(&request->service->jobs->lock);
    release(request->job);
    request->job = NULL;
}

static bool has_left(Request *request, double now) {
    return now - request->started > PROBE_AFTER_SECONDS &&
           wire_client_has_left(connection_socket(request->tracked), request->takes_interim_replies,
                                &request->probed);
}

static void sweep_job(Job *job, double now, bool stopping) {
    Service *service = job->jobs->service;
    Pool *pool = job->jobs->pools[job->type->background];
    for (Request *request = LIST_FIRST(&job->waiters), *next; request; request = next) {
        next = LIST_NEXT(request, waiting);
        if (stopping || has_left(request, now)) {
            request->dismissed = stopping ? DISMISSED_SERVER_STOPS : DISMISSED_CLIENT_LEFT;
            resume(request);
        }
    }
    if (LIST_EMPTY(&job->waiters) && !job->abandoned) {
        job->abandoned = true;
        budget_cancel(&job->budget);
        service->metrics.jobs_dropped++;
        if (pool_withdraw(pool, &job->task))
            give_up(job, "the client has left");
    } else if (now - job->queued_at > (double)service->settings->queue_timeout &&
               pool_withdraw(pool, &job->task)) {
        service->metrics.jobs_expired++;
        give_up(job, "the request waited too long in the server's queue");
    }
}

static void sweep(Jobs *jobs, bool stopping) {
    double now = clock_seconds();
    pthread_mutex_lock(&jobs->lock);
    for (Job *job = LIST_FIRST(&jobs->unfinished), *next; job; job = next) {
        next = LIST_NEXT(job, unfinished);
        sweep_job(job, now, stopping);
    }
    pthread_mutex_unlock(&jobs->lock);
}

void jobs_sweep(Jobs *jobs) {
    sweep(jobs, false);
}

void jobs_cancel_all(Jobs *jobs) {
    sweep(jobs, true);
}
