#include "terrain/landscape/survey.h"

#include "base/budget.h"
#include "terrain/landscape/kernels/rasters.h"
#include "terrain/noise.h"

#include <stdlib.h>
#include <string.h>

void survey_looks(const GeoSurvey *survey, size_t cell, float looks[LOOK_COUNT]) {
    const uint8_t *shares = survey->geography->cells[cell].shares;
    memset(looks, 0, LOOK_COUNT * sizeof *looks);
    for (int kind = 0; kind < MIX_COUNT; kind++) {
        const float *own = survey->landscape->landforms.of[kind].look,
                    share = (float)shares[kind] * (1.0f / UINT8_MAX);
        for (Look look = 0; share > 0 && look < LOOK_COUNT; look++)
            looks[look] += share * own[look];
    }
}

float *survey_noise(const GeoSurvey *survey, const char *name, double wavelength, int octaves) {
    float *values = allocate(survey->count, sizeof *values, survey->error);
    if (!values)
        return NULL;
    const Landscape *landscape = survey->landscape;
    Samples samples = rect_samples(landscape->cells, landscape->top_level - CELL_LEVELS);
    Noise noise = noise_make(NOISE_PLAIN, wavelength, octaves, 2.13, 0.6);
    double scale = 0.5 / sqrt(noise_faded_variance(&noise, WORLD_METRES));
    noise_sample(&noise, hash_combine(survey->key, hash_text(name)), 0, scale, &samples, values);
    for (size_t i = 0; i < survey->count; i++)
        values[i] -= (float)(scale / 2);
    return values;
}

bool survey_blur(const GeoSurvey *survey, float *values, int passes) {
    const int width = survey->width, height = survey->height;
    /* Each copy has a border of one cell. */
    const Rect rect = {.width = width + 2, .height = height + 2};
    const size_t spare = (size_t)rect.width + RASTER_PAST_END, size = rect_count(rect) + 2 * spare;
    float *memory = allocate(2 * size, sizeof *memory, survey->error);
    bool ok = memory != NULL;
    float *from = ok ? memory + spare : NULL, *to = ok ? from + size : NULL;
    for (int y = 0; ok && y < height; y++)
        memcpy(from + (y + 1) * rect.width + 1, values + y * width, (size_t)width * sizeof *values);
    for (int pass = 0; ok && pass < passes; pass++) {
        for (float *row = from + rect.width; row <= from + height * rect.width; row += rect.width) {
            row[0] = row[1 + survey_beside(survey, 0, 0, -1, 0)];
            row[width + 1] = row[1 + survey_beside(survey, width - 1, 0, 1, 0)];
        }
        memcpy(from, from + rect.width, (size_t)rect.width * sizeof *from);
        memcpy(from + (height + 1) * rect.width, from + height * rect.width,
               (size_t)rect.width * sizeof *from);
        SIMD_CALL(raster_blur)(from, rect, to);
        float *blurred = to;
        to = from, from = blurred;
        ok = budget_check(survey->error);
    }
    for (int y = 0; ok && y < height; y++)
        memcpy(values + y * width, from + (y + 1) * rect.width + 1, (size_t)width * sizeof *values);
    free(memory);
    return ok;
}
