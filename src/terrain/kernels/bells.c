/* On a grid, each bell is drawn over the samples that it reaches. In a list of points, each vector
 * of points looks for its bells. */
#include "terrain/kernels/bells.h"

#include "terrain/coverage.h"
#include "terrain/kernels/bell_shape.h"
#include "terrain/kernels/positions.h"

#include <stdlib.h>

enum { BLOCK_COLUMNS = 256 };

/* A coordinate in each lane, in steps. */
typedef struct {
    Ints whole;
    Floats fraction;
} Steps;

VECTOR_INLINE Steps steps_all(int64_t coordinate) {
    return (Steps){whole_steps(coordinate) + (Ints){0}, floats_all(step_fraction(coordinate))};
}

VECTOR_INLINE Steps steps_of(Coordinates units) {
    _Static_assert(STEP_BITS == 32, "the high half is the whole steps");
    return (Steps){(Ints)units.high, floats_from_ints((Ints)(units.low >> 8)) * 0x1p-24f};
}

VECTOR_INLINE Steps steps_along(int64_t first, int64_t step) {
    return steps_of(coordinates_along((uint64_t)first, (uint64_t)step));
}

VECTOR_INLINE void load_steps(const Samples *samples, size_t first, Steps *x, Steps *y) {
    Coordinates east, south;
    Position of_grid[LANES];
    size_t count = MIN(samples->count - first, LANES);
    for (size_t lane = 0; !samples->points && lane < count; lane++)
        of_grid[lane] = samples_position(samples, first + lane);
    coordinates_load(samples->points ? samples->points + first : of_grid, count, &east, &south);
    east.high &= WORLD_STEPS - 1;
    *x = steps_of(east);
    *y = steps_of(south);
}

/* The short way round the world. */
VECTOR_INLINE Ints wrapped_steps(Uints difference) {
    enum { SPARE_BITS = 64 - WORLD_BITS };
    return (Ints)(difference << SPARE_BITS) >> SPARE_BITS;
}

VECTOR_INLINE Floats east_squared(Steps at, Steps center) {
    Floats east = floats_from_ints(wrapped_steps((Uints)at.whole - (Uints)center.whole)) +
                  (at.fraction - center.fraction);
    return east * east;
}

VECTOR_INLINE Floats south_squared(Steps at, Steps center) {
    Floats south = floats_from_ints((Ints)((Uints)at.whole - (Uints)center.whole)) +
                   (at.fraction - center.fraction);
    return south * south;
}

VECTOR_INLINE Shapes shapes_all(const Bell *bell) {
    return (Shapes){floats_all(bell->height), floats_all(bell->scale),
                    floats_all(bell->half_exponent), floats_all(bell->offset),
                    floats_all(bell->reach_squared)};
}

static bool is_gaussian(const Bell *bell) {
    return bell->half_exponent == 1 && bell->offset == 0;
}

/* A bell over up to BLOCK_COLUMNS columns. */
typedef struct {
    Floats east[BLOCK_COLUMNS / LANES], east_factors[BLOCK_COLUMNS / LANES];
    int columns;
    size_t stride;
} BellBlock;

/* Up to BATCH rows. Only a Gaussian has factors. */
VECTOR_INLINE void draw_rows(const Shapes *shapes, const BellBlock *block, const float *south,
                             const float *south_factors, bool gaussian, int rows, float *out) {
    float nearest = MIN(MIN(south[0], south[1]), MIN(south[2], south[3]));
    const size_t columns = (size_t)block->columns, stride = block->stride;
    for (size_t column = 0, i = 0; column < columns; column += LANES, i++) {
        if (!gaussian && !ints_any(block->east[i] + nearest <= shapes->reach_squared))
            continue;
        Floats values[BATCH];
        EACH(v, BATCH) values[v] = block->east[i] + south[v];
        if (gaussian) {
            EACH(v, BATCH) {
                Floats heights = block->east_factors[i] * south_factors[v];
                values[v] = within_reach(shapes, values[v], heights);
            }
        } else {
            shape_each(shapes, values, BATCH);
        }
        EACH(v, BATCH) {
            float *at = out + v * stride + column;
            if (v < rows)
                floats_store(at, columns - column, floats_load(at, columns - column) + values[v]);
        }
    }
}

/* `gaussian` is a constant at each call. */
VECTOR_INLINE void draw_block(const Bell *bell, bool gaussian, const Grid *grid, Run columns,
                              Run rows, float *out) {
    enum { ROWS_AT_ONCE = MAX(LANES, BATCH) };
    const Shapes shapes = shapes_all(bell);
    BellBlock block;
    block.columns = columns.end - columns.first;
    block.stride = (size_t)grid->columns;
    for (int i = 0; i * LANES < block.columns; i++) {
        Steps x = steps_along(grid_position(grid, columns.first + i * LANES, 0).x, grid->step_x);
        block.east[i] = east_squared(x, steps_all(bell->center.x));
        if (gaussian)
            block.east_factors[i] = gaussian_factor(&shapes, block.east[i]);
    }
    for (int row = rows.first; row < rows.end; row += ROWS_AT_ONCE) {
        float south[ROWS_AT_ONCE], factors[ROWS_AT_ONCE];
        for (int i = 0; i < ROWS_AT_ONCE; i += LANES) {
            Steps y =
                steps_along(grid_position(grid, 0, MIN(row + i, rows.end - 1)).y, grid->step_y);
            Floats squared = south_squared(y, steps_all(bell->center.y));
            floats_store(south + i, LANES, squared);
            if (gaussian)
                floats_store(factors + i, LANES, gaussian_factor(&shapes, squared) * shapes.height);
        }
        for (int i = 0; i < MIN(ROWS_AT_ONCE, rows.end - row); i += BATCH)
            draw_rows(&shapes, &block, south + i, factors + i, gaussian, rows.end - row - i,
                      out + (size_t)(row + i) * block.stride + columns.first);
    }
}

/* Over the columns from `west` to `east`, which must hold no position twice. */
static void draw_bell(const Bell *bell, bool gaussian, const Grid *grid, int64_t west, int64_t east,
                      float *out) {
    int64_t reach = (int64_t)bell_reach(bell) << STEP_BITS;
    Run columns = columns_between(grid, west, east);
    Run rows = rows_between(grid, bell->center.y - reach, bell->center.y + reach);
    for (int first = columns.first; first < columns.end && rows.first < rows.end;
         first += BLOCK_COLUMNS) {
        Run part = {first, MIN(first + BLOCK_COLUMNS, columns.end)};
        if (gaussian)
            draw_block(bell, true, grid, part, rows, out);
        else
            draw_block(bell, false, grid, part, rows, out);
    }
}

/* The box to visit once `box` and all that it holds are done with; 0 at the end. */
static size_t box_after(size_t box) {
    box >>= __builtin_ctzll(~(unsigned long long)box);
    return box ? box + 1 : 0;
}

static void listed_on_grid(const BellTree *tree, const Grid *grid, float *out) {
    Position last = grid_last(grid);
    int64_t half_width = (last.x - grid->origin.x) / 2, half_height = (last.y - grid->origin.y) / 2;
    Position middle = {grid->origin.x + half_width, grid->origin.y + half_height};
    for (size_t at = 1; at;) {
        const BellBox *box = &tree->boxes[at];
        int64_t east = wrapped_offset(middle.x, (int64_t)box->x << STEP_BITS);
        bool meets = box->half_width >= 0 &&
                     whole_steps(llabs(east) - half_width) <= box->half_width &&
                     llabs((int64_t)whole_steps(middle.y) - box->y) - whole_steps(half_height) <=
                         box->half_height;
        if (meets && at >= tree->leaf_count) {
            const Bell *bell = &tree->bells[at - tree->leaf_count];
            int64_t reach = (int64_t)MIN(bell_reach(bell), WORLD_STEPS / 2) << STEP_BITS;
            for (int64_t west = first_copy(grid, bell->center.x - reach); west <= last.x;
                 west += WORLD_UNITS)
                draw_bell(bell, is_gaussian(bell), grid, west, west + 2 * reach - 1, out);
        }
        at = meets && at < tree->leaf_count ? 2 * at : box_after(at);
    }
}

VECTOR_INLINE Floats listed_at(const BellTree *tree, Steps x, Steps y, Floats total) {
    for (size_t at = 1; at;) {
        const BellBox *box = &tree->boxes[at];
        Ints east = wrapped_steps((Uints)x.whole - (uint32_t)box->x), south = y.whole - box->y;
        bool meets = ints_any((east <= box->half_width) & (east >= -box->half_width) &
                              (south <= box->half_height) & (south >= -box->half_height));
        if (meets && at >= tree->leaf_count) {
            const Bell *bell = &tree->bells[at - tree->leaf_count];
            Shapes shapes = shapes_all(bell);
            total +=
                shape_at(&shapes, is_gaussian(bell), east_squared(x, steps_all(bell->center.x)),
                         south_squared(y, steps_all(bell->center.y)));
        }
        at = meets && at < tree->leaf_count ? 2 * at : box_after(at);
    }
    return total;
}

void KERNEL(bells_add_listed)(const BellTree *tree, const Samples *samples, float *out) {
    if (!samples->points) {
        listed_on_grid(tree, &samples->grid, out);
        return;
    }
    for (size_t i = 0; i < samples->count; i += LANES) {
        Steps x, y;
        load_steps(samples, i, &x, &y);
        size_t left = samples->count - i;
        floats_store(out + i, left, listed_at(tree, x, y, floats_load(out + i, left)));
    }
}

/* A scatter as one seed and one spacing see it. */
typedef struct {
    BellScatter scatter;
    uint64_t key;
    int64_t cell_units;
    bool gaussian;
} Lattice;

/* Rows are counted from this far north of the world, so that no position has a negative one. */
enum { WORLDS_NORTH = 4 };

VECTOR_INLINE Uints mix(Uints hash) {
    hash = (hash ^ hash >> 16) * 0x7feb352du;
    hash = (hash ^ hash >> 15) * 0x846ca68bu;
    return hash ^ hash >> 16;
}

VECTOR_INLINE Uints column_of(const Lattice *lattice, Ints x) {
    return uints_multiply_high((Uints)x << (64 - WORLD_BITS), lattice->scatter.cells);
}

VECTOR_INLINE Uints row_of(const Lattice *lattice, Ints y) {
    return uints_multiply_high((Uints)y + WORLDS_NORTH * WORLD_STEPS,
                               lattice->scatter.cells << (64 - WORLD_BITS));
}

/* The place of a cell's bell along one axis, from the 16 low bits of `random`. */
VECTOR_INLINE Ints place_in(const Lattice *lattice, Uints cell, Uints random) {
    uint32_t whole = (uint32_t)whole_steps(lattice->cell_units);
    return (Ints)(cell * whole + uints_multiply_high(cell, (uint32_t)lattice->cell_units) +
                  uints_multiply_high(random << 16, whole));
}

/* The centres of the bells in these cells. Returns the hash from which their shapes are drawn. */
VECTOR_INLINE Uints draw_centers(const Lattice *lattice, Uints column, Uints row, Steps *x,
                                 Steps *y) {
    Uints hash = mix(mix(row + (uint32_t)lattice->key) + (column ^ (uint32_t)(lattice->key >> 32)));
    *x = (Steps){.whole = place_in(lattice, column, hash)};
    *y = (Steps){.whole = place_in(lattice, row, hash >> 16) - WORLDS_NORTH * WORLD_STEPS};
    return hash;
}

VECTOR_INLINE Floats draw_from(BellRange range, Uints random) {
    return (floats_from_ints((Ints)(random & 0xffff)) + 0.5f) * (range.width * 0x1p-16f) +
           range.low;
}

VECTOR_INLINE Shapes draw_shapes(const Lattice *lattice, Uints hash) {
    const BellScatter *scatter = &lattice->scatter;
    Uints first = mix(hash + 0x9e3779b9u), second = mix(hash + 0x3c6ef372u);
    Floats radius = draw_from(scatter->radius, first >> 16);
    Floats log_base = floats_log2(draw_from(scatter->base, second));
    Shapes shapes = {.height = draw_from(scatter->height, first),
                     .half_exponent = draw_from(scatter->exponent, second >> 16) * 0.5f};
    if (lattice->gaussian) {
        shapes.scale = log_base / (radius * radius);
        shapes.reach_squared = scatter->last_u / shapes.scale;
    } else {
        shapes.scale = 1.0f / (radius * radius);
        shapes.offset = floats_log2(log_base);
        Floats power =
            (floats_log2(floats_all(scatter->last_u)) - shapes.offset) / shapes.half_exponent;
        shapes.reach_squared = floats_exp2(floats_clamp(power, -60, 70)) * (radius * radius);
    }
    shapes.reach_squared = floats_min(shapes.reach_squared, floats_all(scatter->reach_squared));
    return shapes;
}

VECTOR_INLINE Floats scattered_at(const Lattice *lattice, Steps x, Steps y, Floats total) {
    const BellScatter *scatter = &lattice->scatter;
    Uints own_column = column_of(lattice, x.whole), own_row = row_of(lattice, y.whole);
    for (int south = -scatter->ring; south <= scatter->ring; south++) {
        for (int east = -scatter->ring; east <= scatter->ring; east++) {
            Uints column = own_column + (uint32_t)(east < 0 ? east + (int)scatter->cells : east);
            column -= (Uints)(column >= scatter->cells) & scatter->cells;
            Steps center_x, center_y;
            Uints hash =
                draw_centers(lattice, column, own_row + (uint32_t)south, &center_x, &center_y);
            Floats across = east_squared(x, center_x), down = south_squared(y, center_y);
            if (!ints_any(across + down <= scatter->reach_squared))
                continue;
            Shapes shapes = draw_shapes(lattice, hash);
            total += shape_at(&shapes, lattice->gaussian, across, down);
        }
    }
    return total;
}

/* Columns count on from one copy of the world to the next, and `row` is in every lane. */
static void draw_cells(const Lattice *lattice, const Grid *grid, int64_t first, int count,
                       Uints row, float *out) {
    int64_t cells = lattice->scatter.cells, world = (first + 8 * cells) / cells - 8;
    Uints column = (Uints)ints_sequence() + (uint32_t)(first - world * cells);
    Steps x, y;
    Shapes shapes = draw_shapes(lattice, draw_centers(lattice, column, row, &x, &y));
    for (int lane = 0; lane < count; lane++) {
        Bell bell = {{((int64_t)x.whole[lane] << STEP_BITS) + world * WORLD_UNITS,
                      y.whole[lane] * ((int64_t)1 << STEP_BITS)},
                     shapes.height[lane],
                     shapes.scale[lane],
                     shapes.half_exponent[lane],
                     shapes.offset[lane],
                     shapes.reach_squared[lane]};
        int64_t reach = (int64_t)bell_reach(&bell) << STEP_BITS;
        draw_bell(&bell, lattice->gaussian, grid, bell.center.x - reach, bell.center.x + reach,
                  out);
    }
}

static int64_t unwrapped_column(const Lattice *lattice, int64_t x) {
    return (x >> WORLD_BITS) * lattice->scatter.cells + column_of(lattice, steps_all(x).whole)[0];
}

/* False, with nothing drawn, where the grid is so sparse that most bells would fall through it. */
static bool scattered_on_grid(const Lattice *lattice, const Grid *grid, float *out) {
    int64_t ring = lattice->scatter.ring, cells = lattice->scatter.cells;
    Position last = grid_last(grid);
    int64_t west = unwrapped_column(lattice, grid->origin.x) - ring;
    int64_t east = unwrapped_column(lattice, last.x) + ring;
    int64_t north = row_of(lattice, steps_all(grid->origin.y).whole)[0] - ring;
    int64_t south = row_of(lattice, steps_all(last.y).whole)[0] + ring;
    int64_t covered = (east + 1 - west - 2 * ring) * (south + 1 - north - 2 * ring);
    if (covered > (int64_t)grid_count(grid) / 4)
        return false;
    for (int64_t row = north; row <= south; row++) {
        for (int64_t column = west; column <= east;) {
            int64_t to_world_edge = cells - (column + 8 * cells) % cells;
            int count = (int)MIN(MIN(east + 1 - column, to_world_edge), LANES);
            draw_cells(lattice, grid, column, count, uints_all((uint32_t)row), out);
            column += count;
        }
    }
    return true;
}

void KERNEL(bells_add_scattered)(const BellScatter *scatter, uint64_t key, float weight,
                                 const Samples *samples, float *out) {
    Lattice lattice = {*scatter, key, WORLD_UNITS / scatter->cells,
                       scatter->exponent.low == 2 && scatter->exponent.width == 0};
    lattice.scatter.height.low *= weight;
    lattice.scatter.height.width *= weight;
    if (!samples->points && scattered_on_grid(&lattice, &samples->grid, out))
        return;
    for (size_t i = 0; i < samples->count; i += LANES) {
        Steps x, y;
        load_steps(samples, i, &x, &y);
        size_t left = samples->count - i;
        floats_store(out + i, left, scattered_at(&lattice, x, y, floats_load(out + i, left)));
    }
}

/* Halving the angle twice brings its haversine under 0.15, where a short series gives its square.
 */
VECTOR_INLINE Floats squared_arc_steps(Floats haversine) {
    static const float TERMS[] = {128.0f / 1575, 4.0f / 35, 8.0f / 45, 1.0f / 3, 1};
    const float radius = (float)(WORLD_STEPS / (2 * M_PI));
    haversine = floats_min(haversine, floats_all(1));
    UNROLLED for (int i = 0; i < 2; i++) haversine /= 2.0f + 2.0f * floats_sqrt(1.0f - haversine);
    Floats series = floats_all(128.0f / 2079);
    EACH(term, (int)COUNT_OF(TERMS)) series = series * haversine + TERMS[term];
    return series * haversine * (64 * radius * radius);
}

void KERNEL(bells_add_on_sphere)(const Bell *bell, float base, float factor, const float *terms,
                                 size_t count, float *out) {
    const Shapes shapes = shapes_all(bell);
    for (size_t i = 0; i < count; i += LANES) {
        Floats value = squared_arc_steps(base + factor * floats_load(terms + i, count - i));
        if (!ints_any(value <= shapes.reach_squared))
            continue;
        shape_each(&shapes, &value, 1);
        floats_store(out + i, count - i, floats_load(out + i, count - i) + value);
    }
}
