/* Notes on input that was accepted but is probably a slip. The daemon sends them as X-Warning
 * headers and as `warnings` in JSON replies, and the command line prints them. Start from {0};
 * there is nothing to free. */
#pragma once

#include "base/error.h"

/* Small enough that all of them fit a proxy's 4 KB buffer for a reply's headers. */
enum { MAX_WARNINGS = 6, WARNING_SIZE = 320 };

typedef struct {
    char messages[MAX_WARNINGS][WARNING_SIZE]; /* each one line of printable ASCII */
    size_t count;
} Warnings;

/* Leaves out a repeat. Once the list is full, its last message says that there are more. Other
 * characters than printable ASCII are written as \xNN, so that a message can be a header. */
PRINTF_LIKE(2) void warnings_add(Warnings *warnings, const char *format, ...);

void warnings_add_all(Warnings *warnings, const Warnings *more);

/* For input with two readings. A flat world keeps the released reading and warns. A sphere world
 * is `strict`: the same message becomes ERROR_INVALID, and the result is false. So the message
 * must name the cause and the remedy, and not say what was done. */
PRINTF_LIKE(4)
bool warn_or_refuse(Warnings *warnings, bool strict, Error *error, const char *format, ...);

/* Writes "reliefd: warning: CONTEXT: MESSAGE" lines to standard error. `context` may be NULL. */
void warnings_print(const Warnings *warnings, const char *context);
