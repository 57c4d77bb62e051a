/* Walks JSON text and checks it, without building a tree. That lets a caller edit a large document
 * in no more memory than its text, and leave the rest of it as its author wrote it.
 *
 * The first error sticks in the Error, which must start as {0}, and ends every loop. */
#pragma once

#include "base/error.h"

enum { MAX_JSON_DEPTH = 64 };

typedef struct {
    const char *text, *at; /* into a C string */
    int depth;
    Error *error;
} JsonScan;

/* A string's start. Any character outside printable ASCII is '?'. */
typedef struct {
    char text[64];
} JsonWord;

/* Skips spaces, and gives the next character: NUL at the end and after an error. */
char json_scan_peek(JsonScan *scan);

/* Records an error with the line and column of `at`, unless there is one already. Returns false. */
PRINTF_LIKE(2) bool json_scan_fail(JsonScan *scan, const char *format, ...);

/* For `for (size_t i = 0; json_scan_element(scan, i); i++)`, whose body reads one value. */
bool json_scan_element(JsonScan *scan, size_t index);
bool json_scan_member(JsonScan *scan, size_t index, JsonWord *key);

bool json_scan_string(JsonScan *scan, JsonWord *word);
bool json_scan_number(JsonScan *scan, double *value);
void json_scan_skip(JsonScan *scan);

/* Refuses any further text. True if nothing has gone wrong so far. */
bool json_scan_end(JsonScan *scan);
