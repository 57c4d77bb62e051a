/* Where a mesh's vertices stand, and which triangles join them. Meshes and the heights on them both
 * come from here, so they agree. */
#pragma once

#include "ground/tiling.h"
#include "ground/water.h"

typedef enum { LATTICE_TRI, LATTICE_QUAD } Lattice;

typedef struct {
    Lattice kind;
    Position origin; /* of vertex (0, 0) */
    int64_t step_x, step_y;
} VertexLattice;

/* Equilateral triangles from the world's north-west corner. Odd rows lie half a step east. */
VertexLattice lattice_of_triangles(int64_t step);

/* Each cell is split from south-west to north-east. */
VertexLattice lattice_of_quads(Position origin, int64_t step_x, int64_t step_y);

Position lattice_position(const VertexLattice *lattice, int64_t column, int64_t row);

/* The last row at or north of `y`, and a row's last column at or west of `x`. */
int64_t lattice_row_at(const VertexLattice *lattice, int64_t y);
int64_t lattice_column_at(const VertexLattice *lattice, int64_t row, int64_t x);

/* The corners of the triangle that holds a position. */
void lattice_triangle_at(const VertexLattice *lattice, Position position, Position corners[3]);

typedef struct {
    int64_t column, row; /* of the north-west vertex */
    int columns, rows;
} VertexBlock;

/* Writes some rows of the heights of a block of a triangle lattice. Rows are sampled in runs, and
 * this takes the runs that start in the `count` rows from `first`. So calls that have each row
 * between them write each height once, and may come from different threads. */
bool lattice_sample(const VertexLattice *lattice, const World *world, const Sampling *sampling,
                    WaterLevel water, const VertexBlock *block, int first, int count,
                    float *heights);
