/* The colours of grass, bushes and forest. From afar the last two are a tint. Close up they become
 * single crowns that cover about the same share of the ground, so the mean colour holds. */
#pragma once

#include "layers/kernels/bare_colours.h"
#include "layers/kernels/canopy.h"

/* Grass from dry to lush. */
static const Ramp WARM_GRASS =
    RAMP(0xa9946c, 0x9e8c62, 0x918559, 0x827e50, 0x727847, 0x647340, 0x596f3c, 0x516c39);
static const Ramp COLD_GRASS =
    RAMP(0x948871, 0x8b8067, 0x82795e, 0x797256, 0x706c50, 0x68684b, 0x616548, 0x5b6345);
/* Forest by the year's mean, from larch and spruce through broadleaves to rainforest. */
static const Ramp FOREST =
    RAMP(0x464f37, 0x354632, 0x2d432f, 0x344e30, 0x3c5731, 0x38532e, 0x2e4c29, 0x274526);

enum {
    DRY_WOODLAND = 0x4b5235,
    PALE_LEAVES = 0x586434,
    BUSHES = 0x4e5334,
};

VECTOR_INLINE Colours grass_colours(const Ecology *site, const PaintSetting *at) {
    Floats lush = rise(site->site_humidity - site->patches * 0.15f + site->grain * 0.4f +
                           at->speckle * 0.2f - at->upland * 0.45f + at->bedrock * 0.12f,
                       -2.4f, 0.8f);
    return mix(ramp_colours(&COLD_GRASS, lush), ramp_colours(&WARM_GRASS, lush),
               ease(site->summer, 6, 16));
}

VECTOR_INLINE Colours forest_colours(const NaturalRow *row, const Ecology *site,
                                     const PaintSetting *at) {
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
    /* The storeys hide two thirds of the ground at most, so dense forest also darkens the rest. */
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
