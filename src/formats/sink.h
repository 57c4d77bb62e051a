/* Where a large file is written: a descriptor, or else a buffer. One thread at a time. */
#pragma once

#include "base/json.h"

typedef struct Sink {
    int descriptor; /* of an empty file, open for reading and writing; borrowed */
    Buffer *memory; /* if set, used instead: the file follows whatever it held */
    uint64_t size;

    /* If set, asked before the file grows, and may refuse. */
    bool (*may_grow)(struct Sink *sink, uint64_t size, Error *error);
} Sink;

/* A gap before `offset` reads as zeros. */
bool sink_write_at(Sink *sink, uint64_t offset, const void *bytes, size_t count, Error *error);
bool sink_append(Sink *sink, const void *bytes, size_t count, Error *error);

/* A line for each key; there must be some, all plain words. NULL, as a failed json_pack gives, is
 * out of memory. */
bool sink_append_json(Sink *sink, json_t *object, Error *error);

/* The bytes must lie within the file. */
bool sink_read_at(const Sink *sink, uint64_t offset, void *bytes, size_t count, Error *error);
