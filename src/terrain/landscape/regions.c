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
static const float PLAIN_RELIEF = 20, UPLAND_RELIEF = 0.075f, RANGE_RELIEF = 0.24f,
                   RUGGED_RELIEF = 0.5f;
static const float MOST_RELIEF = 815;

/* Heights past these metres add no more, so the inside of a high plateau has less than its rim. */
static const float HIGHEST_UPLAND = 2000, HIGHEST_RANGE = 2600;

/* The hardest rock doubles the relief this many times, and a share less in a young range. */
static const float ROCK_DOUBLINGS = 0.7f, YOUNG_ROCK = 0.6f;

/* The hardness is this many times its noise, and at most. It changes the relief by up to a share,
 * and the height by a multiple of that, though a basin takes only a share of the height. */
static const float HARDNESS_SCALE = 2.7f, MOST_HARDNESS = 3.9f, MASSIF_RELIEF = 0.5f,
                   MASSIF_HEIGHT = 1.3f, DEEPEST_BASIN = 0.7f;

/* Among ranges of this much relief, debris fills the basins and takes a share of theirs. They lie
 * where the hardness is further below 0 than the last two. */
static const float BASIN_RELIEF = 240, BASIN_FILL = 0.9f, BASIN_EDGE = 0.74f, BASIN_MIDDLE = 1.6f;

/* The relief goes this share of the way to its landforms' usual one, by ratio. So each kind of land
 * has its own look, and they meet at fronts. */
static const float CONFORMITY = 0.8f;

/* Ice shaped only this share of the lowland that it covered. */
static const float LOWLAND_SCOURING = 0.2f;

/* A landform's conditions are eased by this power of its weight. */
static const float WEIGHT_POWER = 0.2f;

/* A warm, wet climate keeps soil on mountains with this many metres more of it. */
static const float SOIL_RELIEF = 110;

typedef struct {
    const GeoSurvey *survey;
    float *rugged;        /* metres */
    float *seaward;       /* the share of the surroundings that is sea */
    float *ice_dome;      /* likewise, that lies under ice on land */
    float *rock, *layers; /* noises: how hard the rock is, and whether its beds lie level */
    float *sand, *lumps;
    float reach[MIX_COUNT]; /* from its weight: above 1 where a landform settles for less */
} Regions;

/* The slope of the land, scaled as a fractal's rise would be to a standard cell. */
static void find_ruggedness(const Regions *regions) {
    const GeoSurvey *survey = regions->survey;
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
static bool find_strikes(const GeoSurvey *survey) {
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

    float relief = PLAIN_RELIEF + UPLAND_RELIEF * MIN(height, HIGHEST_UPLAND) +
                   RANGE_RELIEF * youth * MIN(height, HIGHEST_RANGE) + RUGGED_RELIEF * rugged;
    relief *= rough_exp2(ROCK_DOUBLINGS * regions->rock[cell] * (1 - YOUNG_ROCK * youth));
    return relief * MOST_RELIEF / sqrtf(relief * relief + MOST_RELIEF * MOST_RELIEF);
}

/* A condition that is not met at all at `from`, and fully at `to`. */
typedef struct {
    float from, to;
} Condition;

static float met(Condition condition, float value) {
    return ramp(value, condition.from, condition.to);
}

/* Of rain over evaporation, which is under 0.2 in a desert and over 0.65 in humid land. */
static const Condition DRY = {0.7f, 0.25f}, DESERT = {0.2f, 0.1f};

/* Of the summits' mean temperature in degrees: the last ice age covered land that is now this cold,
 * and soil forms quickly on land this warm. */
static const Condition ONCE_ICED = {0, -7}, WEATHERING = {2, 10};
static const float LAPSE_RATE = 0.0065f; /* degrees a metre */

/* Of the shares of a cell's surroundings that are ice on land, and sea. */
static const Condition INLAND_ICE = {0.45f, 0.9f}, COASTAL = {0.03f, 0.2f};

/* Of the relief, in metres. Dry hills have no soil, so they are sharp at less of it. */
static const Condition HILLY = {45, 110}, MOUNTAINOUS = {220, 380}, BADLANDS = {80, 200};
static const Condition SCOURED = {68, 165};
static const Condition FJORD_WALLS = {130, 300}, OPEN_TO_WIND = {190, 100};

/* Of the input's channels. The youngest cores of ranges are too broken for folds or level beds. */
static const Condition FOLD_BELT = {0.3f, 0.6f}, OLD_FLANK = {0.85f, 0.55f},
                       UNBROKEN = {0.75f, 0.35f};

/* Of the noises. Level beds are commoner, by DRY_BEDS, where no soil hides them. */
static const Condition SANDY = {-0.1f, 0.25f}, TILTED_BEDS = {0.15f, -0.2f},
                       LEVEL_BEDS = {0.4f, 0.55f};
static const float DRY_BEDS = 0.5f;

/* Of the height, in metres. A dry plateau needs DRY_PLATEAU more, as its rivers cut slowly. */
static const Condition UPLAND = {100, 300}, PLATEAU = {200, 500};
static const float DRY_PLATEAU = 300;

/* The shares that dryness takes from ice, ice from folds, and youth from troughs; and that badlands
 * may take. */
static const float DRY_ICE = 0.85f, ICED_FOLDS = 0.8f, YOUNG_TROUGHS = 0.75f, MOST_BADLANDS = 0.7f;

static void find_likings(const Regions *regions, size_t cell, float youth, float relief,
                         float likings[MIX_COUNT]) {
    const GeoSurvey *survey = regions->survey;
    float height = MAX(survey->heights[cell], 0), layers = regions->layers[cell];
    float humidity = survey->rainfall[cell] / (survey->evaporation[cell] + 1);
    float summits =
        survey->temperature[cell] - LAPSE_RATE * (relief + MIN(survey->heights[cell], 0));
    float dry = met(DRY, humidity), glacial = met(ONCE_ICED, summits) * (1 - DRY_ICE * dry);
    float soil = (1 - dry) * met(WEATHERING, summits);

    likings[MIX_ICE_SHEET] = met(INLAND_ICE, regions->ice_dome[cell]);
    likings[LANDFORM_FJORD] = glacial * met(COASTAL, regions->seaward[cell]) *
                              met(FJORD_WALLS, relief * regions->reach[LANDFORM_FJORD]);
    likings[LANDFORM_DUNES] = met(DESERT, humidity) *
                              met(OPEN_TO_WIND, relief / regions->reach[LANDFORM_DUNES]) *
                              met(SANDY, regions->sand[cell] + regions->reach[LANDFORM_DUNES] - 1);
    likings[LANDFORM_FOLDS] = met(FOLD_BELT, survey->folding[cell]) * met(OLD_FLANK, youth) *
                              met(TILTED_BEDS, layers + 1 - regions->reach[LANDFORM_FOLDS]) *
                              met(UPLAND, height) * (1 - ICED_FOLDS * glacial);
    likings[LANDFORM_GLACIAL] =
        glacial * (1 - YOUNG_TROUGHS * youth) * between(LOWLAND_SCOURING, 1, met(SCOURED, relief));
    likings[LANDFORM_CANYON] =
        ramp(layers + regions->reach[LANDFORM_CANYON] - 1, LEVEL_BEDS.from - DRY_BEDS * dry,
             LEVEL_BEDS.to - DRY_BEDS * dry) *
        ramp(height, PLATEAU.from, PLATEAU.to + DRY_PLATEAU * dry) * met(UNBROKEN, youth);
    float rugged = relief * regions->reach[LANDFORM_ALPINE];
    likings[LANDFORM_ALPINE] = MAX(met(MOUNTAINOUS, rugged - SOIL_RELIEF * soil),
                                   MOST_BADLANDS * dry * met(BADLANDS, rugged));
    likings[LANDFORM_HILLS] = met(HILLY, relief * regions->reach[LANDFORM_HILLS]);
    likings[LANDFORM_FLOODPLAIN] = 1;
}

/* Trees hold the soil up to where the warmest month has about this temperature, unless the land is
 * dry. */
static const float TREE_LINE_TEMPERATURE = 9;
static const Condition WOODED = {0.15f, 0.5f};

static float tree_line(const GeoSurvey *survey, size_t cell) {
    float room = (survey->summer[cell] - TREE_LINE_TEMPERATURE) / LAPSE_RATE;
    return (MAX(survey->heights[cell], 0) + room) *
           met(WOODED, survey->rainfall[cell] / (survey->evaporation[cell] + 1));
}

/* Of the ruggedness, for an input that does not say how young its ranges are; and of the relief. */
static const Condition YOUNG_LOOKING = {150, 600}, CLIFFED = {50, 150};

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

/* Moves a cell's relief part of the way to what is usual in its landforms. */
static float typical_relief(const GeoCell *cell, float relief) {
    float usual = 0;
    for (int kind = 0; kind < MIX_COUNT; kind++)
        usual += (float)cell->shares[kind] * USUAL_RELIEF[kind];
    return relief * rough_power(usual / (UINT8_MAX * relief), CONFORMITY);
}

static bool mix_row(void *context, size_t row, Error *error) {
    (void)error;
    const Regions *regions = context;
    const GeoSurvey *survey = regions->survey;
    const Landscape *landscape = survey->landscape;
    const Landforms *landforms = &landscape->landforms;
    /* Far from land, the sea's floor is a plain. */
    GeoCell open_sea = {.fork = OUTLET, .relief = PLAIN_RELIEF * landscape->relief};
    share_out(landforms, (float[MIX_COUNT]){[LANDFORM_FLOODPLAIN] = 1}, &open_sea);
    bool knows_ages = landscape->input->channels & CHANNEL_BIT(CHANNEL_OROGENY);
    for (size_t cell = row * (size_t)survey->width; cell < (row + 1) * (size_t)survey->width;
         cell++) {
        GeoCell *out = &survey->geography->cells[cell];
        float *height = &survey->heights[cell];
        if (regions->seaward[cell] == 1) {
            *out = open_sea;
            continue;
        }
        float youth =
            knows_ages ? survey->orogeny[cell] : met(YOUNG_LOOKING, regions->rugged[cell]);
        /* Hard rock stands as massifs, with deep valleys, and soft rock lies in basins. */
        float hardness = landscape_wraps(landscape) ? CLAMP(HARDNESS_SCALE * regions->lumps[cell],
                                                            -MOST_HARDNESS, MOST_HARDNESS)
                                                    : 0;
        out->hardness = (int8_t)(hardness / HARDNESS_STEP);
        float excess = MASSIF_RELIEF * hardness / sqrtf(1 + hardness * hardness);
        float even_relief = relief_at(regions, cell, youth), relief = even_relief * (1 + excess),
              likings[MIX_COUNT] = {0};
        relief *= 1 - BASIN_FILL * ramp(-hardness, BASIN_EDGE, BASIN_MIDDLE) *
                          ramp(even_relief, BASIN_RELIEF / 2, BASIN_RELIEF);
        find_likings(regions, cell, youth, relief, likings);
        share_out(landforms, likings, out);
        relief = typical_relief(out, relief);
        out->relief = relief * landscape->relief;
        out->tree_line = (uint8_t)CLAMP(tree_line(survey, cell) / TREE_LINE_STEP, 0, UINT8_MAX);
        out->fork = OUTLET;
        out->runoff = (uint8_t)(out->runoff * (UINT8_MAX - out->shares[MIX_ICE_SHEET]) / UINT8_MAX);

        float cliff = met(CLIFFED, relief * (1 + regions->lumps[cell] / 2));
        float cliffs = (cliff + 0.01f) * landforms->of[LANDFORM_CLIFF].weight;
        float beaches = (1.01f - cliff) * landforms->of[LANDFORM_BEACH].weight;
        out->cliff = (uint8_t)(cliffs / (cliffs + beaches + 1e-9f) * WHOLE_CLIFF);

        if (survey->lake_depth[cell] > 0)
            continue;
        *height +=
            *height > 0 ? MAX(MASSIF_HEIGHT * even_relief * excess, -DEEPEST_BASIN * *height) : 0;
        /* An ice sheet's profile is near a parabola lying on its side (Nye 1952). */
        float inland = MAX(2 * regions->ice_dome[cell] - 1, 0);
        if (*height > 0 && landscape_wraps(landscape))
            *height +=
                MIN(landforms->of[MIX_ICE_SHEET].weight, 1) * inland * ice_thickness(*height);
    }
    return true;
}

bool survey_landforms(const GeoSurvey *survey) {
    Regions regions = {.survey = survey};
    for (int kind = 0; kind < MIX_COUNT; kind++)
        regions.reach[kind] =
            rough_power(MAX(survey->landscape->landforms.of[kind].weight, 0.01f), WEIGHT_POWER);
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
