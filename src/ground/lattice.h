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

/* The heights of a block of vertices of a triangle lattice, row by row, in scratch memory; NULL on
 * failure. */
float *lattice_heights(const VertexLattice *lattice, const World *world, const Sampling *sampling,
                       WaterLevel water, int64_t column, int64_t row, int columns, int rows);
