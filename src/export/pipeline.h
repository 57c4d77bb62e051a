/* Makes numbered pieces on several threads, and hands them to a writer in order. Memory follows
 * the number of threads, and the result does not. */
#pragma once

#include "formats/writer.h"

/* How an export runs; embedded in the caller's own struct. */
typedef struct Control {
    size_t threads; /* the caller's own among them */
    /* Between small steps, from any of the threads. False ends the export. May be NULL. */
    bool (*checkpoint)(struct Control *control, Error *error);
    /* After each piece, from one thread at a time. May be NULL. */
    void (*progress)(struct Control *control, uint64_t done, uint64_t total);
} Control;

bool control_checkpoint(Control *control, Error *error);

/* The first member of a maker's own struct. */
typedef struct Source {
    /* From any thread. The piece starts empty, and scratch memory is released after it. */
    bool (*make)(const struct Source *source, uint64_t index, Piece *piece, Error *error);
    uint64_t count;
    size_t ahead; /* finished pieces that may wait for the writer, for each thread */
    Control *control;
} Source;

/* The writer may be NULL. It is not finished here. */
bool pipeline_run(const Source *source, Writer *writer, Error *error);
