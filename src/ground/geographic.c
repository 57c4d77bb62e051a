/* Resamples Mercator grids to longitude and latitude.
 *
 * The two share their columns, so only rows are interpolated, with a Catmull-Rom spline. The
 * Mercator rows lie on a lattice that is counted from the equator, and so is the same for every
 * window.
 *
 * Even steps of latitude grow in Mercator by 1 / cos(latitude), the stretch. Each time that the
 * stretch doubles, sampling moves up a level, with twice the spacing and half as many rows. That
 * keeps the cost even and the detail right for the ground. A new level fades in over the first part
 * of its range, so that no latitude shows as a line. Within 60 degrees of the equator there is only
 * level 0, whose spacing is the grid's own. */
#include "ground/geographic.h"

#include "base/budget.h"
#include "base/scratch.h"
#include "ground/tiling.h"
#include "terrain/portable_math.h"
#include "terrain/sphere.h"

#include <assert.h>
#include <string.h>

/* A level shows alone once the stretch has grown by this share from the level's start. */
static const double FADE_STRETCH = 0.4;
/* A flat world's edge, at 85.05 degrees, has faded to its cap by 87.5. In radians. */
static const double EDGE_LATITUDE = 1.4844222297453324, CAP_LATITUDE = 1.5271630954950384;
static const int64_t COARSEST_SPACING = WORLD_UNITS / MIN_TILE_SIZE;
/* A cap has the mean of this many samples along the edge. */
enum { CAP_SAMPLES = 64 };
enum { SPLINE_ROWS = 4 };

/* Where a row of the result comes from. */
typedef struct {
    int64_t y; /* in Mercator */
    int level;
    float share; /* of that level; the rest is of the one below */
    float cap;   /* how far it has faded to the cap */
} Row;

typedef struct {
    const MercatorSource *source;
    const Grid *grid;
    int64_t spacing; /* of level 0 */
    size_t width;    /* values in a row */
    Row *rows;
    float *out;
    Error *error;
} Resampler;

static double latitude_of(int64_t y) {
    int64_t north = WORLD_UNITS / 2 - CLAMP(y, NORTH_POLE_Y, SOUTH_POLE_Y);
    return (double)north * (2 * M_PI / (double)WORLD_UNITS);
}

double geographic_ground_scale(int64_t y) {
    return y <= NORTH_POLE_Y || y >= SOUTH_POLE_Y ? 0 : portable_cos(latitude_of(y));
}

static float smooth_step(double value) {
    double t = CLAMP(value, 0, 1);
    return (float)(t * t * (3 - 2 * t));
}

static Row plan_row(const Resampler *resampler, int64_t y) {
    double latitude = latitude_of(y);
    Row row = {.y = sphere_row(latitude), .share = 1};
    if (!resampler->source->sphere) {
        row.y = CLAMP(row.y, 0, WORLD_UNITS);
        row.cap = smooth_step((fabs(latitude) - EDGE_LATITUDE) / (CAP_LATITUDE - EDGE_LATITUDE));
    }
    double stretch = 1 / sphere_ground_scale(row.y);
    for (; stretch >= 2 && resampler->spacing << row.level <= COARSEST_SPACING / 2; stretch /= 2)
        row.level++;
    if (row.level > 0)
        row.share = smooth_step((stretch - 1) / FADE_STRETCH);
    if (resampler->source->classes) {
        row.level -= row.share < 0.5f;
        row.share = 1;
        row.cap = row.cap >= 0.5f;
    }
    return row;
}

static bool uses_level(const Row *row, int level) {
    return row->level == level || (row->level == level + 1 && row->share < 1);
}

/* The last row of a lattice that lies at or north of `y`. Row 0 is the equator. */
static int64_t lattice_row(int64_t y, int64_t step) {
    int64_t south = y - WORLD_UNITS / 2;
    return south / step - (south % step < 0);
}

/* Moves `out` by `share` of the way to the spline through four rows, at `t` between the middle two.
 * It is kept between those two, so that level water stays level and no bound is passed. */
static void blend_spline(const float *rows, size_t width, float t, float share, float *out) {
    float before = -0.5f * t * (1 - t) * (1 - t), after = -0.5f * t * t * (1 - t);
    float next = t * (0.5f + t * (2 - 1.5f * t));
    for (size_t i = 0; i < width; i++) {
        float north = rows[width + i], south = rows[2 * width + i];
        float value = north + (before * (rows[i] - north) + next * (south - north) +
                               after * (rows[3 * width + i] - north));
        value = CLAMP(value, MIN(north, south), MAX(north, south));
        out[i] = share == 1 ? value : out[i] + (value - out[i]) * share;
    }
}

/* Adds a level to the rows from `first` up to `end`, which have the level below already. */
static bool add_run(const Resampler *resampler, int level, int first, int end) {
    const MercatorSource *source = resampler->source;
    const Row *rows = resampler->rows;
    int64_t spacing = resampler->spacing << level, step = spacing / source->rows_per_spacing;
    int64_t top = lattice_row(rows[first].y, step) - 1;
    Grid mercator = {{resampler->grid->origin.x, WORLD_UNITS / 2 + top * step},
                     resampler->grid->step_x,
                     step,
                     resampler->grid->columns,
                     (int)(lattice_row(rows[end - 1].y, step) - 1 - top) + SPLINE_ROWS};
    ScratchMark mark = scratch_mark();
    const float *values =
        source->sample(source, &mercator, metres_from_units(spacing), resampler->error);
    size_t width = resampler->width;
    for (int i = first; values && i < end; i++) {
        int64_t south = rows[i].y - mercator.origin.y;
        const float *four = values + (size_t)(south / step - 1) * width;
        float t = (float)((double)(south % step) / (double)step);
        float *out = resampler->out + (size_t)i * width;
        if (source->classes)
            memcpy(out, four + (t < 0.5f ? 1 : 2) * width, width * sizeof *out);
        else
            blend_spline(four, width, t, rows[i].level == level ? rows[i].share : 1, out);
    }
    scratch_release(mark);
    return values && budget_check(resampler->error);
}

static bool add_level(const Resampler *resampler, int level) {
    const Row *rows = resampler->rows;
    /* Rows that lie farther apart than this are sampled apart: those next to a pole can. */
    int64_t widest_gap = MIN(resampler->spacing << level, COARSEST_SPACING) * 16;
    for (int first = 0, end; first < resampler->grid->rows; first = end) {
        end = first + 1;
        if (!uses_level(&rows[first], level))
            continue;
        while (end < resampler->grid->rows && uses_level(&rows[end], level) &&
               rows[end].y - rows[end - 1].y <= widest_gap)
            end++;
        if (!add_run(resampler, level, first, end))
            return false;
    }
    return true;
}

static bool find_cap(const MercatorSource *source, int64_t edge, float cap[MAX_COMPONENTS],
                     Error *error) {
    const int64_t step = WORLD_UNITS / CAP_SAMPLES;
    int count = source->classes ? 1 : CAP_SAMPLES;
    ScratchMark mark = scratch_mark();
    const float *values = source->sample(source, &(Grid){{0, edge}, step, step, count, 1},
                                         metres_from_units(step), error);
    for (int component = 0; values && component < source->components; component++) {
        double sum = 0;
        for (int i = 0; i < count; i++)
            sum += values[i * source->components + component];
        cap[component] = (float)(sum / count);
    }
    scratch_release(mark);
    return values != NULL;
}

/* `edge` is the y of the square's north or south edge. */
static bool add_cap(const Resampler *resampler, int64_t edge) {
    size_t components = (size_t)resampler->source->components;
    float cap[MAX_COMPONENTS] = {0};
    bool found = false;
    for (int i = 0; i < resampler->grid->rows; i++) {
        const Row *row = &resampler->rows[i];
        if (row->cap == 0 || row->y != edge)
            continue;
        if (!found && !(found = find_cap(resampler->source, edge, cap, resampler->error)))
            return false;
        float *out = resampler->out + (size_t)i * resampler->width;
        for (size_t k = 0; k < resampler->width; k++)
            out[k] = cap[k % components] + (out[k] - cap[k % components]) * (1 - row->cap);
    }
    return true;
}

bool geographic_sample(const MercatorSource *source, const Grid *grid, float *out, Error *error) {
    assert(source->components <= MAX_COMPONENTS);
    ScratchMark mark = scratch_mark();
    Resampler resampler = {
        .source = source,
        .grid = grid,
        .spacing = MAX(grid->step_x, grid->step_y),
        .width = (size_t)grid->columns * (size_t)source->components,
        .rows = scratch_take((size_t)grid->rows, sizeof(Row), error),
        .out = out,
        .error = error,
    };
    bool ok = resampler.rows != NULL;
    int top_level = 0;
    for (int i = 0; ok && i < grid->rows; i++) {
        resampler.rows[i] = plan_row(&resampler, grid_position(grid, 0, i).y);
        top_level = MAX(top_level, resampler.rows[i].level);
    }
    for (int level = 0; ok && level <= top_level; level++)
        ok = add_level(&resampler, level);
    ok = ok && add_cap(&resampler, 0) && add_cap(&resampler, WORLD_UNITS);
    scratch_release(mark);
    return ok;
}
