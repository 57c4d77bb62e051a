/* Named text values, from a URL's query or a command line. Names match in any letter case. The
 * first error sticks in the Error, which must start as {0}; later reads give their fallback. So a
 * caller reads all its names and then checks once, with params_close. */
#pragma once

#include "base/warnings.h"

enum { MAX_PARAMS = 40 };

typedef struct {
    const char *name, *value; /* borrowed */
} Param;

typedef struct {
    Error *error;
    Warnings warnings; /* about the values, from whoever reads them */
    Param given[MAX_PARAMS];
    size_t count;
    const char *known[MAX_PARAMS + 1]; /* every name asked for */
    size_t known_count;
} Params;

/* Refuses too many, and a name given twice with different values. */
bool params_add(Params *params, const char *name, const char *value);

/* Refuses names that nobody asked for. True if nothing has gone wrong so far. */
bool params_close(Params *params);

/* Records 'name=value is not allowed: <the rest>', unless there is an error already. */
PRINTF_LIKE(3) void params_reject(Params *params, const char *name, const char *format, ...);

/* warn_or_refuse, unless there is an error already. */
PRINTF_LIKE(3) void params_doubt(Params *params, bool strict, const char *format, ...);

/* NULL where absent. */
const char *params_text(Params *params, const char *name);

/* Each gives the fallback where the name is absent. Limits are inclusive. */
int64_t params_integer(Params *params, const char *name, int64_t fallback, int64_t low,
                       int64_t high);
double params_number(Params *params, const char *name, double fallback, double low, double high);
/* The position of the value in a NULL-terminated list. */
int params_choice(Params *params, const char *name, int fallback, const char *const *choices);
bool params_switch(Params *params, const char *name); /* "true" or "false", which is the default */

/* The text of `seed`, or NULL. Any text is a seed, so one that seems a slip is doubted. */
const char *params_seed(Params *params, bool strict);

/* True if the value is `count` numbers between commas. `form`, such as "LOW,HIGH", is for errors.
 */
bool params_numbers(Params *params, const char *name, double *values, size_t count,
                    const char *form);
