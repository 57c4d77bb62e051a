/* Cuts a plan into pieces, and renders them with the code that serves tiles. */
#pragma once

#include "export/pipeline.h"
#include "export/plan.h"

typedef struct {
    PieceSource source;
    const Plan *plan;
    uint64_t first_tile;         /* of a pyramid */
    int part_columns, part_rows; /* of a region's pieces */
    int overviews; /* smaller copies of a region, which come first, the smallest first */
} Pieces;

/* Its source makes this shard's pieces, in the plan's format. A region must have a stream. */
Pieces pieces_of(const Plan *plan, Control *control);

/* The scene that a piece belongs to, and its window in that. */
Scene pieces_scene(const Pieces *pieces, uint64_t index, Grid *window);

/* A region's raster, without pixels. It paints one sample, to learn what the layer says about them,
 * such as their colours. */
bool pieces_describe_raster(const Plan *plan, Raster *whole, Error *error);

/* How many parts of this size a length is cut into. The last may be shorter. */
uint64_t parts_in(int length, int part);

/* Handles one step of a band, which starts at `column` of it. The caller then releases the scratch
 * memory that it took. */
typedef bool BandStep(void *context, const Grid *step, int column, Error *error);

/* Cuts a band into steps that are nearly square, which keeps a painter's margins and its working
 * memory small. There is a checkpoint before each. */
bool pieces_walk_band(const Pieces *pieces, const Grid *band, BandStep *visit, void *context,
                      Error *error);

/* Copies rows of `size` bytes into a wider picture. */
void paste_rows(void *to, size_t to_stride, const void *from, size_t from_stride, size_t size,
                int rows);
