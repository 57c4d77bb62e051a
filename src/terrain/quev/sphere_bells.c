/* The haversine of the angle between two places is a term of their latitudes, plus a term of their
 * longitudes times the latitudes' cosines. So on a grid, a bell costs one term a row and one a
 * column. Points are taken in runs that lie close together, with the same terms for each point.
 *
 * Every path adds the bells of a sample in one order, and a bell that does not reach a sample adds
 * exactly 0, so all give the same bits. */
#include "terrain/quev/sphere_bells.h"

#include "base/budget.h"
#include "base/hash.h"
#include "base/scratch.h"
#include "terrain/coverage.h"
#include "terrain/portable_math.h"
#include "terrain/sphere.h"

#include <inttypes.h>

enum { LONGEST_RUN = 256 }; /* of points */

/* A run of points is halved while it meets this many times the cells of a scatter that one point
 * does, or is this many times as wide as the reach of the smallest listed bell. */
enum { RUN_SPREAD = 3 };

/* A grid with fewer samples than this for each cell is quicker to take as points. */
enum { SAMPLES_PER_CELL = 4 };

typedef struct {
    double cosine, sine;
} Meridian;

/* Samples that bells are drawn on. A point has a parallel and a meridian of its own. */
typedef struct {
    Samples samples;
    Position north_west, south_east;
    Latitude *parallels;
    Meridian *meridians;
    float *terms; /* room for one a meridian */
    float *out;
} BellCanvas;

static Meridian meridian_of(int64_t x) {
    double longitude = sphere_longitude(x);
    return (Meridian){portable_cos(longitude), portable_sin(longitude)};
}

/* The haversine of the angle between two directions in a plane. */
static float haversine(double cosine_difference, double sine_difference) {
    return (float)((cosine_difference * cosine_difference + sine_difference * sine_difference) / 4);
}

static BellCanvas canvas_around(Samples samples, float *out) {
    BellCanvas canvas = {samples, .out = out};
    if (!samples.points) {
        canvas.north_west = samples.grid.origin;
        canvas.south_east = grid_last(&samples.grid);
        return canvas;
    }
    Position first = samples.points[0], low = first, high = first;
    for (size_t i = 1; i < samples.count; i++) {
        Position at = {first.x + wrapped_offset(samples.points[i].x, first.x), samples.points[i].y};
        low = (Position){MIN(low.x, at.x), MIN(low.y, at.y)};
        high = (Position){MAX(high.x, at.x), MAX(high.y, at.y)};
    }
    canvas.north_west = low;
    canvas.south_east = high;
    return canvas;
}

static bool prime_canvas(BellCanvas *canvas, Error *error) {
    const Position *points = canvas->samples.points;
    const Grid *grid = &canvas->samples.grid;
    int rows = points ? (int)canvas->samples.count : grid->rows;
    int columns = points ? (int)canvas->samples.count : grid->columns;
    if (!budget_check(error) ||
        !(canvas->parallels = scratch_take(rows, sizeof(Latitude), error)) ||
        !(canvas->meridians = scratch_take(columns, sizeof(Meridian), error)) ||
        !(canvas->terms = scratch_take(columns, sizeof(float), error)))
        return false;
    for (int i = 0; i < rows; i++)
        canvas->parallels[i] = sphere_parallel(points ? points[i].y : grid_position(grid, 0, i).y);
    for (int i = 0; i < columns; i++)
        canvas->meridians[i] = meridian_of(points ? points[i].x : grid_position(grid, i, 0).x);
    return true;
}

/* A bell's centre. */
typedef struct {
    Latitude parallel;
    Meridian meridian;
} Middle;

static float longitude_term(const Middle *middle, Meridian at) {
    return haversine(at.cosine - middle->meridian.cosine, at.sine - middle->meridian.sine);
}

static float latitude_term(const Middle *middle, Latitude at) {
    return haversine(at.cosine - middle->parallel.cosine, at.sine - middle->parallel.sine);
}

static float cosines(const Middle *middle, Latitude at) {
    return (float)(at.cosine * middle->parallel.cosine);
}

static void draw_on_grid(const BellCanvas *canvas, const Bell *bell, const Middle *middle) {
    const Grid *grid = &canvas->samples.grid;
    const int64_t step = (int64_t)1 << STEP_BITS;
    BellBox box = bell_box(bell, true);
    Run rows =
        rows_between(grid, (box.y - box.half_height) * step, (box.y + box.half_height) * step);
    int64_t reach = MIN(box.half_width * step, WORLD_UNITS / 2);
    for (int64_t west = first_copy(grid, bell->center.x - reach); west <= canvas->south_east.x;
         west += WORLD_UNITS) {
        Run columns = columns_between(grid, west, west + 2 * reach - 1);
        for (int i = columns.first; i < columns.end; i++)
            canvas->terms[i] = longitude_term(middle, canvas->meridians[i]);
        for (int row = rows.first; row < rows.end && columns.first < columns.end; row++) {
            Latitude at = canvas->parallels[row];
            float *out = canvas->out + (size_t)row * (size_t)grid->columns + columns.first;
            SIMD_CALL(bells_add_on_sphere)
            (bell, latitude_term(middle, at), cosines(middle, at), canvas->terms + columns.first,
             (size_t)(columns.end - columns.first), out);
        }
    }
}

static void draw_bell(const BellCanvas *canvas, const Bell *bell) {
    Middle middle = {sphere_parallel(bell->center.y), meridian_of(bell->center.x)};
    if (!canvas->samples.points) {
        draw_on_grid(canvas, bell, &middle);
        return;
    }
    for (size_t i = 0; i < canvas->samples.count; i++) {
        Latitude at = canvas->parallels[i];
        canvas->terms[i] = latitude_term(&middle, at) +
                           cosines(&middle, at) * longitude_term(&middle, canvas->meridians[i]);
    }
    SIMD_CALL(bells_add_on_sphere)(bell, 0, 1, canvas->terms, canvas->samples.count, canvas->out);
}

static bool meets_box(const BellCanvas *canvas, const BellBox *box) {
    int64_t half_width = (canvas->south_east.x - canvas->north_west.x) / 2;
    int64_t east =
        wrapped_offset(canvas->north_west.x + half_width, box->x * ((int64_t)1 << STEP_BITS));
    return box->half_width >= 0 && whole_steps(imaxabs(east) - half_width) <= box->half_width &&
           whole_steps(canvas->north_west.y) <= box->y + box->half_height &&
           whole_steps(canvas->south_east.y) >= box->y - box->half_height;
}

/* The canvas is primed only once a bell meets it. */
static bool draw_listed(const BellTree *tree, size_t box, BellCanvas *canvas, Error *error) {
    if (!meets_box(canvas, &tree->boxes[box]))
        return true;
    if (box < tree->leaf_count)
        return draw_listed(tree, 2 * box, canvas, error) &&
               draw_listed(tree, 2 * box + 1, canvas, error);
    if (!(canvas->terms ? budget_check(error) : prime_canvas(canvas, error)))
        return false;
    draw_bell(canvas, &tree->bells[box - tree->leaf_count]);
    return true;
}

/* The box of a run that is far larger than the bells would meet many that none of its points does.
 */
static bool is_spread_out(const BellTree *tree, const BellCanvas *canvas) {
    int64_t side = MAX(canvas->south_east.x - canvas->north_west.x,
                       canvas->south_east.y - canvas->north_west.y);
    return whole_steps(side) > (int64_t)RUN_SPREAD * tree->least_reach;
}

static bool add_listed(const BellTree *tree, Samples samples, float *out, Error *error) {
    BellCanvas canvas = canvas_around(samples, out);
    if (samples.points && samples.count > 1 &&
        (samples.count > LONGEST_RUN || is_spread_out(tree, &canvas))) {
        size_t half = samples.count / 2;
        return add_listed(tree, samples_at_points(samples.points, half), out, error) &&
               add_listed(tree, samples_at_points(samples.points + half, samples.count - half),
                          out + half, error);
    }
    ScratchMark mark = scratch_mark();
    bool ok = draw_listed(tree, 1, &canvas, error);
    scratch_release(mark);
    return ok;
}

bool sphere_bells_add_listed(const BellTree *tree, const Samples *samples, float *out,
                             Error *error) {
    return add_listed(tree, samples_heights_only(samples), out, error);
}

/* A scatter as one seed and one spacing see it. */
typedef struct {
    const SphereScatter *scatter;
    uint64_t key;
    double faded_scale;
    Error *error;
} Scattering;

/* The cells whose bells can reach a canvas. Bands count from the south pole. */
typedef struct {
    int64_t first_band, last_band;
    double west, east; /* in worlds; `west` is from 0 to 1 */
} CellRange;

static double band_height(const SphereScatter *scatter) {
    return M_PI / (double)scatter->bands;
}

/* So many that each has about the area of a square as high as the band. */
static int64_t cells_in_band(const SphereScatter *scatter, int64_t band) {
    double height = band_height(scatter), middle = ((double)band + 0.5) * height;
    return (int64_t)rint(2 * M_PI * portable_sin(middle) / height);
}

static int64_t band_of(const SphereScatter *scatter, double latitude) {
    return (int64_t)CLAMP((latitude + M_PI_2) / band_height(scatter), 0,
                          (double)scatter->bands - 1);
}

static double least_scale(const BellCanvas *canvas) {
    return MIN(sphere_ground_scale(canvas->north_west.y),
               sphere_ground_scale(canvas->south_east.y));
}

static CellRange cells_near(const SphereScatter *scatter, const BellCanvas *canvas) {
    int64_t margin = longitude_reach(scatter->reach, least_scale(canvas));
    double west = (double)wrap_x(canvas->north_west.x - margin) / (double)WORLD_UNITS;
    double width =
        (double)(canvas->south_east.x - canvas->north_west.x + 2 * margin) / (double)WORLD_UNITS;
    return (CellRange){band_of(scatter, sphere_latitude(canvas->south_east.y) - scatter->reach),
                       band_of(scatter, sphere_latitude(canvas->north_west.y) + scatter->reach),
                       west, west + MIN(width, 1)};
}

static bool has_more_cells(const SphereScatter *scatter, const CellRange *range, double most) {
    for (int64_t band = range->first_band; band <= range->last_band && most >= 0; band++)
        most -= (range->east - range->west) * (double)cells_in_band(scatter, band) + 1;
    return most < 0;
}

/* Evenly by area: a band is wider on the side away from its pole, in step with the distance. */
static double draw_latitude(const SphereScatter *scatter, int64_t band, uint64_t *random) {
    double inner = (double)MIN(band, scatter->bands - 1 - band); /* in bands from the pole */
    double from_pole = sqrt(random_between(random, inner * inner, (inner + 1) * (inner + 1)));
    return (M_PI_2 - from_pole * band_height(scatter)) * (2 * band < scatter->bands ? -1 : 1);
}

static void draw_cell(const Scattering *self, const BellCanvas *canvas, int64_t band, int64_t cell,
                      int64_t cells) {
    const SphereScatter *scatter = self->scatter;
    uint64_t random = hash_combine(hash_combine(self->key, (uint64_t)band), (uint64_t)cell);
    double east = ((double)cell + random_between(&random, 0, 1)) / (double)cells;
    double latitude = draw_latitude(scatter, band, &random);
    double of[BELL_PARAMETERS];
    for (int i = 0; i < BELL_PARAMETERS; i++)
        of[i] = random_between(&random, scatter->spans[i][0], scatter->spans[i][1]);
    Bell bell =
        bell_make((Position){(int64_t)(east * (double)WORLD_UNITS), sphere_row(latitude)}, of);
    draw_bell(canvas, &bell);
}

/* A band's cells go in their own order, so where the range wraps, its east end comes first. */
static bool draw_cells(const Scattering *self, BellCanvas *canvas, const CellRange *range) {
    bool ok = prime_canvas(canvas, self->error);
    for (int64_t band = range->first_band; ok && band <= range->last_band; band++) {
        int64_t cells = cells_in_band(self->scatter, band);
        int64_t first = (int64_t)(range->west * (double)cells),
                last = (int64_t)(range->east * (double)cells);
        for (int64_t cell = 0; cell < first && cell <= last - cells; cell++)
            draw_cell(self, canvas, band, cell, cells);
        for (int64_t cell = first; cell < cells && cell <= last; cell++)
            draw_cell(self, canvas, band, cell, cells);
        ok = budget_check(self->error);
    }
    return ok;
}

static bool add_scattered(const Scattering *self, Samples samples, float *out);

/* Halves a grid's rows, or a run of points. One row becomes points. */
static bool add_in_parts(const Scattering *self, const Samples *samples, float *out) {
    const Grid *grid = &samples->grid;
    if (samples->points) {
        size_t half = samples->count / 2;
        return add_scattered(self, samples_at_points(samples->points, half), out) &&
               add_scattered(self, samples_at_points(samples->points + half, samples->count - half),
                             out + half);
    }
    if (grid->rows > 1) {
        Samples north = samples_on_grid(grid_window(grid, 0, 0, grid->columns, grid->rows / 2));
        Grid south =
            grid_window(grid, 0, north.grid.rows, grid->columns, grid->rows - north.grid.rows);
        return add_scattered(self, north, out) &&
               add_scattered(self, samples_on_grid(south), out + north.count);
    }
    Position *points = scratch_take(samples->count, sizeof *points, self->error);
    for (size_t i = 0; points && i < samples->count; i++)
        points[i] = samples_position(samples, i);
    return points && add_scattered(self, samples_at_points(points, samples->count), out);
}

static bool add_scattered(const Scattering *self, Samples samples, float *out) {
    BellCanvas canvas = canvas_around(samples, out);
    if (least_scale(&canvas) >= self->faded_scale)
        return true;
    CellRange range = cells_near(self->scatter, &canvas);
    double across = 2 * self->scatter->reach / band_height(self->scatter) + 2;
    double most = RUN_SPREAD * across * across +
                  (samples.points ? 0 : (double)samples.count / SAMPLES_PER_CELL);
    bool too_many = samples.count > 1 && ((samples.points && samples.count > LONGEST_RUN) ||
                                          has_more_cells(self->scatter, &range, most));
    ScratchMark mark = scratch_mark();
    bool ok = too_many ? add_in_parts(self, &samples, out) : draw_cells(self, &canvas, &range);
    scratch_release(mark);
    return ok;
}

bool sphere_bells_add_scattered(const SphereScatter *scatter, uint64_t key, double faded_scale,
                                const Samples *samples, float *out, Error *error) {
    return add_scattered(&(Scattering){scatter, key, faded_scale, error},
                         samples_heights_only(samples), out);
}
