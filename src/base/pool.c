/* Fair queueing by lane: each lane keeps the time that its tasks have run, and a free worker looks
 * through the lanes, of which there are few, for the one that is owed most. */
#include "base/pool.h"

#include "base/clock.h"
#include "base/parallel.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* Lives while it has a queued or a running task. */
typedef struct PoolLane {
    uint64_t id;
    PoolStats stats;
    double seconds_used;
    TAILQ_HEAD(TaskQueue, PoolTask) tasks;
    TAILQ_ENTRY(PoolLane) in_pool;
} Lane;

struct Pool {
    ParallelListener listener;
    size_t queue_limit, thread_count;

    pthread_mutex_t lock; /* guards the fields below, the lanes, and queued tasks' links */
    pthread_cond_t has_work;
    TAILQ_HEAD(, PoolLane) lanes;
    PoolStats stats;
    uint64_t loops_opened;
    bool stopping;

    pthread_t threads[];
};

#define FOR_EACH_LANE(lane, pool)                                                                  \
    for (Lane * (lane) = TAILQ_FIRST(&(pool)->lanes); (lane); (lane) = TAILQ_NEXT(lane, in_pool))

static void dequeue(Pool *pool, PoolTask *task) {
    TAILQ_REMOVE(&task->lane->tasks, task, in_lane);
    task->lane->stats.queued--;
    pool->stats.queued--;
    task->lane = NULL;
}

static void close_lane_if_idle(Pool *pool, Lane *lane) {
    if (lane->stats.queued == 0 && lane->stats.running == 0) {
        TAILQ_REMOVE(&pool->lanes, lane, in_pool);
        free(lane);
    }
}

static void withdraw(Pool *pool, PoolTask *task) {
    Lane *lane = task->lane;
    dequeue(pool, task);
    close_lane_if_idle(pool, lane);
}

static Lane *most_deserving_lane(Pool *pool) {
    Lane *best = NULL;
    FOR_EACH_LANE (lane, pool) {
        if (lane->stats.queued && (!best || lane->stats.running < best->stats.running ||
                                   (lane->stats.running == best->stats.running &&
                                    lane->seconds_used < best->seconds_used)))
            best = lane;
    }
    return best;
}

static void wake_for_loop(ParallelListener *listener) {
    Pool *pool = (Pool *)listener;
    pthread_mutex_lock(&pool->lock);
    pool->loops_opened++;
    pthread_cond_broadcast(&pool->has_work);
    pthread_mutex_unlock(&pool->lock);
}

/* Lets go of the lock meanwhile. */
static void help_or_wait(Pool *pool) {
    uint64_t opened = pool->loops_opened;
    pthread_mutex_unlock(&pool->lock);
    bool helped = parallel_help(NULL);
    pthread_mutex_lock(&pool->lock);
    if (!helped && opened == pool->loops_opened && !pool->stats.queued && !pool->stopping)
        pthread_cond_wait(&pool->has_work, &pool->lock);
}

static void *work(void *argument) {
    Pool *pool = argument;
    pthread_mutex_lock(&pool->lock);
    while (pool->stats.queued || !pool->stopping) {
        Lane *lane = most_deserving_lane(pool);
        if (!lane) {
            help_or_wait(pool);
            continue;
        }
        PoolTask *task = TAILQ_FIRST(&lane->tasks);
        dequeue(pool, task);
        lane->stats.running++;
        pool->stats.running++;
        pthread_mutex_unlock(&pool->lock);

        double start = clock_seconds();
        task->run(task);
        double seconds = clock_seconds() - start;

        pthread_mutex_lock(&pool->lock);
        lane->seconds_used += seconds;
        lane->stats.running--;
        pool->stats.running--;
        close_lane_if_idle(pool, lane);
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

Pool *pool_create(size_t threads, size_t queue_limit, Error *error) {
    Pool *pool = allocate(1, sizeof *pool + threads * sizeof(pthread_t), error);
    if (!pool)
        return NULL;
    pool->queue_limit = queue_limit;
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->has_work, NULL);
    TAILQ_INIT(&pool->lanes);
    pool->listener.wake = wake_for_loop;
    parallel_listen(&pool->listener);
    for (; pool->thread_count < threads; pool->thread_count++) {
        int failure = pthread_create(&pool->threads[pool->thread_count], NULL, work, pool);
        if (failure) {
            error_set(error, ERROR_SYSTEM, "cannot start a worker thread: %s", strerror(failure));
            pool_destroy(pool);
            return NULL;
        }
    }
    return pool;
}

void pool_destroy(Pool *pool) {
    if (!pool)
        return;
    pthread_mutex_lock(&pool->lock);
    pool->stopping = true;
    pthread_cond_broadcast(&pool->has_work);
    pthread_mutex_unlock(&pool->lock);
    for (size_t i = 0; i < pool->thread_count; i++)
        pthread_join(pool->threads[i], NULL);
    parallel_unlisten(&pool->listener);
    pthread_cond_destroy(&pool->has_work);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}

/* A new lane starts level with the least served one: being idle earns no credit. */
static Lane *open_lane(Pool *pool, uint64_t id) {
    const Lane *least_served = NULL;
    FOR_EACH_LANE (lane, pool) {
        if (lane->id == id)
            return lane;
        if (!least_served || lane->seconds_used < least_served->seconds_used)
            least_served = lane;
    }
    Lane *lane = calloc(1, sizeof *lane);
    if (lane) {
        lane->id = id;
        lane->seconds_used = least_served ? least_served->seconds_used : 0;
        TAILQ_INIT(&lane->tasks);
        TAILQ_INSERT_TAIL(&pool->lanes, lane, in_pool);
    }
    return lane;
}

PoolTask *pool_submit(Pool *pool, PoolTask *task, uint64_t lane_id) {
    PoolTask *refused = task;
    pthread_mutex_lock(&pool->lock);
    task->lane = open_lane(pool, lane_id);
    if (task->lane) {
        TAILQ_INSERT_TAIL(&task->lane->tasks, task, in_lane);
        task->lane->stats.queued++;
        if (++pool->stats.queued > pool->queue_limit) {
            Lane *longest = task->lane;
            FOR_EACH_LANE (lane, pool) {
                if (lane->stats.queued > longest->stats.queued)
                    longest = lane;
            }
            refused = TAILQ_LAST(&longest->tasks, TaskQueue);
            withdraw(pool, refused);
        } else {
            refused = NULL;
        }
    }
    pthread_mutex_unlock(&pool->lock);
    pthread_cond_signal(&pool->has_work);
    return refused;
}

bool pool_withdraw(Pool *pool, PoolTask *task) {
    pthread_mutex_lock(&pool->lock);
    bool queued = task->lane != NULL;
    if (queued)
        withdraw(pool, task);
    pthread_mutex_unlock(&pool->lock);
    return queued;
}

PoolStats pool_stats(Pool *pool) {
    pthread_mutex_lock(&pool->lock);
    PoolStats stats = pool->stats;
    pthread_mutex_unlock(&pool->lock);
    return stats;
}
