/* Cover in a world with a climate.
 *
 * Two numbers decide what grows. Humidity is the rainfall over the water that the year's warmth
 * could evaporate, after Holdridge's life zones, and is kept as its base-2 logarithm: about -4 in
 * a desert, -1 in a steppe and 0 or more in a forest. The warmest month sets the tree line and the
 * snow line. Both are then moved by the site: slopes that face the pole are cooler and moister, and
 * so are gullies and valley floors.
 *
 * Where trees could cover only part of the land, a texture says which part. The more of that
 * texture is too fine to show, the softer the edge of a wood, so its share is the same at every
 * zoom. */
#pragma once

#include "terrain/cover/kernels/lie.h"

/* Millimetres evaporated in a year: for each degree C of the mean above freezing, and with none. */
static const float EVAPORATION_PER_DEGREE = 59, LEAST_EVAPORATION = 170;

/* Humidities between which each plant goes from none to full cover. */
static const float FIRST_GRASS = -3.3f, FULL_GRASS = -0.7f, FIRST_TREES = -2.2f, FULL_TREES = 0.8f;
/* What a slope in full shade and a sharp gully add to the humidity. */
static const float SHADE_HUMIDITY = 0.55f, GULLY_HUMIDITY = 0.5f;
/* A valley floor is at least as humid as the first of these, which gives meadows with groves, and
 * at least the second more than the land round it. */
static const float VALLEY_HUMIDITY = -0.7f, VALLEY_GAIN = 0.25f;
static const float MEADOW_SHARE = 0.4f;  /* of a wet valley floor */
static const float VALLEY_METRES = 2500; /* a usual width */

/* The warmest month, in degrees C. Without seasons trees grow down to the first of these, and each
 * degree of summer above the year's mean adds the second, up to the usual 10. */
static const float EQUATORIAL_TREE_LINE = 6.5f, TREE_LINE_PER_SEASON = 0.35f, POLAR_TREE_LINE = 10;
static const float FIRST_TURF = 2.5f, FULL_TURF = 9.5f;
/* Snow lasts below this where the humidity is 0. Each doubling of it adds the second. */
static const float SNOW_LINE = 1.1f, SNOW_LINE_PER_HUMIDITY = 0.75f;
static const float SHADE_COOLING = 2.2f;

/* Tangents of the slope. Soil holds to about 50 degrees under forest, and 30 where it is bare. */
static const float BARE_ROCK_SLOPE = 0.55f, ROOTED_ROCK_SLOPE = 1.25f, SNOW_SLIDES = 0.6f;

typedef struct {
    Coats coats;
    Floats temperature, summer; /* the latter with the site's shade */
    Floats humidity;            /* of the climate alone */
    Floats site_humidity;
    Floats patches, grain; /* textures */
} Ecology;

/* Of positive values, within 0.01. */
VECTOR_INLINE Floats rough_log2(Floats values) {
    Ints bits = (Ints)values;
    Floats fraction = (Floats)((bits & 0x7fffff) | 0x3f800000) - 1.0f;
    return floats_from_ints((bits >> 23) - 127) + fraction * (1.3466f - 0.3466f * fraction);
}

/* The year's mean of the temperature above freezing, where it swings by `season` each way. */
VECTOR_INLINE Floats warmth_above_freezing(Floats mean, Floats season) {
    Floats thaw = floats_min(floats_max(mean + season, floats_all(0)), season * 2.0f);
    return thaw * thaw / (season * 4.0f) + floats_max(mean - season, floats_all(0));
}

/* The part of the land that a kind takes, where it would take `share` on average. */
VECTOR_INLINE Floats in_patches(Floats share, Floats texture, float softness) {
    Floats patch = ease((share - 0.5f) * 4.2f + texture, -softness, softness);
    /* Even the texture's extremes give none at a share of 0, and all at 1. */
    return floats_min(floats_max(patch, share * 5.0f - 4.0f), share * 5.0f);
}

VECTOR_INLINE Floats forest_share(const SiteRow *row, const Ecology *site, Floats season,
                                  Floats steepness, Floats room) {
    Floats tree_line = floats_min(EQUATORIAL_TREE_LINE + season * TREE_LINE_PER_SEASON,
                                  floats_all(POLAR_TREE_LINE));
    Floats possible =
        ease(site->site_humidity + rise(steepness, 0, 0.4f) * 0.25f, FIRST_TREES, FULL_TREES) *
        ease(site->summer - tree_line, -1.5f, 2.5f) * room;
    Floats woods = in_patches(possible, site->patches + site->grain * 0.3f,
                              0.22f + 1.3f * row->hidden_patches);
    /* Some trees stand alone between the woods, and most of them do in a savanna. */
    Floats scattered = 0.12f + rise(site->temperature, 12, 24) * 0.4f;
    return woods + (possible - woods) * scattered;
}

VECTOR_INLINE Floats snow_share(const SiteRow *row, const Ecology *site, const Lie *lie,
                                Floats ice) {
    Floats line = SNOW_LINE + floats_clamp(site->humidity, -4, 3) * SNOW_LINE_PER_HUMIDITY;
    float softness = 0.25f + 2.5f * row->hidden_patches * row->hidden_patches;
    Floats lying =
        ease(line - site->summer - lie->ridge * 2.0f + site->grain * 0.45f - site->patches * 0.4f,
             -softness, softness);
    /* Snow slides off steep faces and blows off crests, and a glacier buries all but cliffs. */
    Floats exposure = lie->steepness + lie->ridge * 0.5f + site->grain * 0.09f - ice * ice * 0.45f;
    Floats holds = ease(exposure, SNOW_SLIDES + 0.3f + softness * 0.15f,
                        SNOW_SLIDES + 0.1f - softness * 0.15f);
    return floats_max(lying, ease(ice + site->grain * ice * 0.08f, 0.25f, 0.75f)) * holds;
}

VECTOR_INLINE Ecology ecology_at(const SiteRow *row, size_t i, const Lie *lie) {
    Ecology site = {.temperature = load(row->channels[CHANNEL_TEMPERATURE] + i),
                    .patches = load(row->textures[TEXTURE_PATCHES] + i),
                    .grain = load(row->textures[TEXTURE_GRAIN] + i)};
    Floats summer = load(row->channels[CHANNEL_SUMMER] + i);
    Floats season = floats_max(summer - site.temperature, floats_all(0.5f));
    Floats evaporation = LEAST_EVAPORATION +
                         EVAPORATION_PER_DEGREE * warmth_above_freezing(site.temperature, season);
    Floats rainfall = floats_max(load(row->channels[CHANNEL_RAINFALL] + i), floats_all(0));
    Floats shade = squashed(lie->rise_north * (-2.5f * row->poleward));
    site.summer = summer - shade * SHADE_COOLING;
    site.humidity = rough_log2((rainfall + 5.0f) / evaporation);
    /* A sample far wider than a valley holds its dry sides too. */
    Floats moisture = load(row->channels[CHANNEL_MOISTURE] + i) *
                      (1.0f + site.patches * 0.22f + site.grain * 0.15f) *
                      (0.5f + 0.5f / (1 + row->ground_spacing / VALLEY_METRES));
    Floats watered =
        rise(moisture, 0, 1) * floats_max(VALLEY_HUMIDITY - site.humidity, floats_all(VALLEY_GAIN));
    site.site_humidity =
        site.humidity + watered + shade * SHADE_HUMIDITY - lie->ridge * GULLY_HUMIDITY;

    Coats *coats = &site.coats;
    Floats mottle = site.grain * 0.42f + site.patches * 0.12f;
    coats->grass = ease(site.site_humidity + mottle, FIRST_GRASS, FULL_GRASS) *
                   ease(site.summer + mottle * 2.5f, FIRST_TURF, FULL_TURF);
    /* Where rain is ample, a valley floor floods, and has meadows and marsh among its woods. */
    Floats sodden = rise(moisture, 0.3f, 1) * rise(site.humidity, -0.3f, 0.5f);
    coats->forest = forest_share(row, &site, season, lie->steepness, 1.0f - sodden * MEADOW_SHARE);

    Floats sand = floats_clamp(load(row->channels[CHANNEL_SAND] + i), 0, 1);
    coats->sand = ease(sand + mottle * sand * (1.0f - sand) * 1.5f, 0, 1);

    /* A dune's lee face is steep too, and is still sand. */
    Floats roots = floats_max(coats->grass * 0.55f + coats->forest * 0.45f, coats->sand * 1.5f);
    Floats too_steep = lie->steepness + lie->ridge * 0.3f + site.grain * lie->steepness * 0.2f -
                       (BARE_ROCK_SLOPE + roots * (ROOTED_ROCK_SLOPE - BARE_ROCK_SLOPE));
    Floats exposed = floats_clamp(load(row->channels[CHANNEL_ROCK] + i), 0, 1);
    coats->rock = floats_max(ease(too_steep, -0.15f, 0.2f),
                             in_patches(exposed, site.grain, 0.5f + 1.5f * row->hidden_patches));

    Floats ice = floats_clamp(load(row->channels[CHANNEL_ICE] + i), 0, 1);
    coats->snow = snow_share(row, &site, lie, ice);
    Floats floes = in_patches(ice, site.patches * 1.3f, 0.1f + 1.2f * row->hidden_patches);
    coats->floating_ice = floes + (ice - floes) * (row->hidden_patches * 0.3f);
    coats->water = floats_clamp(load(row->channels[CHANNEL_WATER] + i), 0, 1);
    return site;
}
