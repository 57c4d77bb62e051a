/* A loop whose steps idle threads may share. */
#pragma once

#include "base/budget.h"

#include <sys/queue.h>

typedef bool ParallelStep(void *context, size_t index, Error *error);

/* Calls `step` once for each index below `count`, in any order and on any thread, and returns when
 * all have ended. For the same result on any number of threads, a step writes only what belongs to
 * its index and reads nothing that another writes. A step should take from 0.1 to 50 ms.
 *
 * Each step runs under the caller's budget, which is checked before it, and scratch memory that it
 * takes is released after it. Once a step fails no more start, and `error` is that step's. */
bool parallel_for(size_t count, ParallelStep *step, void *context, Error *error);

/* For threads that have nothing to do: takes one step of a running loop, and is false if there is
 * none. `within` limits it to loops under that budget; NULL allows any. */
bool parallel_help(const Budget *within);

/* Embedded in the struct of whoever has such threads. */
typedef struct ParallelListener {
    /* Called as a loop opens, under this file's lock. So whoever holds a lock that it takes may
     * call no function of this file. */
    void (*wake)(struct ParallelListener *listener);
    LIST_ENTRY(ParallelListener) in_list;
} ParallelListener;

void parallel_listen(ParallelListener *listener);
void parallel_unlisten(ParallelListener *listener);
