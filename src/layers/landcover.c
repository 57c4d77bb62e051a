/* A window is surveyed once (terrain/cover/survey.h), and each of its rows then goes to the kernels
 * of whatever is wanted. Worlds with a climate have one colour kernel. Those without, and those
 * with a palette, have another. */
#include "layers/landcover.h"

#include "base/budget.h"
#include "base/scratch.h"
#include "layers/crowns.h"
#include "layers/kernels/zoned.h"
#include "layers/legend.h"
#include "layers/shading.h"
#include "layers/surroundings.h"
#include "terrain/cover/kernels/weights.h"

/* One window's work. Of the results, only those that are not NULL are made. */
typedef struct {
    const Scene *scene;
    const Grid *window;
    bool lit;
    KitBlock results;

    bool natural; /* the colours follow the climate */
    Survey survey;
    Surroundings surroundings;
} Canvas;

static Survey plan_survey(const Canvas *canvas, Error *error) {
    const Scene *scene = canvas->scene;
    const KitBlock *wanted = &canvas->results;
    Sampling sampling = scene_sampling(scene, error);
    Survey survey = survey_for_cover(scene->world, &sampling, scene->spacing);
    if (!wanted->cover[0] && !canvas->natural) {
        survey.channels = CHANNEL_BIT(CHANNEL_WATER);
        survey.textures = scene->world->palette.stop_count ? 0 : 1 << TEXTURE_PATCHES;
    }
    if (wanted->imagery && canvas->natural)
        survey.textures |= 1 << TEXTURE_BEDROCK;
    if (wanted->depth || (wanted->imagery && canvas->natural))
        survey.channels |= CHANNEL_BIT(CHANNEL_DEPTH);
    return survey;
}

static RowLight light_of_row(const Canvas *canvas, int y, ptrdiff_t stride) {
    const Scene *scene = canvas->scene;
    int64_t row_y = grid_position(canvas->window, 0, y).y;
    double spacing = scene->spacing * scene_ground_scale(scene, row_y);
    /* From afar, broad light brings out ranges. Close up it is taken away, since one hillside
     * would leave a whole tile dark. */
    double broad = 0.4 - 0.9 / (1 + spacing / 8);
    return (RowLight){
        .lit = canvas->lit,
        .sun = lighting_of_row(scene, &canvas->surroundings.sun, canvas->window, row_y, stride),
        .fine = (float)(1.3 - 0.8 * broad),
        .broad = (float)broad};
}

static void colour_row(Canvas *canvas, const SiteRow *site, int y) {
    const Scene *scene = canvas->scene;
    size_t columns = (size_t)canvas->window->columns;
    uint8_t *rgb = canvas->results.imagery + 3 * columns * (size_t)y;
    Position first = grid_position(canvas->window, 0, y);
    RowLight light = light_of_row(canvas, y, site->south);
    SurroundingRows around = surroundings_of_row(&canvas->surroundings, y);
    double spacing = scene->spacing * scene_ground_scale(scene, first.y);
    double exaggeration = shading_exaggeration(scene, spacing);
    if (!canvas->natural) {
        ZonedRow row = {*site,
                        light,
                        around,
                        &scene->world->palette,
                        .ground_gain = (float)(steepening(spacing) / exaggeration),
                        .per_pixel = (float)(exaggeration / spacing)};
        SIMD_CALL(zoned_row)(&row, columns, rgb);
        return;
    }
    NaturalRow row = {.site = *site,
                      .light = light,
                      .exaggeration = (float)(exaggeration / steepening(spacing)),
                      .surroundings = around,
                      .first_x = first.x,
                      .step_x = canvas->window->step_x,
                      .speckle_key =
                          (uint32_t)hash_combine(scene->options.seed, (uint64_t)first.y)};
    if (canvas->lit) {
        row.shadow_east = -SHADOW_CELLS * light.sun.east;
        row.shadow_north = -SHADOW_CELLS * light.sun.north;
    }
    crowns_of_row(scene, first.y, &row);
    SIMD_CALL(natural_row)(&row, columns, rgb);
}

static void paint_row(Canvas *canvas, const SiteRow *site, int y) {
    const KitBlock *results = &canvas->results;
    size_t columns = (size_t)canvas->window->columns, first = columns * (size_t)y;
    if (results->imagery)
        colour_row(canvas, site, y);
    if (results->cover[0]) {
        uint8_t *bytes[COVER_COUNT];
        for (int kind = 0; kind < COVER_COUNT; kind++)
            bytes[kind] = results->cover[kind] + first;
        SIMD_CALL(cover_bytes)(site, columns, bytes);
    }
    for (size_t i = 0; results->depth && i < columns; i++) {
        float height = site->heights[i], inland = site->channels[CHANNEL_DEPTH][i];
        results->bed[first + i] = water_level(WATER_BED, height, inland);
        results->depth[first + i] = water_depth(height, inland);
    }
}

static bool paint_canvas(Canvas *canvas, Error *error) {
    const World *world = canvas->scene->world;
    const Grid *window = canvas->window;
    canvas->natural = world_has_climate(world) && !world->palette.stop_count;
    canvas->survey = plan_survey(canvas, error);
    bool ok = !canvas->results.imagery ||
              surroundings_sample(&canvas->surroundings, canvas->scene, window, error);
    for (int top = 0, rows; ok && top < window->rows; top += rows) {
        /* With few channels, bands would save less than their margins cost. */
        rows = world_has_climate(world) ? survey_band_rows(window, top) : window->rows;
        Grid band = grid_window(window, 0, top, window->columns, rows);
        ScratchMark mark = scratch_mark();
        ok = survey_grid(&canvas->survey, &band, canvas->natural ? 1 : ZONED_MARGIN);
        for (int y = 0; ok && y < rows; y++) {
            SiteRow site = survey_row(&canvas->survey, y);
            paint_row(canvas, &site, top + y);
            ok = budget_check(error);
        }
        scratch_release(mark);
    }
    return ok;
}

static bool paint_colours(const Scene *scene, const Grid *window, bool lit, Raster *raster,
                          Error *error) {
    if (!scene_start_raster(scene, window, PIXEL_RGB8, raster, error))
        return false;
    Canvas canvas = {
        .scene = scene, .window = window, .lit = lit, .results.imagery = raster->pixels};
    return paint_canvas(&canvas, error);
}

bool paint_relief(const Scene *scene, const Grid *window, Raster *raster, Error *error) {
    return paint_colours(scene, window, true, raster, error);
}

/* The scene without the options of the light, which would otherwise reach the colours. */
static Scene without_sun(const Scene *scene) {
    Scene plain = *scene;
    plain.options.exaggeration = 0;
    return plain;
}

bool paint_imagery(const Scene *scene, const Grid *window, Raster *raster, Error *error) {
    Scene plain = without_sun(scene);
    return paint_colours(&plain, window, false, raster, error);
}

static bool take_cover(KitBlock *block, size_t count, Error *error) {
    for (int kind = 0; kind < COVER_COUNT; kind++)
        if (!(block->cover[kind] = scratch_take(count, 1, error)))
            return false;
    return true;
}

bool paint_cover(const Scene *scene, const Grid *window, Raster *raster, Error *error) {
    const LayerOptions *options = &scene->options;
    size_t count = grid_count(window), channels = (size_t)options->cover_count;
    Canvas canvas = {.scene = scene, .window = window};
    if (!scene_start_raster(scene, window, cover_pixel_format(options), raster, error) ||
        !take_cover(&canvas.results, count, error) || !paint_canvas(&canvas, error))
        return false;
    raster->exact = true;
    for (size_t channel = 0; channel < channels; channel++) {
        const uint8_t *weights = canvas.results.cover[options->covers[channel]];
        uint8_t *pixels = (uint8_t *)raster->pixels + channel;
        for (size_t i = 0; i < count; i++)
            pixels[i * channels] = weights[i];
    }
    return true;
}

bool paint_kit_block(const Scene *scene, const Grid *window, KitBlock *block, Error *error) {
    size_t count = grid_count(window);
    if (!(block->bed = scratch_take(count, sizeof(float), error)) ||
        !(block->depth = scratch_take(count, sizeof(float), error)) ||
        !(block->imagery = scratch_take(count, 3, error)) || !take_cover(block, count, error))
        return false;
    Scene plain = without_sun(scene);
    Canvas canvas = {.scene = &plain, .window = window, .results = *block};
    return paint_canvas(&canvas, error);
}

json_t *cover_legend(void) {
    static const struct {
        const char *title;
        uint32_t rgb;
    } LOOKS[COVER_COUNT] = {
        [COVER_ROCK] = {"Rock", 0x807a74},   [COVER_SOIL] = {"Bare soil", 0xb08d5f},
        [COVER_GRASS] = {"Grass", 0x9dbb5c}, [COVER_FOREST] = {"Forest", 0x2c5c32},
        [COVER_SAND] = {"Sand", 0xecd9a0},   [COVER_SNOW] = {"Snow and ice", 0xf5f8fb},
        [COVER_WATER] = {"Water", 0x3672a8},
    };
    LegendClass classes[COVER_COUNT];
    for (int kind = 0; kind < COVER_COUNT; kind++)
        classes[kind] = (LegendClass){COVER_NAMES[kind], LOOKS[kind].title, LOOKS[kind].rgb};
    return legend_of_classes(classes, COVER_COUNT, 0);
}
