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
    const char *stage; /* what `progress` is counting; static, and set by the export */
} Control;

/* Also checks the thread's budget. */
bool control_checkpoint(Control *control, Error *error);

/* Tells of progress that is made outside a pipeline. */
void control_report(Control *control, const char *stage, uint64_t done, uint64_t total);

/* The first member of a maker's own struct. */
typedef struct PieceSource {
    /* From any thread. The piece starts empty, and scratch memory is released after it. */
    bool (*make)(const struct PieceSource *source, uint64_t index, Piece *piece, Error *error);
    uint64_t count;
    size_t ahead; /* finished pieces that may wait for the writer, for each thread */
    Control *control;
} PieceSource;

/* The writer may be NULL. It is not finished here. Every thread works under the caller's budget. */
bool pipeline_run(const PieceSource *source, Writer *writer, Error *error);

/* The same, and it finishes and destroys the writer. NULL is one that could not be opened. */
bool pipeline_write(const PieceSource *source, Writer *writer, Error *error);
