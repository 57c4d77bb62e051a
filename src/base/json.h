/* JSON text in and out, on top of jansson. */
#pragma once

#include "base/buffer.h"

#include <jansson.h>

/* Wraps jansson's allocator for the whole process, so that json_load survives a lack of memory,
 * which json_loadb mishandles. A program calls it before it starts threads; a library must not. */
void json_guard_allocations(void);

/* False if the guard met a lack of memory; otherwise *value is what json_loadb gives. */
bool json_load(const void *text, size_t size, size_t flags, json_t **value, json_error_t *failure);

/* Parses a user's document in any encoding that text_decode reads. The error gives the line, the
 * column and the likely cause. Returns a new reference. */
json_t *json_read(const void *bytes, size_t size, Error *error);

/* Appends a value with jansson's JSON_ flags. A NULL value, as a failed json_pack leaves, marks the
 * buffer as failed. */
void json_write(Buffer *buffer, const json_t *value, size_t flags);

/* Appends compact JSON that reads back equal, with no more digits than that takes. */
void json_write_exact(Buffer *buffer, const json_t *value);
