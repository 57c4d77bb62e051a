/* Cuts a plan into pieces, and renders them with the code that serves tiles. */
#pragma once

#include "export/pipeline.h"
#include "export/plan.h"

typedef struct {
    Source source;
    const Plan *plan;
    uint64_t first_tile; /* of a pyramid */
    Grid window;         /* of a region, cut into parts of this size */
    int part_columns, part_rows;
} Pieces;

/* Its source makes this shard's pieces, in the plan's format. */
Pieces pieces_of(const Plan *plan, Control *control);

/* The scene that a piece belongs to, and its window in that. */
Scene pieces_scene(const Pieces *pieces, uint64_t index, Grid *window);
