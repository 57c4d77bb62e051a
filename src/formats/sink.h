/* Where a large file is written: a descriptor, or else a buffer. One thread at a time. */
#pragma once

#include "base/json.h"

typedef struct Sink {
    int descriptor; /* of an empty file, open for reading and writing; borrowed */
    Buffer *memory; /* if set, used instead: the file follows whatever it held */
    uint64_t size;

    /* If set, asked before the file grows, and may refuse. */
    bool (*may_grow)(struct Sink *sink, uint64_t size, Error *error);

    /* If set, it takes the bytes instead, and the sink can only be appended to. */
    bool (*forward)(struct Sink *sink, const void *bytes, size_t count, Error *error);
} Sink;

/* Counts the bytes, and keeps none. */
Sink measuring_sink(void);

/* A gap before `offset` reads as zeros. */
bool sink_write_at(Sink *sink, uint64_t offset, const void *bytes, size_t count, Error *error);
bool sink_append(Sink *sink, const void *bytes, size_t count, Error *error);
bool sink_append_text(Sink *sink, const char *text, Error *error);

/* Writes an object with a line for each key. It must have keys, and none may need escaping. NULL,
 * as a failed json_pack gives, is reported as a lack of memory. */
bool sink_append_json(Sink *sink, json_t *object, Error *error);

/* The bytes must lie within the file. */
bool sink_read_at(const Sink *sink, uint64_t offset, void *bytes, size_t count, Error *error);

/* Removes the first `count` bytes, by moving the rest down. */
bool sink_drop_front(Sink *sink, uint64_t count, Error *error);
