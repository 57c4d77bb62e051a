/* Samples terrain that is made level by level, where a rectangle of one level (a patch) follows
 * from a slightly larger rectangle of the level above. */
#pragma once

#include "base/lru.h"
#include "terrain/levels/batch.h"

/* Embedded in the caller's own struct. Patches are the caller's, and live in scratch memory. */
typedef struct LevelWalk {
    int top, goal; /* the first level that is made, and the one that is read */
    size_t patch_size;
    int largest_columns, largest_rows; /* of a grid's batch, in samples and in pixels */
    int patch_overhead;                /* a patch costs as much as this many pixels more */

    /* Makes the patch at `level` that leads to `goal_rect`: the pixels of the goal level that the
     * cubic reads. `parent` is one level up and leads to a rectangle that holds it, or is NULL at
     * the top. */
    bool (*step)(const struct LevelWalk *walk, const void *parent, int level, Rect goal_rect,
                 void *patch);

    /* Reads a batch from a patch of the goal level. Its x is wrapped. */
    bool (*read)(const struct LevelWalk *walk, const void *patch, Batch *batch);

    Error *error;

    /* Optional: sets `kept` to a held entry whose value is a patch that
     * leads to `goal_rect`, and `level` to its level. It may leave `kept` NULL. */
    bool (*resume)(const struct LevelWalk *walk, Rect goal_rect, LruEntry **kept, int *level);
} LevelWalk;

/* A grid whose samples are further apart than this many pixels is read as points. Each then needs
 * patches of its own, which is thousands of times the work. */
enum { SPARSEST_GRID = 32 };

static inline bool grid_is_sparse(const Grid *grid, int level) {
    return MAX(grid->step_x, grid->step_y) / SPARSEST_GRID > WORLD_UNITS >> level;
}

/* Hands each sample to `read` in exactly one batch, and checks the budget before each step. */
bool level_walk(const LevelWalk *walk, const Samples *samples);
