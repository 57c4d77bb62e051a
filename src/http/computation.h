/* The simple kind of job: a function that turns one request's arguments and body into the body of
 * its reply, on a worker and under the job's budget. jobs.h has the general kind. */
#pragma once

#include "http/request.h"

typedef struct {
    /* Given. */
    const World *world;    /* NULL on a route without one */
    const void *arguments; /* a copy of the handler's */
    Buffer body;           /* the request's; the function may free it early */

    /* For the function to fill in. */
    Buffer result;
    const char *content_type; /* static; starts as JSON */
    Warnings warnings;        /* starts as the request's own, and replaces them */
} Computation;

/* It need not check `result` for lack of memory. */
typedef bool ComputeFunction(Computation *computation, Error *error);

/* For a Handler to return. The arguments are copied, and must not point into the request, which
 * may end before the function does. */
bool computation_defer(Request *request, ComputeFunction *function, const void *arguments,
                       size_t size);
