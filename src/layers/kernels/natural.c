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
    RAMP(0xdbcfb4, 0xd9c7a2, 0xd3bb90, 0xccae80, 0xc4a072, 0xbb8f63, 0xb07c55, 0xa0694a);
static const Ramp COLD_SOIL =
    RAMP(0xc1b9a6, 0xb8ad98, 0xafa28a, 0xa6967e, 0x9e8c75, 0x97836e, 0x917a67, 0x8a7161);
/* Grass from dry to lush. */
static const Ramp WARM_GRASS =
    RAMP(0xa9946c, 0x9e8c62, 0x918559, 0x827e50, 0x727847, 0x647340, 0x596f3c, 0x516c39);
static const Ramp COLD_GRASS =
    RAMP(0x948871, 0x8b8067, 0x82795e, 0x797256, 0x706c50, 0x68684b, 0x616548, 0x5b6345);
/* Forest by the year's mean, from larch and spruce through broadleaves to rainforest. */
static const Ramp FOREST =
    RAMP(0x464f37, 0x354632, 0x2d432f, 0x344e30, 0x3c5731, 0x38532e, 0x2e4c29, 0x274526);
/* The sea from the shore to the abyss: see sea_colours. */
static const Ramp WARM_SEA =
    RAMP(0x86c2b0, 0x30939c, 0x19537a, 0x143b68, 0x12325f, 0x102c58, 0x0e2751, 0x0b1f45);
static const Ramp COLD_SEA =
    RAMP(0x627f74, 0x315e65, 0x1c425b, 0x153455, 0x122d51, 0x10294d, 0x0e2549, 0x0b1d3f);

enum {
    LOAM = 0x7d6848,
    FROST_SHATTERED = 0x827c73,
    DESERT_VARNISH = 0x65564b,
    ALLUVIUM = 0xdccbaa,
    GREY_ROCK = 0x74716d,
    MOSSY_ROCK = 0x555a48,
    DRY_WOODLAND = 0x4b5235,
    PALE_LEAVES = 0x586434,
    BUSHES = 0x4e5334,
    PALE_DUNES = 0xe3cfa3,
    RED_DUNES = 0xd0a06a,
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
static const float SHORE_SLOPE = 0.002f;
/* The thickness of beds of rock, in metres: formations, members and single beds. */
static const float BED_METRES[] = {260, 47, 7.5f};

/* TEXTURE_BEDROCK lifts the beds by this many metres. From one pixel to the next that comes to
 * about the second number times the square root of the spacing. */
static const float FOLD_METRES = 700, FOLD_ROUGHNESS = 0.8f;

/* What a pixel's colour is made from, beyond its ecology. */
typedef struct {
    Lie lie;
    Floats upland;       /* like Lie.ridge, for hills and valleys */
    Floats hue, bedrock; /* textures */
    Floats speckle;      /* from -1 to 1, and unrelated from pixel to pixel */
    Floats arid, hot;    /* 0 to 1 */
} Setting;

/* It stands for the stones, tufts and twigs that are smaller than a pixel. */
VECTOR_INLINE Floats speckle_at(const NaturalRow *row, size_t i) {
    Coordinates x = fractions_along(row->first_x, row->step_x, i);
    Uints hash = ((x.high ^ x.high >> 16) + x.low + row->speckle_key) * 0x9e3779b1u;
    hash = (hash ^ hash >> 15) * 0x85ebca6bu;
    hash = (hash ^ hash >> 13) * 0xc2b2ae35u;
    return unit_of_bits(hash, 24, 8) - unit_of_bits(hash, 16, 8);
}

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
    Floats level = at->lie.height + at->bedrock * FOLD_METRES, tone = {0};
    Floats pixel_metres =
        at->lie.steepness * (1 / row->per_sample) + FOLD_ROUGHNESS * sqrtf(row->ground_spacing);
    UNROLLED for (size_t i = 0; i < COUNT_OF(BED_METRES); i++) {
        Floats shown = rise(pixel_metres, BED_METRES[i] * 0.9f, BED_METRES[i] * 0.3f);
        if (ints_any(shown > 0.0f))
            tone += bands(level * (1 / BED_METRES[i])) * shown;
    }
    return tone * 0.55f;
}

VECTOR_INLINE Colours bare_colours(const Ecology *site, const Setting *at, Floats beds) {
    Floats place = 0.42f + at->hue * 0.2f + beds * 0.1f + site->patches * 0.04f + at->upland * 0.1f;
    return mix(ramp_colours(&COLD_SOIL, place), ramp_colours(&HOT_SOIL, place), at->hot);
}

VECTOR_INLINE Colours soil_colours(const Ecology *site, const Setting *at, Colours bare,
                                   Floats beds) {
    const Lie *lie = &at->lie;
    Floats rough = squashed(lie->steepness * 5.0f);
    Floats stony = 0.1f + rough * 1.2f + at->upland * 0.5f + lie->ridge * 0.3f +
                   at->bedrock * 0.36f + beds * 0.3f + site->patches * 0.13f + site->grain * 0.08f;
    /* Stony plateaus end in scarps, so part of the change is sudden. */
    Floats varnish = ease(stony, -0.2f, 1.7f) * 0.62f + ease(stony, 0.42f, 0.58f) * 0.2f;
    Colours colours = mix(bare, colours_all(DESERT_VARNISH), varnish);
    Floats washed = -at->upland * 1.3f - lie->ridge * 0.9f - rough * 0.6f + site->grain * 0.06f;
    colours = mix(colours, colours_all(ALLUVIUM), ease(washed, -0.1f, 0.9f) * 0.55f);
    Floats thawed = rise(site->summer, 5, 15);
    Colours damp = mix(colours_all(FROST_SHATTERED), colours_all(LOAM), thawed);
    return mix(scaled(damp, 1.0f + beds * 0.1f - at->bedrock * 0.06f), colours,
               0.2f + at->arid * (0.35f + thawed * 0.45f));
}

VECTOR_INLINE Colours grass_colours(const Ecology *site, const Setting *at) {
    Floats lush = rise(site->site_humidity - site->patches * 0.15f + site->grain * 0.4f +
                           at->speckle * 0.2f - at->upland * 0.45f + at->bedrock * 0.12f,
                       -2.4f, 0.8f);
    return mix(ramp_colours(&COLD_GRASS, lush), ramp_colours(&WARM_GRASS, lush),
               ease(site->summer, 6, 16));
}

VECTOR_INLINE Colours forest_colours(const NaturalRow *row, const Ecology *site,
                                     const Setting *at) {
    /* A pixel that holds many crowns evens them out. */
    float leafiness = 0.05f + 0.2f / (1 + row->site.ground_spacing / 40);
    Floats stand =
        at->bedrock * 1.5f - site->patches * 1.5f + site->grain * 1.2f - at->upland * 3.0f;
    Colours colours = ramp_colours(&FOREST, rise(site->temperature + stand, -12, 28));
    colours =
        mix(colours, colours_all(DRY_WOODLAND), ease(site->site_humidity, 0.3f, -1.6f) * 0.8f);
    return scaled(colours, 1.0f + at->speckle * leafiness + site->grain * 0.1f -
                               site->patches * 0.05f - at->upland * 0.08f);
}

VECTOR_INLINE Colours rock_colours(const Ecology *site, const Setting *at, Colours bare,
                                   Floats beds) {
    Colours desert = mix(bare, colours_all(DESERT_VARNISH), 0.5f - beds * 0.3f);
    Colours damp = mix(colours_all(GREY_ROCK), colours_all(MOSSY_ROCK), site->coats.forest);
    Colours colours = mix(damp, desert, 0.08f + at->arid * 0.85f);
    return scaled(colours, 1.0f + at->speckle * 0.08f + beds * 0.11f + site->grain * 0.07f -
                               at->bedrock * 0.06f + at->lie.ridge * 0.08f);
}

VECTOR_INLINE Colours sand_colours(const Ecology *site, const Setting *at) {
    Colours dunes = mix(colours_all(PALE_DUNES), colours_all(RED_DUNES),
                        rise(at->hue + at->bedrock * 0.5f + site->patches * 0.35f +
                                 at->upland * 0.9f + at->lie.ridge * 0.6f,
                             -1.4f, 1.8f) *
                            (0.4f + at->hot * 0.6f));
    Colours colours = mix(colours_all(BEACH), dunes, at->arid * rise(at->lie.height, 2, 12));
    /* The sea wets the foot of a beach. */
    return scaled(colours, 0.82f + rise(at->lie.height, 0, 0.7f) * 0.18f + site->grain * 0.012f +
                               at->speckle * 0.015f - site->patches * 0.015f);
}

/* How much of the ground between its crowns a forest hides. */
VECTOR_INLINE Floats closed_canopy(Floats forest) {
    return rise(forest, 0.4f, 0.85f);
}

VECTOR_INLINE Colours with_bushes(const NaturalRow *row, size_t i, const Ecology *site,
                                  Floats ridge, Floats room, Floats ragged, Colours ground) {
    Floats density = ease(site->site_humidity + site->grain * 0.4f, -4.8f, -1.4f) *
                     rise(site->summer, 4, 9) * (0.75f - site->coats.grass * 0.4f) *
                     ease(site->grain + site->patches * 0.6f - ridge * 1.5f, -1.6f, 1.1f) * room;
    Colours far = mix(ground, colours_all(BUSHES), density * 0.4f);
    if (row->bushes_shown == 0 || !ints_any(density > 0.0f))
        return far;
    Canopy bushes = {0};
    add_storey(row, STOREY_BUSHES, i, density * 1.6f, ragged, &bushes);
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
    /* The storeys hide two thirds of the ground at most. Denser forest darkens what lies between.
     */
    Canopy trees = {0};
    if (row->bushes_shown > 0)
        add_storey(row, STOREY_BUSHES, i, share * share * row->bushes_shown, ragged, &trees);
    add_storey(row, STOREY_LOW, i, share * 1.9f, ragged, &trees);
    add_storey(row, STOREY_TALL, i, share * 1.9f, ragged, &trees);
    Colours floor = mix(ground, scaled(forest, floats_all(0.85f)), closed_canopy(share));
    Colours crown = mix(forest, colours_all(PALE_LEAVES), rise(trees.tint, 0, 1) * 0.3f);
    Colours near = mix(scaled(floor, 1.0f - trees.shadow * 0.42f),
                       scaled(crown, 1.08f + trees.brightness), trees.cover);
    return mix(far, near, floats_all(row->trees_shown));
}

VECTOR_INLINE Colours snow_colours(const Ecology *site, const Setting *at) {
    /* Below the snow line a glacier is bare ice. */
    Floats bare = ease(site->summer + site->grain * 0.8f + site->patches * 0.5f, 1, 7);
    return scaled(mix(colours_all(SNOW), colours_all(GLACIER), bare * 0.85f),
                  1.0f + at->upland * 0.025f + site->patches * 0.006f + site->grain * 0.008f);
}

VECTOR_INLINE Colours land_colours(const NaturalRow *row, size_t i, const Ecology *site,
                                   const Setting *at) {
    const Coats *coats = &site->coats;
    Floats beds = strata(&row->site, at);
    Colours bare = bare_colours(site, at, beds);
    Colours colours =
        mix(soil_colours(site, at, bare, beds), grass_colours(site, at), coats->grass);
    colours = scaled(colours, 1.0f + site->grain * 0.04f + at->speckle * 0.045f);
    if (ints_any(coats->sand > 0.0f))
        colours = mix(colours, sand_colours(site, at), coats->sand);
    if (ints_any(coats->rock > 0.0f))
        colours = mix(colours, rock_colours(site, at, bare, beds), coats->rock);

    Floats rooted = (1.0f - coats->sand) * (1.0f - coats->rock), forest = coats->forest * rooted;
    /* Woods and clearings too small to show still make one pixel differ from the next. */
    forest += forest * (1.0f - forest) * at->speckle *
              (row->trees_shown == 0 ? row->site.hidden_patches : 0);
    Floats ragged = 1.25f + at->speckle * 0.25f + floats_abs(bands(site->grain * 3.0f)) * 0.3f;
    colours =
        with_bushes(row, i, site, at->lie.ridge,
                    (0.15f + rooted * 0.85f) * (1.0f - closed_canopy(forest)), ragged, colours);
    if (ints_any(forest > 0.0f))
        colours = with_trees(row, i, forest, ragged, forest_colours(row, site, at), colours);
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

/* The ramps are even in the fourth root of the depth, which gives the shelves half of them.
 * Weed and sand mottle the shallows. */
VECTOR_INLINE Colours sea_colours(const SiteRow *row, const Ecology *site, Floats height) {
    /* A large pixel on the shore holds deeper water too. */
    Floats depth = floats_max(-height, floats_all(row->ground_spacing * SHORE_SLOPE));
    Floats mottle = (site->patches * 0.16f + site->grain * 0.1f) * rise(height, UNTEXTURED_SEA, 0);
    Floats root =
        floats_sqrt(floats_sqrt(depth * floats_max(1.0f + mottle, floats_all(0.1f)) * (1 / ABYSS)));
    Floats place = root * 1.1f - 0.08f;
    return mix(ramp_colours(&COLD_SEA, place), ramp_colours(&WARM_SEA, place),
               ease(site->temperature, 6, 25));
}

/* Pack ice is grey where it is thin. */
VECTOR_INLINE Colours with_ice(const Ecology *site, Colours water) {
    if (!ints_any(site->coats.floating_ice > 0.0f))
        return water;
    Floats thin = ease(site->patches * 0.5f + site->grain * 0.3f, 0.8f, -1.8f);
    Colours ice = mix(colours_all(SNOW), colours_all(THIN_SEA_ICE), 0.15f + thin * 0.45f);
    return mix(water, ice, site->coats.floating_ice);
}

/* Level ground keeps its colour. Slopes in shade are lit by the sky alone, and so turn blue. */
VECTOR_INLINE Colours in_light(Colours colours, Floats light) {
    Floats sun = floats_clamp(light, 0, 1), shade = floats_clamp(light, -1.4f, 0);
    shade += shade * shade * (1 / 2.8f);
    Colours lit = {colours.red * (1.0f + shade * 0.92f), colours.green * (1.0f + shade * 0.84f),
                   colours.blue * (1.0f + shade * 0.72f)};
    /* Bright colours have less room to gain, and would burn out. */
    Floats gain = sun * (1.0f - lit.green * (1 / 270.0f));
    return (Colours){lit.red * (1.0f + gain * 0.98f) + gain * 14.0f,
                     lit.green * (1.0f + gain * 0.95f) + gain * 14.0f,
                     lit.blue * (1.0f + gain * 0.88f) + gain * 10.0f};
}

VECTOR_INLINE Colours natural_at(const NaturalRow *row, size_t i) {
    const SiteRow *sites = &row->site;
    Setting at = {.lie = lie_at(sites, i)};
    Ecology site = ecology_at(sites, i, &at.lie);
    Floats light = {0}, sea = at.lie.sea;
    if (row->light.lit) {
        float gain = row->exaggeration;
        Slopes slopes = {at.lie.rise_east * gain, at.lie.rise_north * gain};
        light = light_at(&row->light, &row->surroundings, i, slopes, at.lie.steepness * gain);
    }

    Colours colours = {0};
    if (ints_any(sea < 1.0f)) {
        at.upland =
            squashed_finely(upland_at(&row->surroundings, i, at.lie.height, sites->per_sample));
        at.hue = surrounding(&row->surroundings, SURROUNDING_REGIONS, i);
        at.bedrock = load(sites->textures[TEXTURE_BEDROCK] + i);
        at.speckle = speckle_at(row, i);
        at.arid = ease(site.humidity, -0.3f, -2.3f);
        at.hot = ease(site.temperature, 4, 21);
        colours = land_colours(row, i, &site, &at);
        if (row->light.lit)
            colours = in_light(colours, light + at.lie.ridge * 0.06f);
        if (ints_any(site.coats.water > 0.0f)) {
            Floats depth = floats_max(load(sites->channels[CHANNEL_DEPTH] + i), floats_all(0));
            colours =
                mix(colours, with_ice(&site, fresh_water_colours(&site, depth)), site.coats.water);
        }
        colours = scaled(colours, 1.0f - sea);
    }
    if (ints_any(sea > 0.0f)) {
        Colours water = scaled(sea_colours(sites, &site, at.lie.height), 1.0f + light * 0.1f);
        colours = added(colours, scaled(with_ice(&site, water), sea));
    }
    return colours;
}

void KERNEL(natural_row)(const NaturalRow *row, size_t count, uint8_t *rgb) {
    const NaturalRow local = *row; /* which the stores cannot alias */
    for (size_t i = 0; i < count; i += LANES)
        colours_store(natural_at(&local, i), rgb + 3 * i);
}
