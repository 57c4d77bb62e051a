/* A loop over the rows of a scene, which an export spreads over its threads. A tile passes NULL for
 * the loop, and its rows are done in one step on the calling thread. */
#pragma once

#include "layers/scene.h"

typedef struct {
    int first, count;
} RowSpan;

/* From any thread. It writes only what belongs to its rows, and reads nothing that another step
 * writes. Scratch memory that it takes is released after it. */
typedef bool RowStep(void *context, RowSpan rows, Error *error);

typedef struct {
    const char *stage; /* its name in a progress bar; static */
    int columns, rows;
    RowStep *step;
    void *context;
} RowTask;

/* The first member of the export's own struct. */
typedef struct RowLoop {
    bool (*run)(const struct RowLoop *loop, const RowTask *task, Error *error);
} RowLoop;

/* Gives each row to one step, and returns when all have ended. */
bool row_loop_run(const RowLoop *loop, const RowTask *task, Error *error);

/* The result of scene_heights, sampled by the loop. */
float *row_loop_heights(const RowLoop *loop, const Scene *scene, const Grid *grid, Error *error);
