/* A loop whose steps idle threads may share. */
#pragma once

#include "base/error.h"

typedef bool ParallelStep(void *context, size_t index, Error *error);

/* Calls `step` once for each index below `count`, in any order and on any thread, and returns when
 * all have ended. For the same result on any number of threads, a step writes only what belongs to
 * its index and reads nothing that another writes. A step should take from 0.1 to 50 ms.
 *
 * Each step runs under the caller's budget, which is checked before it, and scratch memory that it
 * takes is released after it. Once a step fails no more start, and `error` is that step's. */
bool parallel_for(size_t count, ParallelStep *step, void *context, Error *error);
