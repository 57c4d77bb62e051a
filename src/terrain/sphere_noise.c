/* The Mercator map is conformal, so a square lattice on it is square on the ground too, and smaller
 * by the cosine of the latitude. Each octave therefore has a ladder of lattices, each rung with
 * fewer cells round the world than the last, and a row uses the two rungs whose ground wavelength
 * is nearest to the octave's. Their weights change smoothly with latitude and their squares add up
 * to 1, so the noise is as high everywhere. Ridged and billowed noise is folded after the blend.
 *
 * The ladder cannot reach a pole, nor serve wavelengths near the planet's size. It ends in solid
 * noise: Perlin noise in three dimensions, read on the sphere's surface. That has no special place,
 * but costs several times as much, since it cannot share work along a row. */
#include "terrain/sphere_noise.h"

#include "base/scratch.h"
#include "terrain/kernels/combine.h"
#include "terrain/kernels/perlin.h"
#include "terrain/kernels/sphere_perlin.h"
#include "terrain/portable_math.h"
#include "terrain/sphere.h"

/* Each rung's cells over those of the last whole halving. With three to a halving, slopes stay
 * within 5% of those at the equator. */
static const double RUNG_FACTORS[] = {1, 0.7937005259840998, 0.6299605249474366};
enum { RUNGS_PER_HALVING = COUNT_OF(RUNG_FACTORS), RUNG_COUNT = 32 * RUNGS_PER_HALVING };

/* With fewer cells round the world, the blend from rung to rung would be as steep as the noise. */
enum { FEWEST_CELLS = 64 };

/* Solid noise is smoother than flat noise of the same lattice, so its lattice is finer. */
static const double SOLID_FINENESS = 1.12;

/* The most cells of solid noise along the axis, from the centre to a pole. An octave that would
 * have more is solid only on a small cap, across which that coordinate hardly changes; the limit
 * keeps it exact as a float. */
static const double MOST_AXIS_CELLS = 64;

/* The samples of a zone, and its two lattices' values, stay in the second-level cache. */
enum { ZONE_SAMPLES = 16384 };

/* In place of infinity, as an octave's wavelength over the spacing. */
static const double FULL_DETAIL = 1e20;

typedef struct {
    const Noise *noise;
    uint64_t key;
    double spacing, scale;
    float *lower, *upper; /* room for a zone's values on its rung and on the next */
} SphereNoise;

/* The latitudes of a grid's rows, or of points. */
typedef struct {
    float *sines, *cosines, *lower_weights, *upper_weights;
    uint8_t *rungs;
} Parallels;

static bool take_parallels(Parallels *parallels, size_t count, Error *error) {
    float *values = scratch_take(count, 4 * sizeof(float) + 1, error);
    if (values)
        *parallels = (Parallels){values, values + count, values + 2 * count, values + 3 * count,
                                 (uint8_t *)(values + 4 * count)};
    return values != NULL;
}

static void set_parallel(const Parallels *parallels, size_t index, int64_t y) {
    Latitude parallel = sphere_parallel(y);
    double place = CLAMP(-RUNGS_PER_HALVING * portable_log2(parallel.cosine), 0, RUNG_COUNT - 1);
    double t = place - (int)place, upper = t * t * (3 - 2 * t), lower = 1 - upper;
    double length = sqrt(lower * lower + upper * upper);
    parallels->sines[index] = (float)parallel.sine;
    parallels->cosines[index] = (float)parallel.cosine;
    parallels->lower_weights[index] = (float)(lower / length);
    parallels->upper_weights[index] = (float)(upper / length);
    parallels->rungs[index] = (uint8_t)place;
}

static void set_meridian(float *cosines, float *sines, size_t index, int64_t x) {
    double longitude = sphere_longitude(x);
    cosines[index] = (float)portable_cos(longitude);
    sines[index] = (float)portable_sin(longitude);
}

static uint32_t cells_on_rung(uint32_t cells, int rung) {
    return (uint32_t)rint(
        ldexp(cells * RUNG_FACTORS[rung % RUNGS_PER_HALVING], -(rung / RUNGS_PER_HALVING)));
}

static bool is_solid(uint32_t cells, int rung) {
    return cells_on_rung(cells, rung) < FEWEST_CELLS;
}

/* Writes one octave's noise on one rung, unfolded. The first rung is the flat world's lattice. */
static void sample_rung(const SphereNoise *self, int octave, int rung, const Zone *zone,
                        const Samples *samples, float *out) {
    uint32_t cells = self->noise->cells[octave];
    bool lifted = self->noise->shape != NOISE_PLAIN;
    if (is_solid(cells, rung)) {
        double across = SOLID_FINENESS * cells / (2 * M_PI);
        SolidOctave solid = {hash_combine(~self->key, (uint64_t)octave), (float)across,
                             (float)MIN(across, MOST_AXIS_CELLS), lifted};
        SIMD_CALL(sphere_perlin_solid)(&solid, zone, out);
        return;
    }
    PerlinSum sum;
    sum.octaves[0] =
        perlin_octave(self->key, octave + rung * MAX_OCTAVES, cells_on_rung(cells, rung), 1);
    sum.octave_count = 1;
    sum.form = lifted ? PERLIN_LIFTED : PERLIN_PLAIN;
    sum.gain = 1;
    sum.bias = 0;
    perlin_sample(&sum, samples, out);
}

/* Samples that share a rung. */
static void sample_zone(const SphereNoise *self, int rung, const Zone *zone, const Samples *samples,
                        float *out) {
    const Noise *noise = self->noise;
    float least_cosine = 1;
    for (size_t i = 0; i < (samples->points ? zone->columns : zone->rows); i++)
        least_cosine = MIN(least_cosine, zone->cosines[i]);
    bool folded = noise->shape != NOISE_PLAIN;
    SIMD_CALL(combine_fill)(out, samples->count, 0);
    for (int i = 0; i < noise->octave_count; i++) {
        double wavelength = WORLD_METRES / noise->cells[i];
        ZoneOctave octave = {
            .share = (float)noise->shares[i],
            .samples_per_wave =
                (float)(self->spacing > 0 ? wavelength / self->spacing : FULL_DETAIL),
            .folded = folded,
        };
        if (noise->shares[i] < NEGLIGIBLE_SHARE || octave.samples_per_wave <= least_cosine)
            continue;
        bool blends = !is_solid(noise->cells[i], rung);
        sample_rung(self, i, rung, zone, samples, self->lower);
        if (blends)
            sample_rung(self, i, rung + 1, zone, samples, self->upper);
        SIMD_CALL(sphere_perlin_add)(&octave, zone, self->lower, blends ? self->upper : NULL, out);
    }
    const double gains[] = {M_SQRT1_2, 1, -1}, means[] = {0.5, FOLDED_MEAN, 1 - FOLDED_MEAN};
    SIMD_CALL(combine_scale)
    (out, samples->count, (float)(self->scale * gains[noise->shape]),
     (float)(self->scale * means[noise->shape]));
}

static Zone zone_from(const Parallels *parallels, size_t first, const float *meridians,
                      size_t columns) {
    return (Zone){
        .sines = parallels->sines + first,
        .cosines = parallels->cosines + first,
        .lower_weights = parallels->lower_weights + first,
        .upper_weights = parallels->upper_weights + first,
        .longitude_cosines = meridians,
        .longitude_sines = meridians + columns,
        .rows = 1,
        .columns = columns,
    };
}

static bool sample_grid(const SphereNoise *self, const Grid *grid, int most_rows, float *out,
                        Error *error) {
    size_t columns = (size_t)grid->columns;
    Parallels parallels;
    float *meridians = scratch_take(2 * columns, sizeof *meridians, error);
    if (!meridians || !take_parallels(&parallels, (size_t)grid->rows, error))
        return false;
    for (int row = 0; row < grid->rows; row++)
        set_parallel(&parallels, (size_t)row, grid_position(grid, 0, row).y);
    for (int column = 0; column < grid->columns; column++)
        set_meridian(meridians, meridians + columns, (size_t)column,
                     grid_position(grid, column, 0).x);
    for (int row = 0, rows; row < grid->rows; row += rows) {
        int rung = parallels.rungs[row];
        for (rows = 1;
             rows < MIN(most_rows, grid->rows - row) && parallels.rungs[row + rows] == rung;)
            rows++;
        Zone zone = zone_from(&parallels, (size_t)row, meridians, columns);
        zone.rows = (size_t)rows;
        Samples samples = samples_on_grid(grid_window(grid, 0, row, grid->columns, rows));
        sample_zone(self, rung, &zone, &samples, out + (size_t)row * columns);
    }
    return true;
}

/* Up to ZONE_SAMPLES points. Those of each rung are gathered into a zone. */
static bool sample_points(const SphereNoise *self, const Position *points, size_t count, float *out,
                          Error *error) {
    Parallels all, own;
    Position *gathered = scratch_take(count, sizeof *gathered, error);
    float *values = gathered ? scratch_take(3 * count, sizeof *values, error) : NULL;
    if (!values || !take_parallels(&all, count, error) || !take_parallels(&own, count, error))
        return false;
    size_t sizes[RUNG_COUNT] = {0};
    for (size_t i = 0; i < count; i++) {
        set_parallel(&all, i, points[i].y);
        sizes[all.rungs[i]]++;
    }
    float *meridians = values + count;
    for (int rung = 0; rung < RUNG_COUNT; rung++) {
        size_t size = sizes[rung];
        if (size == 0)
            continue;
        /* The first octave has the fewest cells, so it is the first to be solid. */
        bool has_solid = is_solid(self->noise->cells[0], rung + 1);
        for (size_t i = 0, next = 0; next < size; i++) {
            if (all.rungs[i] != rung)
                continue;
            own.sines[next] = all.sines[i];
            own.cosines[next] = all.cosines[i];
            own.lower_weights[next] = all.lower_weights[i];
            own.upper_weights[next] = all.upper_weights[i];
            if (has_solid)
                set_meridian(meridians, meridians + size, next, points[i].x);
            gathered[next++] = points[i];
        }
        Zone zone = zone_from(&own, 0, meridians, size);
        zone.is_points = true;
        Samples samples = samples_at_points(gathered, size);
        sample_zone(self, rung, &zone, &samples, values);
        for (size_t i = 0, next = 0; next < size; i++)
            if (all.rungs[i] == rung)
                out[i] = values[next++];
    }
    return true;
}

bool sphere_noise_sample(const Noise *noise, uint64_t key, double spacing, double scale,
                         const Samples *samples, float *out, Error *error) {
    size_t room = MAX(ZONE_SAMPLES, samples->points ? 0 : (size_t)samples->grid.columns);
    SphereNoise self = {noise, key, spacing, scale,
                        .lower = scratch_take(2 * room, sizeof(float), error)};
    if (!self.lower)
        return false;
    self.upper = self.lower + room;
    if (!samples->points)
        return sample_grid(&self, &samples->grid, (int)room / samples->grid.columns, out, error);
    bool ok = true;
    for (size_t first = 0; ok && first < samples->count; first += room) {
        ScratchMark mark = scratch_mark();
        ok = sample_points(&self, samples->points + first, MIN(samples->count - first, room),
                           out + first, error);
        scratch_release(mark);
    }
    return ok;
}
