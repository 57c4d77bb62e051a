/* The colours of soil, rock, sand and snow. Most of their texture comes from the ground itself:
 * heights are dark and stony, basins are pale with what washed into them, and beds of rock crop out
 * along the contours. */
#pragma once

#include "layers/kernels/colours.h"
#include "terrain/cover/kernels/ecology.h"

/* Bare ground, from the palest country to the reddest. */
static const Ramp HOT_SOIL =
    RAMP(0xdbcfb4, 0xd9c7a2, 0xd3bb90, 0xccae80, 0xc4a072, 0xbb8f63, 0xb07c55, 0xa0694a);
static const Ramp COLD_SOIL =
    RAMP(0xc1b9a6, 0xb8ad98, 0xafa28a, 0xa6967e, 0x9e8c75, 0x97836e, 0x917a67, 0x8a7161);

enum {
    LOAM = 0x7d6848,
    FROST_SHATTERED = 0x827c73,
    DESERT_VARNISH = 0x65564b,
    ALLUVIUM = 0xdccbaa,
    GREY_ROCK = 0x74716d,
    MOSSY_ROCK = 0x555a48,
    PALE_DUNES = 0xe3cfa3,
    RED_DUNES = 0xd0a06a,
    BEACH = 0xddd0ae,
    SNOW = 0xeff3f8,
    GLACIER = 0xc0d3de,
};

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
} PaintSetting;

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
VECTOR_INLINE Floats strata(const SiteRow *row, const PaintSetting *at) {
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

VECTOR_INLINE Colours bare_colours(const Ecology *site, const PaintSetting *at, Floats beds) {
    Floats place = 0.42f + at->hue * 0.2f + beds * 0.1f + site->patches * 0.04f + at->upland * 0.1f;
    return mix(ramp_colours(&COLD_SOIL, place), ramp_colours(&HOT_SOIL, place), at->hot);
}

VECTOR_INLINE Colours soil_colours(const Ecology *site, const PaintSetting *at, Colours bare,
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

VECTOR_INLINE Colours rock_colours(const Ecology *site, const PaintSetting *at, Colours bare,
                                   Floats beds) {
    Colours desert = mix(bare, colours_all(DESERT_VARNISH), 0.5f - beds * 0.3f);
    Colours damp = mix(colours_all(GREY_ROCK), colours_all(MOSSY_ROCK), site->coats.forest);
    Colours colours = mix(damp, desert, 0.08f + at->arid * 0.85f);
    return scaled(colours, 1.0f + at->speckle * 0.12f + beds * 0.12f + site->grain * 0.1f -
                               at->bedrock * 0.06f + at->lie.ridge * 0.08f);
}

VECTOR_INLINE Colours sand_colours(const Ecology *site, const PaintSetting *at) {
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

VECTOR_INLINE Colours snow_colours(const Ecology *site, const PaintSetting *at) {
    /* Below the snow line a glacier is bare ice. */
    Floats bare = ease(site->summer + site->grain * 0.8f + site->patches * 0.5f, 1, 7);
    return scaled(mix(colours_all(SNOW), colours_all(GLACIER), bare * 0.85f),
                  1.0f + at->upland * 0.025f + site->patches * 0.006f + site->grain * 0.008f);
}
