/* A vertex's position follows from its column and row alone, in whole units, so every mesh that
 * has it puts it in the same place. The even rows of a triangle lattice form a grid, and so do
 * the odd ones, which keeps sampling on the quick path. */
#include "ground/lattice.h"

#include "base/scratch.h"

#include <string.h>

/* sqrt(3)/2 of a step is no whole number of units, and rounding it would add up to half a row
 * across the world. So every RUN_ROWS-th row is placed exactly, and the rows of a run follow at the
 * rounded step, which lets them be sampled as grids. */
enum { RUN_ROWS = 64 };
static const uint64_t HALF_ROOT_THREE = 0xddb3d742c265539e; /* times 2^64 */

static int64_t floor_divide(int64_t value, int64_t divisor) {
    return value / divisor - (value % divisor < 0);
}

static int64_t exact_row_y(int64_t step, int64_t row) {
    return (int64_t)((__int128)(row * step) * HALF_ROOT_THREE >> 64);
}

VertexLattice lattice_of_triangles(int64_t step) {
    return (VertexLattice){LATTICE_TRI, {0, 0}, step, exact_row_y(step, 1)};
}

VertexLattice lattice_of_quads(Position origin, int64_t step_x, int64_t step_y) {
    return (VertexLattice){LATTICE_QUAD, origin, step_x, step_y};
}

Position lattice_position(const VertexLattice *lattice, int64_t column, int64_t row) {
    int64_t x = lattice->origin.x + column * lattice->step_x;
    if (lattice->kind == LATTICE_QUAD)
        return (Position){x, lattice->origin.y + row * lattice->step_y};
    int64_t in_run = row % RUN_ROWS;
    return (Position){x + (row & 1) * (lattice->step_x / 2),
                      exact_row_y(lattice->step_x, row - in_run) + in_run * lattice->step_y};
}

int64_t lattice_row_at(const VertexLattice *lattice, int64_t y) {
    if (lattice->kind == LATTICE_QUAD)
        return floor_divide(y - lattice->origin.y, lattice->step_y);
    int64_t row = (int64_t)((double)y / ((double)lattice->step_x * (sqrt(3) / 2)));
    while (lattice_position(lattice, 0, row).y > y)
        row--;
    while (lattice_position(lattice, 0, row + 1).y <= y)
        row++;
    return row;
}

int64_t lattice_column_at(const VertexLattice *lattice, int64_t row, int64_t x) {
    return floor_divide(x - lattice_position(lattice, 0, row).x, lattice->step_x);
}

/* Between two rows lie parallelograms, each split from south-west to north-east. */
void lattice_triangle_at(const VertexLattice *lattice, Position position, Position corners[3]) {
    int64_t row = lattice_row_at(lattice, position.y), step = lattice->step_x;
    Position north = lattice_position(lattice, 0, row);
    Position south = lattice_position(lattice, lattice->kind == LATTICE_TRI && row & 1, row + 1);
    double down = (double)(position.y - north.y) / (double)(south.y - north.y);
    int64_t along = position.x - north.x - (int64_t)(down * (double)(south.x - north.x));
    int64_t west = floor_divide(along, step) * step;
    bool upper = (double)(along - west) / (double)step + down <= 1;
    corners[0] = (Position){south.x + west, south.y};
    corners[1] = (Position){north.x + west + step, north.y};
    corners[2] =
        upper ? (Position){north.x + west, north.y} : (Position){south.x + west + step, south.y};
}

/* Samples every second row, from the grid's first, into every second row of `heights`. */
static bool sample_alternate_rows(const World *world, const Sampling *sampling, WaterLevel water,
                                  Grid grid, float *heights) {
    ScratchMark mark = scratch_mark();
    Samples samples = samples_on_grid(grid);
    float *packed = scratch_take(samples.count, sizeof *packed, sampling->error);
    bool ok = packed && water_sample(world, sampling, &samples, water, packed);
    size_t columns = (size_t)grid.columns;
    for (size_t row = 0; ok && row < (size_t)grid.rows; row++)
        memcpy(heights + 2 * row * columns, packed + row * columns, columns * sizeof *packed);
    scratch_release(mark);
    return ok;
}

bool lattice_sample(const VertexLattice *lattice, const World *world, const Sampling *sampling,
                    WaterLevel water, const VertexBlock *block, int first, int count,
                    float *heights) {
    Grid grid = {
        .step_x = lattice->step_x, .step_y = 2 * lattice->step_y, .columns = block->columns};
    for (int start = 0, run; start < first + count; start += run) {
        run = (int)MIN(block->rows - start, RUN_ROWS - (block->row + start) % RUN_ROWS);
        if (start < first)
            continue;
        for (int row = start; row < start + MIN(run, 2); row++) {
            grid.origin = lattice_position(lattice, block->column, block->row + row);
            grid.rows = (start + run - row + 1) / 2;
            if (!sample_alternate_rows(world, sampling, water, grid,
                                       heights + (size_t)row * block->columns))
                return false;
        }
    }
    return true;
}
