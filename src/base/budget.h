/* Bounds on running work. A job makes a Budget, and each thread that works for the job enters it.
 * Long loops call budget_check, which finds the budget through the thread, so no function has to
 * pass it on. A thread that has entered none passes every check. */
#pragma once

#include "base/lru.h"

#include <stdatomic.h>

/* Start from {0} and set the first four members as needed. It must outlive its last budget_leave
 * and budget_cancel, and needs no other ending. */
typedef struct Budget {
    double cpu_limit;      /* seconds, over all its threads; 0 for none */
    const char *advice;    /* ends the message of a job over the limit: what to change */
    struct Budget *parent; /* optional: the larger job, whose cancelling and limit apply too */
    bool holds_apart;      /* what it holds is let go when it is left, and not passed to a parent */

    /* How many other jobs wait for this work. While there are any, cancelling a parent does not
     * stop it. */
    atomic_int backers;

    /* Private. */
    atomic_bool cancelled;
    _Atomic int64_t cpu_nanoseconds;
    int thread_count;
    struct Hold *holds;
} Budget;

/* These pair up on one thread, and may nest. Entering NULL lifts all bounds until the leave. */
void budget_enter(Budget *budget);
void budget_leave(void);

/* The budget that this thread entered last, or NULL. */
Budget *budget_current(void);

/* Any thread, or a signal handler, may call it. */
void budget_cancel(Budget *budget);

/* False, with ERROR_CANCELLED or ERROR_TOO_LARGE, once the job must stop. It takes a few
 * nanoseconds, so call it once a row. */
bool budget_check(Error *error);

/* Holds an entry of the map until the last thread leaves the current budget, or its outermost
 * parent that is entered. The map is trimmed just before, so that all it then has over its limit is
 * what this job used. Without a budget it does nothing. */
bool budget_hold(Lru *map, LruEntry *entry, Error *error);
