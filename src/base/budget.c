/* Reading a thread's CPU clock is a system call, so a check reads the cheap coarse clock first and
 * charges CPU time only when that has ticked, which is every few milliseconds. */
#include "base/budget.h"

#include <assert.h>
#include <pthread.h>
#include <stdlib.h>
#include <time.h>

enum { MAX_NESTING = 64 };

typedef struct Hold {
    Lru *map;
    LruEntry *entry;
    struct Hold *next;
} Hold;

/* Guards every budget's thread_count and holds. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static _Thread_local struct {
    Budget *current, *outer[MAX_NESTING];
    int depth;
    int64_t charged_until; /* on the thread's CPU clock */
    int64_t last_tick;     /* of the coarse clock */
} thread;

static int64_t nanoseconds(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

static bool has_limit(const Budget *budget) {
    while (budget && budget->cpu_limit == 0)
        budget = budget->parent;
    return budget != NULL;
}

/* Adds the CPU time since the last charge to the current budget and its parents. */
static void charge(void) {
    int64_t now = nanoseconds(CLOCK_THREAD_CPUTIME_ID);
    for (Budget *budget = thread.current; budget; budget = budget->parent)
        budget->cpu_nanoseconds += now - thread.charged_until;
    thread.charged_until = now;
}

static void switch_to(Budget *budget) {
    if (has_limit(thread.current) || has_limit(budget))
        charge();
    thread.current = budget;
}

void budget_enter(Budget *budget) {
    assert(thread.depth < MAX_NESTING);
    thread.outer[thread.depth++] = thread.current;
    switch_to(budget);
    if (!budget)
        return;
    pthread_mutex_lock(&lock);
    budget->thread_count++;
    pthread_mutex_unlock(&lock);
}

void budget_leave(void) {
    assert(thread.depth > 0);
    Budget *budget = thread.current;
    switch_to(thread.outer[--thread.depth]);
    if (!budget)
        return;
    Hold *holds = NULL;
    pthread_mutex_lock(&lock);
    if (--budget->thread_count == 0) {
        holds = budget->holds;
        budget->holds = NULL;
    }
    pthread_mutex_unlock(&lock);
    for (const Hold *hold = holds; hold; hold = hold->next)
        lru_trim(hold->map);
    while (holds) {
        Hold *next = holds->next;
        lru_release(holds->entry);
        free(holds);
        holds = next;
    }
}

Budget *budget_current(void) {
    return thread.current;
}

void budget_cancel(Budget *budget) {
    budget->cancelled = true;
}

bool budget_check(Error *error) {
    if (has_limit(thread.current)) {
        int64_t tick = nanoseconds(CLOCK_MONOTONIC_COARSE);
        if (tick != thread.last_tick)
            charge();
        thread.last_tick = tick;
    }
    bool backed = false;
    for (const Budget *budget = thread.current; budget; budget = budget->parent) {
        if (budget->cancelled && !backed)
            return FAIL(error, ERROR_CANCELLED, "the work was cancelled");
        backed |= budget->backers > 0;
        if (budget->cpu_limit > 0 && (double)budget->cpu_nanoseconds * 1e-9 > budget->cpu_limit)
            return FAIL(error, ERROR_TOO_LARGE, "this needs more than the limit of %g CPU s%s%s",
                        budget->cpu_limit, budget->advice ? "; " : "",
                        budget->advice ? budget->advice : "");
    }
    return true;
}

bool budget_hold(Lru *map, LruEntry *entry, Error *error) {
    Budget *holder = thread.current;
    if (!holder)
        return true;
    pthread_mutex_lock(&lock);
    for (Budget *inner = holder; inner->parent && !inner->holds_apart; inner = inner->parent)
        holder = inner->parent->thread_count ? inner->parent : holder;
    Hold *hold = holder->holds;
    while (hold && hold->entry != entry)
        hold = hold->next;
    if (!hold && (hold = allocate(1, sizeof *hold, error))) {
        *hold = (Hold){map, lru_retain(entry), holder->holds};
        holder->holds = hold;
    }
    pthread_mutex_unlock(&lock);
    return hold != NULL;
}
