/* Gradient noise with a quintic fade (Perlin, 2002); docs/terrain.md has the formula.
 *
 * Along one lattice row, Perlin noise is value(x) + slope(x) t, with t the fraction in y. The grid
 * kernel finds value and slope once for each lattice row, and a sample then costs four multiplies
 * and four adds an octave. The point kernel does the same operations in the same order. */
#include "terrain/kernels/perlin.h"

#include "terrain/kernels/positions.h"

/* A block's sums and row weights stay in the first-level cache, and its edges in registers. */
enum { BLOCK_ROWS = 64, BLOCK_VECTORS = LANES == 8 || LANES == 1 ? 2 : 4 };
enum { POINT_VECTORS = 16 };

/* cos((k + 1/2) pi / 16). With two sign bits: 32 directions, none along an axis. */
static const float COSINES[8] = {0.99518473f, 0.95694034f, 0.88192126f, 0.77301045f,
                                 0.63439328f, 0.47139674f, 0.29028468f, 0.09801714f};

/* Unit gradients give at most 1 / sqrt(2), so lifted noise stays within 1. */
static const float MAX_LIFT = 9.0f / 32;

/* Where coordinates fall between two lattice lines. */
typedef struct {
    Uints hash_before, hash_after;
    Floats fraction, fade;
} Span;

/* The noise on a lattice row, and how steeply that row's part of it rises southwards. */
typedef struct {
    Floats value, slope;
} LatticeEdge;

/* What a sample multiplies by: the north edge's value and its slope, then the same for the south.
 */
typedef struct {
    Floats of[4];
} Weights;

/* From here on, coordinates are 64-bit fractions of the world. */
VECTOR_INLINE Coordinates as_fractions(Coordinates units) {
    enum { SPARE_BITS = 64 - WORLD_BITS };
    return (Coordinates){units.high << SPARE_BITS | units.low >> (32 - SPARE_BITS),
                         units.low << SPARE_BITS};
}

VECTOR_INLINE Coordinates grid_coordinates(int64_t origin, int64_t step, int index) {
    return as_fractions(
        coordinates_along((uint64_t)origin + (uint64_t)index * (uint64_t)step, (uint64_t)step));
}

/* One-to-one, so two lines of one axis are the same line if their hashes are equal. */
VECTOR_INLINE Uints hash_line(Uints cell, const PerlinAxis *axis) {
    Uints hash = (cell + axis->key) * 0x9e3779b1u;
    hash = (hash ^ hash >> 16) * 0x7feb352du;
    return hash ^ hash >> 15;
}

VECTOR_INLINE Span locate(Coordinates at, const PerlinAxis *axis) {
    Uints whole = at.high * axis->cells;
    Uints unshifted = whole + uints_multiply_high(at.low, axis->cells);
    Uints fraction = unshifted + axis->offset;
    /* A comparison gives -1 for each carry. */
    Uints cell = uints_multiply_high(at.high, axis->cells) - (Uints)(unshifted < whole) -
                 (Uints)(fraction < unshifted);
    cell &= (Uints)(cell != axis->cells);
    Uints next = (cell + 1) & (Uints)(cell + 1 != axis->cells);
    Floats t = floats_from_ints((Ints)(fraction >> 8)) * 0x1p-24f;
    /* 6t^5 - 15t^4 + 10t^3 about its middle, where rounding errors are a tenth the size. */
    Floats u = t - 0.5f, square = u * u;
    Floats fade = u * (square * (square * 6.0f - 5.0f) + 1.875f) + 0.5f;
    return (Span){hash_line(cell, axis), hash_line(next, axis), t, fade};
}

/* A lattice point's plane along its own row, `distance` cells east of it. Folded noise lifts each
 * plane at random, or every crease would pass through the lattice points and show the grid. */
VECTOR_INLINE LatticeEdge corner(Uints lines, Floats distance, PerlinForm form) {
    Uints hash = lines * 0x846ca68bu;
    hash = (hash ^ hash >> 16) * 0x85ebca6bu;
    Uints direction = hash >> 27;
    Floats x = (Floats)((Uints)floats_lookup8(COSINES, direction) ^ (hash & 0x80000000u));
    Floats y = (Floats)((Uints)floats_lookup8(COSINES, ~direction) ^ (hash << 1 & 0x80000000u));
    Floats value = x * distance;
    if (form != PERLIN_PLAIN)
        value += floats_from_ints((Ints)(hash << 5)) * (MAX_LIFT * 0x1p-31f);
    return (LatticeEdge){value, y};
}

VECTOR_INLINE LatticeEdge edge_along(const Span *x, Uints row_hash, PerlinForm form) {
    LatticeEdge west = corner(x->hash_before ^ row_hash, x->fraction, form);
    LatticeEdge east = corner(x->hash_after ^ row_hash, x->fraction - 1.0f, form);
    return (LatticeEdge){west.value + (east.value - west.value) * x->fade,
                         west.slope + (east.slope - west.slope) * x->fade};
}

VECTOR_INLINE Weights weigh(const Span *y, float amplitude) {
    Floats north = (1.0f - y->fade) * amplitude, south = y->fade * amplitude;
    return (Weights){{north, north * y->fraction, south, south * (y->fraction - 1.0f)}};
}

VECTOR_INLINE Floats blend(LatticeEdge north, LatticeEdge south, Weights weights, PerlinForm form) {
    Floats noise = (north.value * weights.of[0] + north.slope * weights.of[1]) +
                   (south.value * weights.of[2] + south.slope * weights.of[3]);
    return form == PERLIN_FOLDED ? floats_abs(noise) : noise;
}

/* One sample's steps each wait for the last, so every step runs over a batch of vectors. `form`
 * is a constant at each call. */
VECTOR_INLINE void add_octave_at(const PerlinOctave *octave, const Coordinates *east,
                                 const Coordinates *south, int vectors, PerlinForm form,
                                 Floats *totals) {
    Span x[POINT_VECTORS], y[POINT_VECTORS];
    LatticeEdge north_edges[POINT_VECTORS], south_edges[POINT_VECTORS];
    for (int v = 0; v < vectors; v++)
        x[v] = locate(east[v], &octave->x);
    for (int v = 0; v < vectors; v++)
        y[v] = locate(south[v], &octave->y);
    for (int v = 0; v < vectors; v++)
        north_edges[v] = edge_along(&x[v], y[v].hash_before, form);
    for (int v = 0; v < vectors; v++)
        south_edges[v] = edge_along(&x[v], y[v].hash_after, form);
    for (int v = 0; v < vectors; v++)
        totals[v] += blend(north_edges[v], south_edges[v], weigh(&y[v], octave->amplitude), form);
}

void KERNEL(perlin_points)(const PerlinSum *sum, const Position *points, size_t count, float *out) {
    for (size_t first = 0; first < count; first += POINT_VECTORS * LANES) {
        int vectors = (int)MIN((count - first + LANES - 1) / LANES, POINT_VECTORS);
        Coordinates east[POINT_VECTORS], south[POINT_VECTORS];
        Floats totals[POINT_VECTORS];
        for (int v = 0; v < vectors; v++) {
            size_t at = first + (size_t)v * LANES;
            coordinates_load(points + at, count - at, &east[v], &south[v]);
            east[v] = as_fractions(east[v]);
            south[v] = as_fractions(south[v]);
            totals[v] = (Floats){0};
        }
        for (int o = 0; o < sum->octave_count; o++) {
            if (sum->form == PERLIN_FOLDED)
                add_octave_at(&sum->octaves[o], east, south, vectors, PERLIN_FOLDED, totals);
            else if (sum->form == PERLIN_LIFTED)
                add_octave_at(&sum->octaves[o], east, south, vectors, PERLIN_LIFTED, totals);
            else
                add_octave_at(&sum->octaves[o], east, south, vectors, PERLIN_PLAIN, totals);
        }
        for (int v = 0; v < vectors; v++) {
            size_t at = first + (size_t)v * LANES;
            floats_store(out + at, count - at, totals[v] * sum->gain + sum->bias);
        }
    }
}

/* One octave over the rows of a block. */
typedef struct {
    float weights[4][BLOCK_ROWS];
    uint32_t hash_north[BLOCK_ROWS], hash_south[BLOCK_ROWS];
    uint8_t run_end[BLOCK_ROWS]; /* the first later row in another lattice cell */
} OctaveRows;

static void plan_rows(const PerlinSum *sum, const Grid *grid, int first, int count,
                      OctaveRows *plans) {
    for (int row = 0; row < count; row += LANES) {
        Coordinates south = grid_coordinates(grid->origin.y, grid->step_y, first + row);
        for (int o = 0; o < sum->octave_count; o++) {
            Span y = locate(south, &sum->octaves[o].y);
            Weights weights = weigh(&y, sum->octaves[o].amplitude);
            for (int i = 0; i < 4; i++)
                floats_store(&plans[o].weights[i][row], LANES, weights.of[i]);
            memcpy(&plans[o].hash_north[row], &y.hash_before, sizeof(Uints));
            memcpy(&plans[o].hash_south[row], &y.hash_after, sizeof(Uints));
        }
    }
    for (OctaveRows *plan = plans; plan < plans + sum->octave_count; plan++) {
        for (int row = count - 1, end = count; row >= 0; row--) {
            if (row + 1 < count && plan->hash_north[row] != plan->hash_north[row + 1])
                end = row + 1;
            plan->run_end[row] = (uint8_t)end;
        }
    }
}

VECTOR_INLINE void add_octave(const PerlinOctave *octave, const OctaveRows *plan, int rows,
                              const Coordinates *east, int vectors, PerlinForm form,
                              Floats totals[][BLOCK_VECTORS]) {
    Span x[BLOCK_VECTORS];
    LatticeEdge north[BLOCK_VECTORS], south[BLOCK_VECTORS] = {0};
    UNROLLED for (int v = 0; v < vectors; v++) x[v] = locate(east[v], &octave->x);

    for (int row = 0; row < rows;) {
        if (row > 0 && plan->hash_north[row] == plan->hash_south[row - 1]) {
            UNROLLED for (int v = 0; v < vectors; v++) north[v] = south[v];
        } else {
            UNROLLED for (int v = 0; v < vectors; v++) {
                north[v] = edge_along(&x[v], uints_all(plan->hash_north[row]), form);
            }
        }
        UNROLLED for (int v = 0; v < vectors; v++) {
            south[v] = edge_along(&x[v], uints_all(plan->hash_south[row]), form);
        }
        for (int end = plan->run_end[row]; row < end; row++) {
            Weights weights = {
                {floats_all(plan->weights[0][row]), floats_all(plan->weights[1][row]),
                 floats_all(plan->weights[2][row]), floats_all(plan->weights[3][row])}};
            UNROLLED for (int v = 0; v < vectors; v++) {
                totals[row][v] += blend(north[v], south[v], weights, form);
            }
        }
    }
}

/* `vectors` is a constant at each call, so the loops over it unroll. */
VECTOR_INLINE void fill_block(const PerlinSum *sum, const Grid *grid, const OctaveRows *plans,
                              int rows, int column, int vectors, float *out) {
    Floats totals[BLOCK_ROWS][BLOCK_VECTORS];
    Coordinates east[BLOCK_VECTORS];
    memset(totals, 0, (size_t)rows * sizeof totals[0]);
    for (int v = 0; v < vectors; v++)
        east[v] = grid_coordinates(grid->origin.x, grid->step_x, column + v * LANES);

    for (int o = 0; o < sum->octave_count; o++) {
        if (sum->form == PERLIN_FOLDED)
            add_octave(&sum->octaves[o], &plans[o], rows, east, vectors, PERLIN_FOLDED, totals);
        else if (sum->form == PERLIN_LIFTED)
            add_octave(&sum->octaves[o], &plans[o], rows, east, vectors, PERLIN_LIFTED, totals);
        else
            add_octave(&sum->octaves[o], &plans[o], rows, east, vectors, PERLIN_PLAIN, totals);
    }

    size_t columns = (size_t)grid->columns;
    float gain = sum->gain, bias = sum->bias;
    for (int row = 0; row < rows; row++, out += columns) {
        UNROLLED for (int v = 0; v < vectors; v++) {
            size_t at = (size_t)column + (size_t)v * LANES;
            floats_store(out + at, columns - at, totals[row][v] * gain + bias);
        }
    }
}

void KERNEL(perlin_grid)(const PerlinSum *sum, const Grid *grid, float *out) {
    OctaveRows plans[MAX_OCTAVES];
    for (int row = 0; row < grid->rows; row += BLOCK_ROWS) {
        int rows = MIN(BLOCK_ROWS, grid->rows - row), column = 0;
        float *band = out + (size_t)row * (size_t)grid->columns;
        plan_rows(sum, grid, row, rows, plans);
        for (; column + BLOCK_VECTORS * LANES <= grid->columns; column += BLOCK_VECTORS * LANES)
            fill_block(sum, grid, plans, rows, column, BLOCK_VECTORS, band);
        for (; column < grid->columns; column += LANES)
            fill_block(sum, grid, plans, rows, column, 1, band);
    }
}
