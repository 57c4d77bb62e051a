/* A running loop is listed, and whoever has nothing to do takes its next step. The thread that
 * opened it takes steps too, so the loop ends even if nobody helps. */
#include "base/parallel.h"

#include "base/scratch.h"

#include <pthread.h>

/* On the stack of the thread that opened it, which stays until no step is running. */
typedef struct Loop {
    ParallelStep *step;
    void *context;
    Budget *budget;
    Error *error;
    size_t count, next, running;
    bool failed;
    LIST_ENTRY(Loop) in_list;
} Loop;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* guards the lists, and each Loop */
static pthread_cond_t step_ended = PTHREAD_COND_INITIALIZER;
static LIST_HEAD(, Loop) loops;
static LIST_HEAD(, ParallelListener) listeners;

static bool has_steps(const Loop *loop) {
    return !loop->failed && loop->next < loop->count;
}

/* Lets go of the lock while the step runs. */
static void take_step(Loop *loop) {
    size_t index = loop->next++;
    loop->running++;
    pthread_mutex_unlock(&lock);

    Error error = {0};
    ScratchMark mark = scratch_mark();
    budget_enter(loop->budget);
    bool ok = budget_check(&error) && loop->step(loop->context, index, &error);
    budget_leave();
    scratch_release(mark);

    pthread_mutex_lock(&lock);
    if (!ok && !loop->failed)
        *loop->error = error;
    loop->failed |= !ok;
    if (--loop->running == 0 && !has_steps(loop))
        pthread_cond_broadcast(&step_ended);
}

bool parallel_for(size_t count, ParallelStep *step, void *context, Error *error) {
    Loop loop = {step, context, budget_current(), error, .count = count};
    pthread_mutex_lock(&lock);
    LIST_INSERT_HEAD(&loops, &loop, in_list);
    for (ParallelListener *listener = LIST_FIRST(&listeners); listener && count > 1;
         listener = LIST_NEXT(listener, in_list))
        listener->wake(listener);
    while (has_steps(&loop))
        take_step(&loop);
    while (loop.running)
        pthread_cond_wait(&step_ended, &lock);
    LIST_REMOVE(&loop, in_list);
    pthread_mutex_unlock(&lock);
    return !loop.failed;
}

static bool runs_under(const Loop *loop, const Budget *within) {
    const Budget *budget = loop->budget;
    while (budget && budget != within)
        budget = budget->parent;
    return !within || budget;
}

bool parallel_help(const Budget *within) {
    pthread_mutex_lock(&lock);
    Loop *loop = LIST_FIRST(&loops);
    while (loop && !(has_steps(loop) && runs_under(loop, within)))
        loop = LIST_NEXT(loop, in_list);
    if (loop)
        take_step(loop);
    pthread_mutex_unlock(&lock);
    return loop != NULL;
}

void parallel_listen(ParallelListener *listener) {
    pthread_mutex_lock(&lock);
    LIST_INSERT_HEAD(&listeners, listener, in_list);
    pthread_mutex_unlock(&lock);
}

void parallel_unlisten(ParallelListener *listener) {
    pthread_mutex_lock(&lock);
    LIST_REMOVE(listener, in_list);
    pthread_mutex_unlock(&lock);
}
