/* Random values on a square lattice, smoothed with a cubic B-spline each way. That spline is close
 * to a Gaussian, the one kernel that is both separable and round. So this noise costs no more than
 * Perlin's, and lacks its streaks along the axes, which show once fine octaves are as strong as
 * coarse ones.
 *
 * A grid smooths each lattice row along x once, and a sample then blends four of those. Points do
 * the same operations in the same order. */
#include "terrain/cover/kernels/spline_noise.h"

#include "terrain/cover/kernels/cells.h"

enum { TAPS = 4, BLOCK_ROWS = 64 };

/* The four lattice lines round a coordinate. */
typedef struct {
    Uints hashes[TAPS];
    Floats weights[TAPS];
} SplineTaps;

VECTOR_INLINE SplineTaps taps_at(Coordinates at, uint32_t cells, uint32_t key, float amplitude) {
    Cell cell = cell_at((Coordinates){at.high + key, at.low}, cells);
    Floats t = cell.within, u = 1.0f - t;
    SplineTaps taps = {.weights = {u * u * u * (1 / 6.0f), t * t * (t * 0.5f - 1.0f) + 2 / 3.0f,
                                   u * u * (u * 0.5f - 1.0f) + 2 / 3.0f, t * t * t * (1 / 6.0f)}};
    UNROLLED for (int i = 0; i < TAPS; i++) {
        /* One-to-one, so that equal hashes mean the same line. */
        Uints hash = (cell.number + key) * 0x9e3779b1u;
        hash = (hash ^ hash >> 16) * 0x7feb352du;
        taps.hashes[i] = hash ^ hash >> 15;
        taps.weights[i] *= amplitude;
        cell.number = cell_after(cell.number, cells);
    }
    return taps;
}

VECTOR_INLINE SplineTaps taps_east(const SplineOctave *octave, Coordinates x) {
    return taps_at(x, octave->cells, octave->key_x, 0x1p-31f);
}

VECTOR_INLINE SplineTaps taps_south(const SplineOctave *octave, Coordinates y) {
    return taps_at(y, octave->cells, octave->key_y, octave->amplitude);
}

VECTOR_INLINE Floats blend(const Floats values[TAPS], const Floats weights[TAPS]) {
    return (values[0] * weights[0] + values[1] * weights[1]) +
           (values[2] * weights[2] + values[3] * weights[3]);
}

VECTOR_INLINE Floats along_row(const SplineTaps *x, Uints row_hash) {
    Floats values[TAPS];
    UNROLLED for (int i = 0; i < TAPS; i++) values[i] =
        floats_from_ints((Ints)((x->hashes[i] ^ row_hash) * 0x846ca68bu));
    return blend(values, x->weights);
}

static void sample_points(const SplineNoise *noise, const Position *points, size_t count,
                          float *out) {
    for (size_t i = 0; i < count; i += LANES) {
        Coordinates east, south;
        coordinates_load(points + i, count - i, &east, &south);
        Floats total = {0}, rows[TAPS];
        for (int o = 0; o < noise->octave_count; o++) {
            SplineTaps x = taps_east(&noise->octaves[o], fractions_of(east));
            SplineTaps y = taps_south(&noise->octaves[o], fractions_of(south));
            UNROLLED for (int k = 0; k < TAPS; k++) rows[k] = along_row(&x, y.hashes[k]);
            total += blend(rows, y.weights);
        }
        floats_store(out + i, count - i, total);
    }
}

/* One octave's taps for each row of a block. */
typedef struct {
    uint32_t hashes[TAPS][BLOCK_ROWS];
    float weights[TAPS][BLOCK_ROWS];
} RowTaps;

static void plan_rows(const SplineOctave *octave, const Grid *grid, int top, int count,
                      RowTaps *plan) {
    for (int row = 0; row < count; row += LANES) {
        SplineTaps y = taps_south(
            octave, fractions_along(grid->origin.y, grid->step_y, (size_t)top + (size_t)row));
        UNROLLED for (int k = 0; k < TAPS; k++) {
            memcpy(&plan->hashes[k][row], &y.hashes[k], sizeof(Uints));
            memcpy(&plan->weights[k][row], &y.weights[k], sizeof(Floats));
        }
    }
}

VECTOR_INLINE void add_octave(const SplineTaps *x, const RowTaps *plan, int count, Floats *totals) {
    Floats rows[TAPS] = {0}, weights[TAPS];
    for (int row = 0; row < count;) {
        uint32_t first = plan->hashes[0][row];
        bool is_next = row > 0 && first == plan->hashes[1][row - 1];
        UNROLLED for (int k = 0; k < TAPS; k++) rows[k] =
            is_next && k < TAPS - 1 ? rows[(k + 1) % TAPS]
                                    : along_row(x, uints_all(plan->hashes[k][row]));
        do {
            UNROLLED for (int k = 0; k < TAPS; k++) weights[k] = floats_all(plan->weights[k][row]);
            totals[row] += blend(rows, weights);
        } while (++row < count && plan->hashes[0][row] == first);
    }
}

static void sample_block(const SplineNoise *noise, const Grid *grid, int top, int count,
                         float *out) {
    RowTaps plans[MAX_SPLINE_OCTAVES];
    for (int o = 0; o < noise->octave_count; o++)
        plan_rows(&noise->octaves[o], grid, top, count, &plans[o]);
    size_t columns = (size_t)grid->columns;
    for (size_t i = 0; i < columns; i += LANES) {
        Floats totals[BLOCK_ROWS] = {0};
        Coordinates east = fractions_along(grid->origin.x, grid->step_x, i);
        for (int o = 0; o < noise->octave_count; o++) {
            SplineTaps x = taps_east(&noise->octaves[o], east);
            add_octave(&x, &plans[o], count, totals);
        }
        for (int row = 0; row < count; row++)
            floats_store(out + (size_t)(top + row) * columns + i, columns - i, totals[row]);
    }
}

void KERNEL(spline_noise)(const SplineNoise *noise, const Samples *samples, float *out) {
    if (samples->points) {
        sample_points(noise, samples->points, samples->count, out);
        return;
    }
    for (int top = 0; top < samples->grid.rows; top += BLOCK_ROWS)
        sample_block(noise, &samples->grid, top, MIN(BLOCK_ROWS, samples->grid.rows - top), out);
}
