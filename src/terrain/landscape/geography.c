/* Builds a seed's Geography: reads the input once a cell, solves the climate on it, and runs the
 * steps of survey.h. */
#include "terrain/landscape/survey.h"

#include "base/budget.h"
#include "base/parallel.h"
#include "terrain/landscape/bending.h"

#include <stdlib.h>
#include <string.h>

/* Rows that one step of a parallel loop reads. */
enum { BAND_ROWS = 32 };

static void destroy(void *value) {
    Geography *geography = value;
    for (size_t level = 0; level < COUNT_OF(geography->means); level++)
        free(geography->means[level].heights);
    free(geography->routing.direction);
    free(geography->routing.inflow);
    free(geography->cells);
    climate_free(geography->climate);
    free(geography);
}

typedef struct {
    const GeoSurvey *survey;
    uint64_t seed;
} BandReader;

static int cell_level(const GeoSurvey *survey) {
    return survey->landscape->top_level - CELL_LEVELS;
}

static size_t band_count(const GeoSurvey *survey) {
    return (size_t)(survey->height + BAND_ROWS - 1) / BAND_ROWS;
}

static Rect band_cells(const GeoSurvey *survey, size_t band) {
    Rect rect = survey->landscape->cells;
    rect.y += (int)band * BAND_ROWS;
    rect.height = MIN(BAND_ROWS, rect.height - (int)band * BAND_ROWS);
    return rect;
}

static bool read_input(void *context, size_t band, Error *error) {
    const BandReader *reading = context;
    const GeoSurvey *survey = reading->survey;
    size_t first = band * BAND_ROWS * (size_t)survey->width;
    Samples samples = rect_samples(band_cells(survey, band), cell_level(survey));
    samples.channels[CHANNEL_OROGENY] = survey->orogeny + first;
    samples.channels[CHANNEL_FOLDING] = survey->folding + first;
    samples.channels[CHANNEL_VOLCANISM] = survey->volcanism + first;
    samples.channels[CHANNEL_DEPTH] = survey->lake_depth + first;
    Sampling sampling = {reading->seed, pixel_metres(cell_level(survey)), error};
    return node_sample(survey->landscape->input, &sampling, &samples, survey->heights + first);
}

static bool read_climate(void *context, size_t band, Error *error) {
    const GeoSurvey *survey = ((const BandReader *)context)->survey;
    size_t first = band * BAND_ROWS * (size_t)survey->width;
    Samples samples = rect_samples(band_cells(survey, band), cell_level(survey));
    float *east = allocate(2 * samples.count, sizeof *east, error);
    if (!east)
        return false;
    float *south = east + samples.count;
    ClimateValues values = {
        .temperature = survey->temperature + first,
        .summer = survey->summer + first,
        .rainfall = survey->rainfall + first,
        .evaporation = survey->evaporation + first,
        .runoff = survey->runoff + first,
        .ice = survey->ice + first,
        .wind_east = east,
        .wind_south = south,
    };
    bool ok = climate_read(survey->geography->climate, &samples, survey->heights + first,
                           pixel_metres(cell_level(survey)), &values, error);
    for (size_t i = 0; ok && i < samples.count; i++) {
        GeoCell *cell = &survey->geography->cells[first + i];
        float scale = 127 / (sqrtf(east[i] * east[i] + south[i] * south[i]) + 1e-6f);
        cell->wind[0] = (int8_t)(east[i] * scale);
        cell->wind[1] = (int8_t)(south[i] * scale);
        float steps = sqrtf(MAX(values.runoff[i], 0)) * RUNOFF_STEPS + 0.5f;
        cell->runoff = (uint8_t)MIN(steps, UINT8_MAX);
    }
    free(east);
    return ok;
}

static bool read_ground(const GeoSurvey *survey, uint64_t seed) {
    const Landscape *landscape = survey->landscape;
    BandReader reading = {survey, seed};
    size_t bands = band_count(survey);
    ClimateGround ground = {landscape->climate, landscape->node.sphere, survey->key,
                            rect_samples(landscape->cells, cell_level(survey)).grid,
                            survey->heights};
    return parallel_for(bands, read_input, &reading, survey->error) &&
           (survey->geography->climate = climate_solve(&ground, survey->error)) &&
           parallel_for(bands, read_climate, &reading, survey->error);
}

static float mean_height(const MeanHeights *means, int x, int y) {
    const Rect rect = means->rect;
    return means->heights[CLAMP(y - rect.y, 0, rect.height - 1) * rect.width +
                          CLAMP(x - rect.x, 0, rect.width - 1)];
}

static bool bend_band(void *context, size_t band, Error *error) {
    const GeoSurvey *survey = context;
    const Country country = {survey->landscape, survey->geography, .error = error};
    return bending_read_heights(&country, band_cells(survey, band),
                                survey->runoff + band * BAND_ROWS * (size_t)survey->width);
}

/* The means are of the heights as they show on the map, which take the place of the runoff. */
static bool average_heights(GeoSurvey *survey) {
    MeanHeights *means = survey->geography->means;
    const MeanHeights bent = {survey->landscape->cells, survey->runoff};
    if (!parallel_for(band_count(survey), bend_band, survey, survey->error))
        return false;
    for (int level = cell_level(survey) - 1; level >= 0; level--) {
        const MeanHeights *finer = level + 1 == cell_level(survey) ? &bent : &means[level + 1];
        Rect rect = means[level].rect = rect_coarser(finer->rect, 1);
        float *out = means[level].heights =
            allocate((size_t)rect.width * (size_t)rect.height, sizeof *out, survey->error);
        if (!out)
            return false;
        for (int y = 2 * rect.y; y < 2 * (rect.y + rect.height); y += 2)
            for (int x = 2 * rect.x; x < 2 * (rect.x + rect.width); x += 2)
                *out++ = (mean_height(finer, x, y) + mean_height(finer, x + 1, y) +
                          (mean_height(finer, x, y + 1) + mean_height(finer, x + 1, y + 1))) /
                         4;
    }
    return true;
}

static void measure_polar_ice(const GeoSurvey *survey) {
    for (int pole = 0; pole < 2; pole++) {
        int first = pole * (survey->height - 1) * survey->width, ice = 0, land = 1;
        for (int cell = first; cell < first + survey->width; cell++) {
            land += survey->heights[cell] > 0;
            ice += survey->geography->cells[cell].shares[MIX_ICE_SHEET];
        }
        survey->geography->polar_ice[pole] = MIN((float)ice / UINT8_MAX / (float)land, 1);
    }
}

static bool take_lasting_memory(GeoSurvey *survey) {
    Geography *geography = survey->geography;
    const Landscape *landscape = survey->landscape;
    MeanHeights *means = &geography->means[cell_level(survey)];
    means->rect = landscape->cells;
    Routing *routing = &geography->routing;
    *routing =
        (Routing){survey->width, survey->height, landscape_wraps(landscape), .key = survey->key};
    return (survey->heights = means->heights =
                allocate(survey->count, sizeof(float), survey->error)) &&
           (geography->cells = allocate(survey->count, sizeof(GeoCell), survey->error)) &&
           (routing->direction = allocate(survey->count, 1, survey->error)) &&
           (routing->inflow = allocate(survey->count, 1, survey->error));
}

static bool solve(GeoSurvey *survey, uint64_t seed) {
    float **arrays[] = {&survey->orogeny,     &survey->folding,     &survey->volcanism,
                        &survey->lake_depth,  &survey->temperature, &survey->rainfall,
                        &survey->evaporation, &survey->runoff,      &survey->ice,
                        &survey->sides,       &survey->summer};
    bool ok = take_lasting_memory(survey) &&
              (survey->order.cells = allocate(survey->count, sizeof(int), survey->error));
    for (size_t i = 0; ok && i < COUNT_OF(arrays); i++)
        ok = (*arrays[i] = allocate(survey->count, sizeof(float), survey->error));
    const Landscape *landscape = survey->landscape;
    for (int y = 0; ok && y < survey->height; y++)
        survey->sides[y] =
            CELL * ground_pixel(landscape, landscape->top_level, landscape->cells.y + y);
    ok = ok && read_ground(survey, seed) && survey_landforms(survey);
    if (ok) {
        survey_volcanoes(survey);
        measure_polar_ice(survey);
    }
    ok = ok && survey_drainage(survey) && survey_bend(survey) && average_heights(survey);
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(*arrays[i]);
    free(survey->order.cells);
    return ok;
}

static void *build(const Node *node, const Sampling *sampling, uint64_t part, size_t *bytes) {
    (void)part;
    const Landscape *landscape = (const Landscape *)node;
    GeoSurvey survey = {
        landscape,
        allocate(1, sizeof(Geography), sampling->error),
        node_key(node, sampling),
        sampling->error,
        landscape->cells.width,
        landscape->cells.height,
        .count = (size_t)landscape->cells.width * (size_t)landscape->cells.height,
    };
    if (!survey.geography)
        return NULL;
    if (!solve(&survey, sampling->seed)) {
        destroy(survey.geography);
        return NULL;
    }
    *bytes = geography_bytes(landscape);
    return survey.geography;
}

LruEntry *geography_get(const Landscape *landscape, const Sampling *sampling) {
    static const Preparation GEOGRAPHY = {build, destroy};
    return prepared_get(&GEOGRAPHY, &landscape->node, sampling, 0);
}
