#include "terrain/cover/survey.h"

#include "base/scratch.h"
#include "terrain/cover/kernels/weights.h"
#include "terrain/portable_math.h"
#include "terrain/sphere.h"

#include <assert.h>
#include <string.h>

/* Textures are made in strips of rows, so that they are still in the cache when they are read. */
enum { STRIP_ROWS = 64, BAND_SAMPLES = 1 << 17 };
/* The points' neighbours are lists of their own, in this order. */
enum { NORTH, WEST, MIDDLE, EAST, SOUTH, STENCIL };

/* The noon sun stays to one side from the tropics on. This is the sine of that latitude. */
static const double TROPIC_SINE = 0.4;

Survey survey_for_cover(const World *world, const Sampling *sampling, double spacing) {
    Survey survey = {
        .world = world,
        .sampling = *sampling,
        .spacing = spacing,
        .channels = CHANNEL_BIT(CHANNEL_WATER),
        .textures = 1 << TEXTURE_PATCHES |
                    1 << (world_has_climate(world) ? TEXTURE_GRAIN : TEXTURE_REGIONS),
        .hidden_patches = (float)texture_hidden_deviation(world, TEXTURE_PATCHES, spacing),
    };
    if (world_has_climate(world))
        survey.channels |= CHANNEL_BIT(CHANNEL_TEMPERATURE) | CHANNEL_BIT(CHANNEL_SUMMER) |
                           CHANNEL_BIT(CHANNEL_RAINFALL) | CHANNEL_BIT(CHANNEL_ICE) |
                           CHANNEL_BIT(CHANNEL_SAND) | CHANNEL_BIT(CHANNEL_ROCK) |
                           CHANNEL_BIT(CHANNEL_MOISTURE);
    return survey;
}

int survey_band_rows(const Grid *grid, int top) {
    int rows = MAX(BAND_SAMPLES / grid->columns / STRIP_ROWS, 2) * STRIP_ROWS,
        left = grid->rows - top;
    return left < rows + STRIP_ROWS ? left : rows;
}

static bool take_planes(float **planes, int count, unsigned wanted, size_t values, Error *error) {
    for (int i = 0; i < count; i++)
        if (wanted & 1u << i && !(planes[i] = scratch_take(values, sizeof(float), error)))
            return false;
    return true;
}

static bool sample_world(Survey *survey, Samples samples, size_t texture_count) {
    Error *error = survey->sampling.error;
    survey->samples = samples;
    return take_planes(&survey->heights, 1, 1, samples.count, error) &&
           take_planes(survey->samples.channels, CHANNEL_COUNT, survey->channels, samples.count,
                       error) &&
           take_planes(survey->texture_values, TEXTURE_COUNT, survey->textures, texture_count,
                       error) &&
           world_sample(survey->world, &survey->sampling, &survey->samples, survey->heights);
}

static void sample_textures(const Survey *survey, const Samples *samples, bool shown) {
    for (Texture texture = 0; texture < TEXTURE_COUNT; texture++) {
        float *values = survey->texture_values[texture];
        if (values && shown)
            texture_sample(survey->world, texture, survey->sampling.seed, survey->spacing, samples,
                           values);
        else if (values)
            memset(values, 0, samples->count * sizeof *values);
    }
}

static float poleward_at(const Recipe *recipe, int64_t y) {
    double latitude = recipe->climate.latitude;
    double sine = isnan(latitude) ? sphere_sine(y) : portable_sin(latitude * (M_PI / 180));
    return (float)CLAMP(sine / TROPIC_SINE, -1, 1);
}

/* `first` counts among the heights, and `first_texture` among the textures. */
static SiteRow describe_row(const Survey *survey, int64_t y, int64_t step_x, int64_t step_y,
                            size_t first, size_t first_texture) {
    const Recipe *recipe = &survey->world->recipe;
    double scale = recipe->sphere ? sphere_ground_scale(y) : 1;
    double gain = steepening(survey->spacing * scale) / scale;
    SiteRow row = {
        .heights = survey->heights + first,
        .has_climate = world_has_climate(survey->world),
        .ground_spacing = (float)(survey->spacing * scale),
        .east_gain = (float)(gain / metres_from_units(2 * step_x)),
        .north_gain = (float)(gain / metres_from_units(2 * step_y)),
        .per_sample = (float)(gain / survey->spacing),
        .towards_edge = (float)MIN(1, fabs(metres_north(y)) / (WORLD_METRES / 2)),
        .hidden_patches = survey->hidden_patches,
    };
    if (row.has_climate)
        row.poleward = poleward_at(recipe, y);
    for (int i = 0; i < CHANNEL_COUNT; i++)
        row.channels[i] = survey->samples.channels[i] ? survey->samples.channels[i] + first : NULL;
    for (int i = 0; i < TEXTURE_COUNT; i++)
        row.textures[i] =
            survey->texture_values[i] ? survey->texture_values[i] + first_texture : NULL;
    return row;
}

bool survey_grid(Survey *survey, const Grid *window, int margin) {
    assert(margin >= 1);
    survey->window = *window;
    survey->margin = margin;
    survey->strip_top = -1;
    return sample_world(survey, samples_on_grid(grid_grown(window, margin)),
                        (size_t)window->columns * (size_t)MIN(window->rows, STRIP_ROWS));
}

/* Whether a strip of the window and its neighbours all lie in deep, open sea. */
static bool is_untextured(const Survey *survey, int top, int rows) {
    const float *ice = survey->samples.channels[CHANNEL_ICE];
    size_t stride = (size_t)survey->samples.grid.columns;
    size_t first = (size_t)(top + survey->margin - 1) * stride, count = (size_t)(rows + 2) * stride;
    return ice && !SIMD_CALL(any_above)(survey->heights + first, count, UNTEXTURED_SEA) &&
           !SIMD_CALL(any_above)(ice + first, count, 0);
}

SiteRow survey_row(Survey *survey, int y) {
    const Grid *window = &survey->window;
    int top = y - y % STRIP_ROWS, stride = survey->samples.grid.columns;
    if (top != survey->strip_top) {
        int rows = MIN(STRIP_ROWS, window->rows - top);
        Samples strip = samples_on_grid(grid_window(window, 0, top, window->columns, rows));
        sample_textures(survey, &strip, !is_untextured(survey, top, rows));
        survey->strip_top = top;
    }
    SiteRow row =
        describe_row(survey, grid_position(window, 0, y).y, window->step_x, window->step_y,
                     (size_t)(y + survey->margin) * (size_t)stride + (size_t)survey->margin,
                     (size_t)(y - top) * (size_t)window->columns);
    row.east = 1;
    row.south = stride;
    return row;
}

bool survey_points(Survey *survey, const Position *points, size_t count, int64_t step) {
    Position *all = scratch_take(count * STENCIL, sizeof *all, survey->sampling.error);
    if (!all)
        return false;
    for (size_t i = 0; i < count; i++) {
        Position at = points[i];
        all[NORTH * count + i] = (Position){at.x, at.y - step};
        all[WEST * count + i] = (Position){at.x - step, at.y};
        all[MIDDLE * count + i] = at;
        all[EAST * count + i] = (Position){at.x + step, at.y};
        all[SOUTH * count + i] = (Position){at.x, at.y + step};
    }
    survey->window = (Grid){.step_x = step, .step_y = step};
    if (!sample_world(survey, samples_at_points(all, count * STENCIL), count))
        return false;
    Samples middles = samples_at_points(points, count);
    sample_textures(survey, &middles, true);
    return true;
}

SiteRow survey_point(const Survey *survey, size_t index) {
    size_t count = survey->samples.count / STENCIL, first = MIDDLE * count + index;
    SiteRow row = describe_row(survey, survey->samples.points[first].y, survey->window.step_x,
                               survey->window.step_y, first, index);
    row.east = (ptrdiff_t)count * (EAST - MIDDLE);
    row.south = (ptrdiff_t)count * (SOUTH - MIDDLE);
    return row;
}
