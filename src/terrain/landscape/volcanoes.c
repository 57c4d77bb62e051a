/* A volcano is a profile turned about its vent. A level shows it blurred by about a pixel, and adds
 * only the difference from what the level above showed, so the gullies cut meanwhile are kept. */
#include "terrain/landscape/volcanoes.h"

#include "terrain/landscape/rough_math.h"
#include "terrain/landscape/survey.h"

#include <string.h>

/* The chance of a volcano in a cell 39 km across, in the most volcanic land. */
static const float VOLCANO_CHANCE = 0.2f, CHANCE_CELL = 39000;

/* Lava and ash have buried the valleys round it, down to this many metres of relief. */
static const float BURIED_RELIEF = 200;

/* A volcano reaches at most this many cells of the top level from its own. */
enum { VOLCANO_REACH = 2, REGIONAL_REACH = 24 };

/* The share of volcanoes that are shields, which are this much wider and lower than cones. */
static const float SHIELD_SHARE = 0.25f, SHIELD_WIDTH = 1.7f, SHIELD_HEIGHT = 0.8f;

/* A crater's radius and depth, as shares of the cone's radius and height. */
static const float CRATER_RADIUS = 0.04f, CRATER_DEPTH = 0.09f;

/* Lobes stretch the distance from the vent by up to about this share. */
static const float LOBES = 0.22f;

/* A volcano has no streams while the cells of the level above are over this share of its radius. */
static const float FIRST_GULLY_CELL = 0.3f;

/* Below this share of the crater's radius, finer pixels add nothing more. */
static const float SHARPEST = 0.04f;

static int reach_of(const Landscape *landscape) {
    return landscape_wraps(landscape) ? VOLCANO_REACH : REGIONAL_REACH;
}

void survey_volcanoes(const GeoSurvey *survey) {
    const Landscape *landscape = survey->landscape;

    float weight = landscape->landforms.of[LANDFORM_VOLCANO].weight;
    uint64_t key = hash_combine(survey->key, hash_text("volcanoes"));
    size_t summit = 0, count = 0;
    for (size_t index = 0; weight > 0 && index < survey->count; index++) {
        GeoCell *cell = &survey->geography->cells[index];
        if (survey->heights[index] <= 0 || cell->shares[MIX_ICE_SHEET])
            continue;
        /* Where a recipe has nothing else, the land is all volcanic. */
        float volcanism =
            MAX(survey->volcanism[index], (float)cell->shares[LANDFORM_VOLCANO] / UINT8_MAX);
        if (volcanism > 0.5f && (!summit || survey->heights[index] > survey->heights[summit - 1]))
            summit = index + 1;
        float side = survey->sides[index / (size_t)survey->width] / CHANCE_CELL;
        uint32_t chances = (uint32_t)hash_mix(key + index);
        if ((float)(chances >> 8) * 0x1p-24f <
            VOLCANO_CHANCE * weight * volcanism * volcanism * side * side) {
            cell->volcano = (uint8_t)(96 + (chances & 255) * 159 / 255);
            count++;
        }
    }
    /* A small volcanic land has at least one. */
    if (!count && summit)
        survey->geography->cells[summit - 1].volcano = UINT8_MAX;
    for (int y = 0, index = 0; y < survey->height; y++)
        for (int x = 0; x < survey->width; x++, index++)
            for (int way = 0; survey->geography->cells[index].volcano && way < 9; way++) {
                float *relief =
                    &survey->geography->cells[survey_beside(survey, x, y, STEP_X[way], STEP_Y[way])]
                         .relief;
                *relief = MIN(*relief, way == 8 ? BURIED_RELIEF : 1.6f * BURIED_RELIEF);
            }
}

Volcano volcano_at(const Country *country, int x, int y) {
    const Landscape *landscape = country->landscape;
    const LandformRecipe *recipe = &landscape->landforms.of[LANDFORM_VOLCANO];
    int index = geography_index(landscape, x, y);
    StreamPoint point = stream_point(country->geography, (size_t)index);
    float size = (float)country->geography->cells[index].volcano / UINT8_MAX;
    uint32_t key = (uint32_t)hash_combine(country->key, (uint64_t)index);
    bool is_shield = key_share(key, 3) < SHIELD_SHARE;
    float radius = size * recipe->size / 2 * (is_shield ? SHIELD_WIDTH : 1);
    float most =
        (float)(reach_of(landscape) - 1) * CELL * ground_pixel(landscape, landscape->top_level, y);
    float fit = MIN(most / radius, 1);
    return (Volcano){point.x,      point.y,
                     radius * fit, fit * size * recipe->height * (is_shield ? SHIELD_HEIGHT : 1),
                     is_shield,    scrambled_key(key)};
}

/* `out` is the distance from the vent and `blur` the level's pixel, both in radii. */
static float profile(const Volcano *volcano, float out, float blur) {
    /* A volcano smaller than a pixel is spread over it, with the same volume. */
    float widened = MAX(1, 2 * blur);
    out /= widened;
    if (out >= 1)
        return 0;
    blur = CLAMP(blur, SHARPEST * CRATER_RADIUS, 0.12f);
    float crater = CRATER_RADIUS * (volcano->is_shield ? 2 : 1);
    float from_rim = sqrtf((out - crater) * (out - crater) + blur * blur);
    float down = MIN((out + crater + from_rim) / 2 - crater, 1), up = 1 - down;
    float flank =
        volcano->is_shield ? up * up * (1 + 1.2f * down) : up * up * (0.5f + 0.5f * up * up);
    float inside =
        MIN((crater - out + from_rim) / (2 * crater), 1) * ramp(blur, crater, crater / 3);
    float bowl = CRATER_DEPTH * MIN(inside * 2, 1) * ramp(out, 2 * crater, crater);
    return volcano->height * (flank - bowl) * ramp(out, 1, 0.85f) / (widened * widened);
}

/* The distance from the vent, stretched by two and three lobes, so that no contour is a circle. */
static float lobed_distance(const Volcano *volcano, float east, float south) {
    const float distance = sqrtf(east * east + south * south), scale = 1 / (distance + 1e-6f);
    const float c = east * scale, s = south * scale;
    const float lobes[] = {c * c - s * s, 2 * c * s, c * (4 * c * c - 3), s * (3 - 4 * s * s)};
    float stretch = 0;
    for (int i = 0; i < 4; i++)
        stretch += lobes[i] * (key_share(volcano->key, i) - 0.5f);
    return distance * MAX(1 + LOBES * (stretch + 0.4f), 1);
}

static void raise_one(const Country *country, const Plot *plot, int cell_x, int cell_y, float *rock,
                      float *debt) {
    const Landscape *landscape = country->landscape;
    const Volcano volcano = volcano_at(country, cell_x, cell_y);
    const int per_cell = CELL << (plot->level - landscape->top_level);
    const float pixel = ground_pixel(landscape, landscape->top_level, cell_y) * CELL /
                        (float)per_cell / volcano.radius;
    const bool is_top = plot->level == landscape->top_level;
    if (!is_top && 2 * pixel < SHARPEST * CRATER_RADIUS)
        return;
    /* In pixels from the plot's corner. Doubles keep it exact. */
    double vent_x = (cell_x + (double)volcano.x) * per_cell - plot->rect.x - 0.5;
    double vent_y = (cell_y + (double)volcano.y) * per_cell - plot->rect.y - 0.5;
    double reach = MAX(1 / pixel, 4);
    int left = (int)MAX(vent_x - reach, 0), right = (int)MIN(vent_x + reach + 1, plot->rect.width);
    int top = (int)MAX(vent_y - reach, 0), bottom = (int)MIN(vent_y + reach + 1, plot->rect.height);
    for (int y = top; y < bottom; y++)
        for (int x = left; x < right; x++) {
            float east = (float)(x - vent_x), south = (float)(y - vent_y);
            float out = lobed_distance(&volcano, east, south) * pixel;
            float rise =
                profile(&volcano, out, pixel) - (is_top ? 0 : profile(&volcano, out, 2 * pixel));
            int cell = y / CELL * plot->cells.width + x / CELL;
            rock[y * plot->rect.width + x] += rise;
            debt[cell] += rise / (CELL * CELL);
            if (x % CELL != CELL / 2 || y % CELL != CELL / 2 || out >= 1 + CELL * pixel)
                continue;
            /* A cone has its own gullies, however flat the land that it stands on. */
            float share = ramp(out, 1, 0.6f) * ramp(CELL * pixel, 1.5f, 0.7f);
            plot->traits[TRAIT_CAP][cell] += volcano.height * (is_top ? 1 : share);
            /* Nor do gullies reach the crater before it shows. */
            float unformed = CELL * pixel > FIRST_GULLY_CELL    ? 0.6f
                             : CELL * pixel > CRATER_RADIUS / 2 ? 2.5f * CRATER_RADIUS
                                                                : -1;
            if (out < unformed + CELL * pixel / 2)
                plot->traits[TRAIT_UNFORMED][cell] = 1;
            plot->traits[TRAIT_RELIEF][cell] =
                between(plot->traits[TRAIT_RELIEF][cell], volcano.height / 8, share);
            float *own = &plot->traits[LANDFORM_VOLCANO][cell];
            float others = share > *own ? (1 - share) / (1 - *own) : 1;
            for (int kind = 0; kind < MIX_COUNT; kind++)
                plot->traits[kind][cell] =
                    kind == LANDFORM_VOLCANO ? MAX(share, *own) : plot->traits[kind][cell] * others;
        }
}

void volcanoes_raise(const Country *country, const Plot *plot, float *rock, float *debt) {
    const Landscape *landscape = country->landscape;
    Rect cells = rect_grown(rect_coarser(plot->cells, plot->level - landscape->top_level),
                            reach_of(landscape) + MOST_SHIFT);
    cells = geography_within(landscape, cells);
    memset(plot->traits[TRAIT_UNFORMED], 0,
           (size_t)plot->cells.width * (size_t)plot->cells.height * sizeof(float));
    for (int y = cells.y; y < cells.y + cells.height; y++)
        for (int x = cells.x; x < cells.x + cells.width; x++)
            if (country->geography->cells[geography_index(landscape, x, y)].volcano)
                raise_one(country, plot, x, y, rock, debt);
}
