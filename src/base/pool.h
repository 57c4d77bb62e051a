/* A fixed set of worker threads behind a bounded queue. Tasks wait in lanes, first in, first out.
 * A free worker takes from the lane with the fewest running tasks and then the least time used,
 * so a lane of costly tasks cannot starve the others. A worker with no task takes steps of any
 * parallel_for, which the statistics do not count. Any thread may call it. */
#pragma once

#include "base/error.h"

#include <sys/queue.h>

typedef struct Pool Pool;

/* Embedded in the caller's own struct, which must live until `run` is called or the task is
 * withdrawn. The pool does not touch a task once it has called `run`. */
typedef struct PoolTask {
    void (*run)(struct PoolTask *task);

    /* The pool's own. */
    struct PoolLane *lane;
    TAILQ_ENTRY(PoolTask) in_lane;
} PoolTask;

typedef struct {
    size_t queued, running;
} PoolStats;

Pool *pool_create(size_t threads, size_t queue_limit, Error *error);

/* Runs what is still queued, then joins the workers. NULL is fine. */
void pool_destroy(Pool *pool);

/* Returns NULL, or the task that lost its place and will not run. That is this one if the queue is
 * full or memory is short, unless a longer lane can give up its newest. */
PoolTask *pool_submit(Pool *pool, PoolTask *task, uint64_t lane_id);

/* Takes a task out of the queue; false if a worker already has it. */
bool pool_withdraw(Pool *pool, PoolTask *task);

PoolStats pool_stats(Pool *pool);
