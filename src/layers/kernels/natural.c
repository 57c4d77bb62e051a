/* The colours of land and water as a satellite sees them on a clear summer's day.
 *
 * The coats of terrain/cover are painted one over another, so the picture agrees with the cover.
 * Each coat's colour runs smoothly with temperature and humidity. Most of the texture comes from
 * the ground itself: heights are dark and stony, basins are pale with what washed into them, and
 * beds of rock crop out along the contours.
 *
 * Work is skipped only where its share is 0 in every lane, and a share of 0 changes no bit. So a
 * pixel does not depend on which others share its vector. */
#include "layers/kernels/natural.h"

#include "layers/kernels/canopy.h"
#include "layers/kernels/colours.h"
#include "layers/kernels/light.h"
#include "terrain/cover/kernels/ecology.h"

/* Bare ground, from the palest country to the reddest. */
static const Ramp HOT_SOIL =
    RAMP(0xe4d3ae, 0xdfc89c, 0xd9bb88, 0xd2ac76, 0xcb9c66, 0xc18854, 0xb47346, 0xa2603d);
static const Ramp COLD_SOIL =
    RAMP(0xc8bda4, 0xbfb196, 0xb6a587, 0xad997b, 0xa58f72, 0x9e856a, 0x987b62, 0x8f705b);
/* Grass from dry to lush. */
static const Ramp WARM_GRASS =
    RAMP(0xb49a68, 0xa8915c, 0x988752, 0x867f48, 0x72783e, 0x607237, 0x536e33, 0x4b6b30);
static const Ramp COLD_GRASS =
    RAMP(0x9c8d70, 0x928565, 0x877d5b, 0x7d7553, 0x736f4c, 0x6a6a46, 0x636742, 0x5d653f);
/* Forest by the year's mean, from larch and spruce through broadleaves to rainforest. */
static const Ramp FOREST =
    RAMP(0x3d4a2e, 0x2d4029, 0x263d26, 0x2b4726, 0x315026, 0x2e4e24, 0x254820, 0x1d401c);
/* The sea from the shore to the abyss: see sea_colours. */
static const Ramp WARM_SEA =
    RAMP(0x8fd0bd, 0x3fb4b2, 0x1f819c, 0x175583, 0x133d6e, 0x10305f, 0x0d2752, 0x0a1e45);
static const Ramp COLD_SEA =
    RAMP(0x6b8a7c, 0x39706f, 0x245868, 0x1a4463, 0x14365b, 0x112c52, 0x0e2549, 0x0b1d3f);

enum {
    LOAM = 0x7d6848,
    FROST_SHATTERED = 0x847b6e,
    DESERT_VARNISH = 0x695444,
    ALLUVIUM = 0xdccbaa,
    SALT = 0xeae6dc,
    GREY_ROCK = 0x77726c,
    DRY_WOODLAND = 0x4f532f,
    AUTUMN_LEAVES = 0x56622c,
    BUSHES = 0x4e5334,
    PALE_DUNES = 0xe8cf9c,
    RED_DUNES = 0xd89a5a,
    BEACH = 0xddd0ae,
    SNOW = 0xeff3f8,
    GLACIER = 0xc0d3de,
    THIN_SEA_ICE = 0xbccbd9,
    LAKE = 0x16364c,
    CLEAR_RIVER = 0x2f5a66,
    SILTY_RIVER = 0x587060,
    MELTWATER = 0x3f8794,
    RIVER_BED = 0x77795c,
};

/* Metres. The sea's ramps end at this depth, and a river's bed shows to about this one. */
static const float ABYSS = 6500, CLEAR_DEPTH = 0.7f;
/* The thickness of beds of rock, in metres: formations, members and single beds. */
static const float BED_METRES[] = {260, 47, 7.5f};

/* What a pixel's colour is made from, beyond its ecology. */
typedef struct {
    Lie lie;
    Floats upland;       /* like Lie.ridge, for hills and valleys */
    Floats hue, bedrock; /* textures */
    Floats arid, hot;    /* 0 to 1 */
} Setting;

/* Noise from -1 to 1 along one axis, which changes over a unit. */
VECTOR_INLINE Floats bands(Floats place) {
    Floats whole = floats_floor(floats_clamp(place, -1e6f, 1e6f)), ends[2];
    UNROLLED for (unsigned i = 0; i < 2; i++) {
        Uints hash = ((Uints)ints_from_floats(whole) + i) * 0x9e3779b1u;
        ends[i] = floats_from_ints((Ints)((hash ^ hash >> 15) * 0x85ebca6bu)) * 0x1p-31f;
    }
    return ends[0] + (ends[1] - ends[0]) * ease(place - whole, 0.25f, 0.75f);
}

/* The tone of the beds that crop out here, round 0. They are tilted and folded by the textures, and
 * each size fades where a pixel spans more than one bed. */
VECTOR_INLINE Floats strata(const SiteRow *row, const Setting *at) {
    Floats level = at->lie.height + at->bedrock * 700.0f, tone = {0};
    Floats pixel_metres = at->lie.steepness * (1 / row->per_sample) +
                          3.2f * floats_sqrt(floats_sqrt(floats_all(row->ground_spacing))) *
                              floats_sqrt(floats_sqrt(floats_all(row->ground_spacing))) * 0.25f;
    UNROLLED for (size_t i = 0; i < COUNT_OF(BED_METRES); i++) {
        Floats shown = rise(pixel_metres, BED_METRES[i] * 0.9f, BED_METRES[i] * 0.3f);
        if (ints_any(shown > 0.0f))
            tone += bands(level * (1 / BED_METRES[i])) * shown;
    }
    return tone * 0.55f;
}

VECTOR_INLINE Colours bare_colours(const Ecology *site, const Setting *at, Floats beds) {
    Floats place =
        0.42f + at->hue * 0.24f + beds * 0.1f + site->patches * 0.04f + at->upland * 0.1f;
    return mix(ramp_colours(&COLD_SOIL, place), ramp_colours(&HOT_SOIL, place), at->hot);
}

VECTOR_INLINE Colours soil_colours(const Ecology *site, const Setting *at, Colours bare,
                                   Floats beds) {
    const Lie *lie = &at->lie;
    Floats rough = squashed(lie->steepness * 5.0f);
    Floats stony = rough * 1.25f + at->upland * 0.5f + lie->ridge * 0.3f + at->bedrock * 0.33f +
                   beds * 0.22f + site->patches * 0.1f + site->grain * 0.05f;
    Colours colours = mix(bare, colours_all(DESERT_VARNISH), ease(stony, 0.05f, 1.6f) * 0.8f);
    Floats washed = -at->upland * 1.2f - lie->ridge * 0.7f - rough * 0.6f + site->grain * 0.05f;
    colours = mix(colours, colours_all(ALLUVIUM), ease(washed, -0.1f, 0.9f) * 0.55f);
    Colours damp = mix(colours_all(FROST_SHATTERED), colours_all(LOAM), rise(site->summer, 5, 14));
    return mix(scaled(damp, 1.0f + beds * 0.1f - at->bedrock * 0.06f), colours,
               0.25f + at->arid * 0.75f);
}

VECTOR_INLINE Colours grass_colours(const Ecology *site, const Setting *at) {
    Floats lush = rise(site->site_humidity + site->patches * 0.22f + site->grain * 0.2f -
                           at->upland * 0.45f + at->bedrock * 0.12f,
                       -2.4f, 0.8f);
    return mix(ramp_colours(&COLD_GRASS, lush), ramp_colours(&WARM_GRASS, lush),
               ease(site->summer, 6, 16));
}

VECTOR_INLINE Colours forest_colours(const Ecology *site, const Setting *at) {
    Floats stand =
        at->bedrock * 1.5f - site->patches * 1.5f + site->grain * 1.2f - at->upland * 3.0f;
    Colours colours = ramp_colours(&FOREST, rise(site->temperature + stand, -12, 28));
    colours =
        mix(colours, colours_all(DRY_WOODLAND), ease(site->site_humidity, 0.3f, -1.6f) * 0.8f);
    return scaled(colours, 1.0f + site->grain * 0.09f - site->patches * 0.05f - at->upland * 0.08f);
}

VECTOR_INLINE Colours rock_colours(const Ecology *site, const Setting *at, Colours bare,
                                   Floats beds) {
    Colours desert = mix(bare, colours_all(DESERT_VARNISH), 0.5f - beds * 0.3f);
    Colours colours = mix(colours_all(GREY_ROCK), desert, 0.15f + at->arid * 0.8f);
    return scaled(colours, 1.0f + beds * 0.11f + site->grain * 0.07f - at->bedrock * 0.06f +
                               at->lie.ridge * 0.08f);
}

VECTOR_INLINE Colours sand_colours(const Ecology *site, const Setting *at) {
    Colours dunes = mix(colours_all(PALE_DUNES), colours_all(RED_DUNES),
                        rise(at->hue + at->upland * 0.9f + at->lie.ridge * 0.6f, -1.4f, 1.8f) *
                            (0.4f + at->hot * 0.6f));
    Colours colours = mix(colours_all(BEACH), dunes, at->arid * rise(at->lie.height, 2, 12));
    /* The sea wets the foot of a beach. */
    return scaled(colours, 0.82f + rise(at->lie.height, 0, 0.7f) * 0.18f + site->grain * 0.012f);
}

VECTOR_INLINE Colours with_bushes(const NaturalRow *row, size_t i, const Ecology *site, Floats bare,
                                  Floats ragged, Colours ground) {
    Floats density = ease(site->site_humidity + site->grain * 0.6f, -4.8f, -1.2f) *
                     rise(site->summer, 4, 9) * (0.62f - site->coats.grass * 0.45f) *
                     (1.0f - bare * 0.85f);
    Colours far = mix(ground, colours_all(BUSHES), density * 0.24f);
    if (row->bushes_shown == 0 || !ints_any(density > 0.0f))
        return far;
    Canopy bushes = {0};
    add_storey(row, STOREY_BUSHES, i, density, ragged, &bushes);
    Colours near =
        mix(scaled(ground, 1.0f - bushes.shadow * 0.3f),
            scaled(colours_all(BUSHES), 1.0f + bushes.brightness * 0.6f), bushes.cover * 0.9f);
    return mix(far, near, floats_all(row->bushes_shown));
}

VECTOR_INLINE Colours with_trees(const NaturalRow *row, size_t i, Floats share, Floats ragged,
                                 Colours forest, Colours ground) {
    Colours far = mix(ground, forest, share);
    if (row->trees_shown == 0)
        return far;
    /* The two storeys hide half of the ground at most. Denser forest darkens what lies between. */
    Canopy trees = {0};
    add_storey(row, STOREY_LOW, i, share * 1.9f, ragged, &trees);
    add_storey(row, STOREY_TALL, i, share * 1.9f, ragged, &trees);
    Colours floor = mix(ground, scaled(forest, floats_all(0.92f)), rise(share, 0.4f, 0.9f));
    Colours crown = mix(forest, colours_all(AUTUMN_LEAVES), rise(trees.tint, 0, 1) * 0.3f);
    Colours near = mix(scaled(floor, 1.0f - trees.shadow * 0.42f),
                       scaled(crown, 1.12f + trees.brightness), trees.cover);
    return mix(far, near, floats_all(row->trees_shown));
}

VECTOR_INLINE Colours snow_colours(const Ecology *site, const Setting *at) {
    /* Below the snow line a glacier is bare ice. */
    Floats bare = ease(site->summer + site->grain * 0.8f + site->patches * 0.5f, 1, 7);
    return scaled(mix(colours_all(SNOW), colours_all(GLACIER), bare * 0.85f),
                  1.0f + at->upland * 0.025f + site->patches * 0.006f);
}

VECTOR_INLINE Colours land_colours(const NaturalRow *row, size_t i, const Ecology *site,
                                   const Setting *at) {
    const Coats *coats = &site->coats;
    Floats beds = strata(&row->site, at);
    Colours bare = bare_colours(site, at, beds);
    Colours colours =
        mix(soil_colours(site, at, bare, beds), grass_colours(site, at), coats->grass);
    colours = scaled(colours, 1.0f + site->grain * 0.035f);
    if (ints_any(coats->sand > 0.0f))
        colours = mix(colours, sand_colours(site, at), coats->sand);
    if (ints_any(coats->rock > 0.0f))
        colours = mix(colours, rock_colours(site, at, bare, beds), coats->rock);

    Floats rooted = (1.0f - coats->sand) * (1.0f - coats->rock), forest = coats->forest * rooted;
    Floats ragged = 1.0f + floats_abs(bands(site->grain * 2.5f)) * 0.55f;
    colours = with_bushes(row, i, site, 1.0f - rooted, ragged, colours);
    if (ints_any(forest > 0.0f))
        colours = with_trees(row, i, forest, ragged, forest_colours(site, at), colours);
    if (ints_any(coats->snow > 0.0f))
        colours = mix(colours, snow_colours(site, at), coats->snow);
    return colours;
}

VECTOR_INLINE Colours fresh_water_colours(const Ecology *site, Floats depth) {
    Colours colours = mix(colours_all(CLEAR_RIVER), colours_all(SILTY_RIVER),
                          rise(site->temperature, 10, 27) * 0.8f);
    colours = mix(colours, colours_all(MELTWATER), rise(site->summer, 11, 4) * 0.7f);
    colours = mix(colours, colours_all(LAKE), depth / (depth + 14.0f));
    Floats seen = CLEAR_DEPTH / (depth + CLEAR_DEPTH);
    return mix(colours, colours_all(RIVER_BED), seen * seen * 0.6f);
}

/* The ramps are even in the cube root of the depth, roughly, which gives the shelves half of them.
 * Weed and sand mottle the shallows. */
VECTOR_INLINE Colours sea_colours(const Ecology *site, Floats height) {
    Floats depth = floats_max(-height, floats_all(0));
    Floats mottle = (site->patches * 0.16f + site->grain * 0.1f) * rise(height, UNTEXTURED_SEA, 0);
    Floats root =
        floats_sqrt(floats_sqrt(depth * floats_max(1.0f + mottle, floats_all(0.1f)) * (1 / ABYSS)));
    Floats place = root * 1.1f - 0.08f;
    return mix(ramp_colours(&COLD_SEA, place), ramp_colours(&WARM_SEA, place),
               ease(site->temperature, 6, 25));
}

VECTOR_INLINE Colours floating_ice_colours(const Ecology *site) {
    Floats thin = ease(site->patches * 0.7f + site->grain * 0.4f, 0.6f, -1.8f);
    return mix(colours_all(SNOW), colours_all(THIN_SEA_ICE), 0.2f + thin * 0.6f);
}

/* Level ground keeps its colour. Slopes in shade are lit by the sky alone, and so turn blue. */
VECTOR_INLINE Colours in_light(Colours colours, Floats light) {
    Floats sun = floats_clamp(light, 0, 1), shade = floats_clamp(light, -1.4f, 0);
    shade += shade * shade * (1 / 2.8f);
    Colours lit = {colours.red * (1.0f + shade * 0.92f), colours.green * (1.0f + shade * 0.84f),
                   colours.blue * (1.0f + shade * 0.66f)};
    /* Bright colours have less room to gain, and would burn out. */
    Floats gain = sun * (1.0f - lit.green * (1 / 270.0f));
    return (Colours){lit.red * (1.0f + gain * 1.05f) + gain * 16.0f,
                     lit.green * (1.0f + gain * 0.95f) + gain * 14.0f,
                     lit.blue * (1.0f + gain * 0.8f) + gain * 8.0f};
}

VECTOR_INLINE Colours natural_at(const NaturalRow *row, size_t i) {
    const SiteRow *sites = &row->site;
    Setting at = {.lie = lie_at(sites, i)};
    Ecology site = ecology_at(sites, i, &at.lie);
    Floats light = {0}, sea = at.lie.sea;
    if (row->light.lit) {
        Slopes slopes = slopes_at(&row->light.sun, sites->heights + i);
        light = light_at(&row->light, &row->surroundings, i, slopes, floats_sqrt(squared(slopes)));
    }

    Colours colours = {0};
    Floats fresh = {0};
    if (ints_any(sea < 1.0f)) {
        at.upland = upland_at(&row->surroundings, i, at.lie.height, sites->per_sample);
        at.hue = surrounding(&row->surroundings, SURROUNDING_REGIONS, i);
        at.bedrock = load(sites->textures[TEXTURE_BEDROCK] + i);
        at.arid = ease(site.humidity, -0.3f, -2.3f);
        at.hot = ease(site.temperature, 4, 21);
        colours = land_colours(row, i, &site, &at);
        if (row->light.lit)
            colours = in_light(colours, light + at.lie.ridge * 0.06f);
        fresh = site.coats.water;
        if (ints_any(fresh > 0.0f))
            colours =
                mix(colours,
                    fresh_water_colours(
                        &site, floats_max(load(sites->channels[CHANNEL_DEPTH] + i), floats_all(0))),
                    fresh);
        colours = scaled(colours, 1.0f - sea);
    }
    if (ints_any(sea > 0.0f))
        colours =
            added(colours, scaled(sea_colours(&site, at.lie.height), (1.0f + light * 0.1f) * sea));
    Floats ice = site.coats.floating_ice * (sea + (1.0f - sea) * fresh);
    return ints_any(ice > 0.0f) ? mix(colours, floating_ice_colours(&site), ice) : colours;
}

void KERNEL(natural_row)(const NaturalRow *row, size_t count, uint8_t *rgb) {
    const NaturalRow local = *row; /* which the stores cannot alias */
    for (size_t i = 0; i < count; i += LANES)
        colours_store(natural_at(&local, i), rgb + 3 * i);
}
