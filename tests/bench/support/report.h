/* Results, as Markdown that docs/performance.md can take as it is. They go to standard error,
 * apart from Check's own lines. */
#pragma once

#include "support/test.h"

typedef enum { AT_LEAST, AT_MOST } Bound;

/* One row: the value, its target, met or missed, and the figures behind it. */
PRINTF_LIKE(5)
void report(const char *measure, double value, Bound bound, double target, const char *figures,
            ...);

/* The same for the median of some rounds' ratios, which it sorts. Rounds are short and each takes
 * both sides in turn, so that a change in the machine's speed cancels out. */
void report_rounds(const char *measure, double *ratios, size_t count, Bound bound, double target,
                   const char *figures);

PRINTF_LIKE(1) void report_text(const char *format, ...);

/* The case whose two times, in milliseconds, have the greatest ratio. Start from {0}. */
typedef struct {
    double ratio, ours, other;
    const char *where;
} Worst;

void worst_note(Worst *worst, double ours, double other, const char *where);
void report_worst(const char *measure, const Worst *worst, double most);
