/* Repeats some work, failing its first allocation, then its second, and so on to its last. ASan
 * reports any crash or leak. */
#pragma once

#include "base/buffer.h"
#include "faults/allocator.h"
#include "support/test.h"

/* Appends the work's result, or returns false with an error. */
typedef bool Attempt(const void *context, Buffer *result, Error *error);

/* Each attempt must blame the system, or else give the very result of an undisturbed one. The
 * sweep is made twice: with one failure, and with every allocation failing from there on. */
void sweep(Faults *steered, const char *name, Attempt *attempt, const void *context);

/* For slow work: fails about `most` of its allocations in each sweep, evenly spread. */
void sweep_some(Faults *steered, const char *name, Attempt *attempt, const void *context,
                long most);

/* The Faults of the processes that this one starts from now on. */
Faults *faults_of_children(void);

size_t open_descriptors(pid_t process);
