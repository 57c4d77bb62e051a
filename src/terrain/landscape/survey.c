#include "terrain/landscape/survey.h"

#include "base/budget.h"
#include "terrain/noise.h"

#include <stdlib.h>

float survey_look(const GeoSurvey *survey, size_t cell, Look look) {
    const uint8_t *shares = survey->geography->cells[cell].shares;
    float sum = 0, total = 1e-6f;
    for (int kind = 0; kind < MIX_COUNT; kind++) {
        sum += (float)shares[kind] * survey->landscape->landforms.of[kind].look[look];
        total += (float)shares[kind];
    }
    return sum / total;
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
    const int width = survey->width;
    float *across = allocate(survey->count, sizeof *across, survey->error);
    bool ok = across != NULL;
    for (int pass = 0; ok && pass < passes; pass++) {
        for (int y = 0; y < survey->height; y++) {
            const float *row = values + y * width;
            float *out = across + y * width;
            for (int x = 1; x < width - 1; x++)
                out[x] = (row[x - 1] + row[x + 1]) / 4 + row[x] / 2;
            out[0] = (values[survey_beside(survey, 0, y, -1, 0)] + row[1]) / 4 + row[0] / 2;
            out[width - 1] =
                (row[width - 2] + values[survey_beside(survey, width - 1, y, 1, 0)]) / 4 +
                row[width - 1] / 2;
        }
        for (int y = 0; y < survey->height; y++) {
            const float *north = across + MAX(y - 1, 0) * width, *middle = across + y * width;
            const float *south = across + MIN(y + 1, survey->height - 1) * width;
            for (int x = 0; x < width; x++)
                values[y * width + x] = (north[x] + south[x]) / 4 + middle[x] / 2;
        }
        ok = budget_check(survey->error);
    }
    free(across);
    return ok;
}
