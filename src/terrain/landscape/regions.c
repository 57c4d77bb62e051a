/* Which landforms lie where, and how deep their valleys are. Each landform has a liking for a cell,
 * from its climate, its geology and a noise that stands for the kind of rock. The rarer ones take
 * their share first, and hills and plains divide what is left. */
#include "terrain/landscape/survey.h"

#include "base/parallel.h"
#include "terrain/landscape/rough_math.h"

#include <stdlib.h>
#include <string.h>

/* Ruggedness is the rise across a cell of this many metres. */
static const float STANDARD_CELL = 39000;

/* Relief, in metres: that of a plain at the sea's level, and what each metre of height, of height
 * in a young range, and of ruggedness adds. */
static const float PLAIN_RELIEF = 12, UPLAND_RELIEF = 0.075f, RANGE_RELIEF = 0.24f,
                   RUGGED_RELIEF = 0.5f;
static const float MOST_RELIEF = 1400;

/* A warm, wet climate keeps soil on mountains with this many metres more of it. */
static const float SOIL_RELIEF = 280;

typedef struct {
    const Survey *survey;
    float *rugged;        /* metres */
    float *seaward;       /* the share of the surroundings that is sea */
    float *ice_dome;      /* likewise, that lies under ice on land */
    float *rock, *layers; /* noises: how hard the rock is, and whether its beds lie level */
    float *sand, *lumps;
} Regions;

/* The slope of the land, scaled as a fractal's rise would be to a standard cell. */
static void find_ruggedness(const Regions *regions) {
    const Survey *survey = regions->survey;
    for (int y = 0, cell = 0; y < survey->height; y++) {
        float scale = sqrtf(STANDARD_CELL / survey->sides[y]);
        /* The input is smooth within a standard cell of the map, however small that is. */
        if (landscape_wraps(survey->landscape))
            scale *= scale;
        for (int x = 0; x < survey->width; x++, cell++) {
            float here = MAX(survey->heights[cell], 0), square = 0;
            for (int way = 0; way < 4; way++) {
                float there =
                    survey->heights[survey_beside(survey, x, y, STEP_X[way], STEP_Y[way])];
                square += (MAX(there, 0) - here) * (MAX(there, 0) - here);
            }
            regions->rugged[cell] = sqrtf(square / 2) * scale;
            regions->seaward[cell] = survey->heights[cell] <= 0;
            regions->ice_dome[cell] = survey->heights[cell] > 0 ? survey->ice[cell] : 0;
        }
    }
}

/* Ridges run along the contours of the smoothed land. A slope and its opposite must count alike, so
 * their angles are doubled, averaged and halved again: the structure tensor. */
static bool find_strikes(const Survey *survey) {
    float *cosines = allocate(2 * survey->count, sizeof *cosines, survey->error);
    if (!cosines)
        return false;
    float *sines = cosines + survey->count;
    const float *heights = survey->heights;
    for (int y = 0, cell = 0; y < survey->height; y++)
        for (int x = 0; x < survey->width; x++, cell++) {
            if (heights[cell] <= 0)
                continue;
            float east = MAX(heights[survey_beside(survey, x, y, 1, 0)], 0) -
                         MAX(heights[survey_beside(survey, x, y, -1, 0)], 0);
            float south = MAX(heights[survey_beside(survey, x, y, 0, 1)], 0) -
                          MAX(heights[survey_beside(survey, x, y, 0, -1)], 0);
            cosines[cell] = east * east - south * south;
            sines[cell] = 2 * east * south;
        }
    bool ok = survey_blur(survey, cosines, 8) && survey_blur(survey, sines, 8);
    for (size_t i = 0; ok && i < survey->count; i++) {
        float length = sqrtf(cosines[i] * cosines[i] + sines[i] * sines[i]) + 1e-12f;
        float east = sqrtf(MAX(1 + cosines[i] / length, 0) / 2),
              south = sqrtf(MAX(1 - east * east, 0));
        int8_t *across = survey->geography->cells[i].across;
        across[0] = (int8_t)(INT8_MAX * MIN(east, 1));
        across[1] = (int8_t)(INT8_MAX * (sines[i] < 0 ? -south : south));
    }
    free(cosines);
    return ok;
}

static float relief_at(const Regions *regions, size_t cell, float youth) {
    float height = MAX(regions->survey->heights[cell], 0), rugged = regions->rugged[cell];
    /* The inside of a high plateau has less than its rim. */
    float relief = PLAIN_RELIEF + UPLAND_RELIEF * MIN(height, 2000) +
                   RANGE_RELIEF * youth * MIN(height, 2600) + RUGGED_RELIEF * rugged;
    relief *= rough_exp2(1.1f * regions->rock[cell] * (1 - 0.6f * youth));
    return relief * MOST_RELIEF / sqrtf(relief * relief + MOST_RELIEF * MOST_RELIEF);
}

static void find_likings(const Regions *regions, size_t cell, float youth, float relief,
                         float likings[MIX_COUNT]) {
    const Survey *survey = regions->survey;
    float height = MAX(survey->heights[cell], 0);
    /* Rain over evaporation, which is under 0.2 in a desert and over 0.65 in humid land. */
    float humidity = survey->rainfall[cell] / (survey->evaporation[cell] + 1);
    float dry = ramp(humidity, 0.7f, 0.25f);
    /* The last ice age covered land whose summits now average under about 3 degrees. */
    float summits = survey->temperature[cell] - 0.0065f * (relief + MIN(survey->heights[cell], 0));
    float glacial = ramp(summits, 3, -2) * (1 - 0.85f * dry);

    float soil = (1 - dry) * ramp(summits, 2, 10);

    likings[MIX_ICE_SHEET] = ramp(regions->ice_dome[cell], 0.45f, 0.9f);
    likings[LANDFORM_FJORD] =
        glacial * ramp(regions->seaward[cell], 0.03f, 0.2f) * ramp(relief, 130, 300);
    likings[LANDFORM_DUNES] = ramp(humidity, 0.2f, 0.1f) * ramp(relief, 190, 100) *
                              ramp(regions->sand[cell], -0.1f, 0.25f);
    likings[LANDFORM_FOLDS] = ramp(survey->folding[cell], 0.3f, 0.6f) * ramp(youth, 0.85f, 0.55f) *
                              ramp(regions->layers[cell], 0.15f, -0.2f) * ramp(height, 100, 300) *
                              (1 - 0.8f * glacial);
    likings[LANDFORM_GLACIAL] = glacial * (1 - 0.12f * youth);
    likings[LANDFORM_CANYON] = ramp(regions->layers[cell], 0.45f - 0.5f * dry, 0.75f - 0.5f * dry) *
                               ramp(height, 200, 500 + 300 * dry) * ramp(youth, 0.75f, 0.35f);
    likings[LANDFORM_ALPINE] =
        MAX(ramp(relief - SOIL_RELIEF * soil, 260, 560), 0.7f * dry * ramp(relief, 80, 200));
    likings[LANDFORM_HILLS] = ramp(relief, 45, 110);
    likings[LANDFORM_FLOODPLAIN] = 1;
}

static void share_out(const Landforms *landforms, const float likings[MIX_COUNT], GeoCell *cell) {
    static const int FIRST_CLAIMS[] = {MIX_ICE_SHEET,   LANDFORM_FJORD,   LANDFORM_DUNES,
                                       LANDFORM_FOLDS,  LANDFORM_GLACIAL, LANDFORM_CANYON,
                                       LANDFORM_ALPINE, LANDFORM_HILLS,   LANDFORM_FLOODPLAIN};
    /* Where every landform that likes a cell is switched off, those that are left share it. */
    const float least_liking = 0.0002f;
    float shares[MIX_COUNT] = {0}, left = 1, total = 0;
    for (size_t i = 0; i < COUNT_OF(FIRST_CLAIMS); i++) {
        int kind = FIRST_CLAIMS[i];
        float weight = landforms->of[kind].weight;
        float liking = MAX(likings[kind], kind == MIX_ICE_SHEET ? 0 : least_liking);
        shares[kind] = left * liking * weight / (liking * weight + (1 - liking) + 1e-9f);
        left -= shares[kind];
        total += shares[kind];
    }
    /* Volcanoes and deltas are placed later, but may be all that a recipe has. */
    if (total == 0) {
        shares[LANDFORM_VOLCANO] = landforms->of[LANDFORM_VOLCANO].weight;
        shares[LANDFORM_DELTA] = landforms->of[LANDFORM_DELTA].weight;
        total = shares[LANDFORM_VOLCANO] + shares[LANDFORM_DELTA];
    }
    for (int kind = 0; kind < MIX_COUNT; kind++)
        cell->shares[kind] = (uint8_t)(shares[kind] / total * UINT8_MAX + 0.5f);
}

static bool mix_row(void *context, size_t row, Error *error) {
    (void)error;
    const Regions *regions = context;
    const Survey *survey = regions->survey;
    const Landscape *landscape = survey->landscape;
    const Landforms *landforms = &landscape->landforms;
    bool knows_ages = landscape->input->channels & CHANNEL_BIT(CHANNEL_OROGENY);
    for (size_t cell = row * (size_t)survey->width; cell < (row + 1) * (size_t)survey->width;
         cell++) {
        GeoCell *out = &survey->geography->cells[cell];
        float *height = &survey->heights[cell];
        float youth = knows_ages ? survey->orogeny[cell] : ramp(regions->rugged[cell], 150, 600);
        float relief = relief_at(regions, cell, youth), likings[MIX_COUNT] = {0};
        find_likings(regions, cell, youth, relief, likings);
        share_out(landforms, likings, out);
        out->relief = relief * landscape->relief;
        out->fork = OUTLET;
        out->runoff = (uint8_t)(out->runoff * (UINT8_MAX - out->shares[MIX_ICE_SHEET]) / UINT8_MAX);

        float cliff = ramp(relief * (1 + 0.5f * regions->lumps[cell]), 50, 150);
        float cliffs = (cliff + 0.01f) * landforms->of[LANDFORM_CLIFF].weight;
        float beaches = (1.01f - cliff) * landforms->of[LANDFORM_BEACH].weight;
        out->cliff = (uint8_t)(cliffs / (cliffs + beaches + 1e-9f) * UINT8_MAX);

        if (survey->lake_depth[cell] > 0)
            continue;
        float depth = relief * rough_power(survey->sides[row] / RELIEF_BASIN, 0.5f);
        float lumps = 0.5f * depth * regions->lumps[cell] * survey_look(survey, cell, LOOK_MASSIFS);
        *height += *height > 0 ? MAX(lumps, -0.6f * *height) : 0;
        /* An ice sheet's profile is near a parabola lying on its side (Nye 1952). */
        float inland = MAX(2 * regions->ice_dome[cell] - 1, 0);
        if (*height > 0 && landscape_wraps(landscape))
            *height +=
                MIN(landforms->of[MIX_ICE_SHEET].weight, 1) * inland * ice_thickness(*height);
    }
    return true;
}

bool survey_landforms(const Survey *survey) {
    Regions regions = {.survey = survey};
    double cell = pixel_metres(survey->landscape->top_level - CELL_LEVELS);
    bool ok = (regions.rugged = allocate(survey->count, sizeof(float), survey->error)) &&
              (regions.seaward = allocate(survey->count, sizeof(float), survey->error)) &&
              (regions.ice_dome = allocate(survey->count, sizeof(float), survey->error)) &&
              (regions.rock = survey_noise(survey, "rock", 16 * cell, 4)) &&
              (regions.layers = survey_noise(survey, "layers", 22 * cell, 3)) &&
              (regions.sand = survey_noise(survey, "sand", 18 * cell, 3)) &&
              (regions.lumps = survey_noise(survey, "lumps", 4.3 * cell, 2));
    if (ok)
        find_ruggedness(&regions);
    ok = ok && find_strikes(survey) && survey_blur(survey, regions.rugged, 1) &&
         survey_blur(survey, regions.seaward, 3) && survey_blur(survey, regions.ice_dome, 8) &&
         parallel_for((size_t)survey->height, mix_row, &regions, survey->error);
    float *arrays[] = {regions.rugged, regions.seaward, regions.ice_dome, regions.rock,
                       regions.layers, regions.sand,    regions.lumps};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    return ok;
}
