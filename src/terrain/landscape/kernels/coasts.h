/* Cliffs and beaches. Both go by TRAIT_TILT, so they are the same at every close zoom. */
#pragma once

#include "terrain/landscape/kernels/pixels.h"

/* The gradients of a sea cliff and of a beach. */
static const float SEA_CLIFF = 2.5f, BEACH = 0.045f;

/* Cliffs fade in pixels of more metres than this, since coarser levels do not know an open coast
 * from an inlet. */
static const float WIDEST_COAST_PIXEL = 110;

/* The usual grit changes a cliff's height by this share, which cuts coves and leaves stacks. */
static const float CLIFF_RAGGEDNESS = 0.16f;

/* How far a coast is a headland, which the waves cut back, and not a bay or a low shore. */
VECTOR_INLINE Floats headland_of(const Pixels *pixels) {
    return saturate(trait_of(pixels, TRAIT_TILT) * 12.0f - 0.6f) *
           ease(trait_of(pixels, TRAIT_CLIFF) * 1.6f - 0.3f) *
           ease(trait_of(pixels, TRAIT_EXPOSURE) * 1.8f - 0.3f);
}

/* The waves have taken all of a headland that was lower than its cliff, and left a shelf. A valley
 * is left hanging, and its stream falls over the edge. */
VECTOR_INLINE Floats cut_cliffs(Pixels *pixels, Floats ground) {
    const LandformRecipe *cliffs = &pixels->finish->landforms->of[LANDFORM_CLIFF];
    const float shelf_depth = 0.05f; /* as a share of the cliff's height */
    float tallest = cliffs->height * CLAMP(2 - pixels->pixel / WIDEST_COAST_PIXEL, 0, 1);
    Ints near = (ground > -tallest) & (ground < 4 * tallest) & (pixels->lake >= NO_SHORE);
    if (cliffs->weight == 0 || !ints_any(near))
        return ground;
    Floats height = tallest * headland_of(pixels) *
                    saturate(0.8f + pixels->wobble + CLIFF_RAGGEDNESS / USUAL_GRIT * pixels->grit);
    Floats steepening = at_least(SEA_CLIFF / at_least(trait_of(pixels, TRAIT_TILT), 0.05f), 1.5f);
    Floats face = (ground - height) * steepening;
    Floats cut = floats_max(face, -shelf_depth * height);
    near &= height > 0;
    pixels->cliff =
        floats_select(near & (face > 0) & (face < ground), saturate(height * 0.1f), (Floats){0});
    Floats fall = floats_max((pixels->water - height) * steepening, -shelf_depth * height);
    pixels->water = floats_select(near, floats_min(pixels->water, fall), pixels->water);
    return floats_select(near, floats_min(ground, cut), ground);
}

/* Sand lies at one gentle gradient on both sides of the waterline. */
VECTOR_INLINE Floats spread_beaches(Pixels *pixels, Floats ground) {
    const LandformRecipe *beaches = &pixels->finish->landforms->of[LANDFORM_BEACH];
    const float most_cut = 4; /* times the beach's height: the highest ground that it levels */
    Floats out = floats_abs(ground);
    Ints near = out < 2 * most_cut * beaches->height;
    if (beaches->weight == 0 || !ints_any(near))
        return ground;
    Floats gradient = at_least(trait_of(pixels, TRAIT_TILT), 0.01f),
           flatter = at_most(BEACH / gradient, 1);
    Floats sandy = saturate(1.0f - 3.0f * headland_of(pixels)) *
                   saturate(trait_of(pixels, TRAIT_EXPOSURE) * 4.0f) *
                   saturate(3.0f - 7.0f * gradient) *
                   saturate(pixels->bank / (6.0f * pixels->half_width + 1.0f));
    /* The beach climbs to its height, and the ground behind makes up what that lost. */
    Floats back = at_most(beaches->height / flatter, most_cut * beaches->height);
    Floats lost = floats_min(out, at_least(2.0f * back - out, 0)) * (1.0f - flatter) * sandy;
    /* On a gentle coast the sand ends at a distance, and not at a height. */
    float width = beaches->height / BEACH;
    Floats sand = sandy * saturate(3.0f - 2.5f * out / floats_min(back, gradient * width));
    pixels->sand = floats_select(near, sand * MIN(width / pixels->pixel, 1), (Floats){0});
    return floats_select(near, ground - floats_select(ground < 0, -lost, lost), ground);
}
