/* Bare rock: the rims of plateaus, the steps of hard beds, and crags. Rims and steps are
 * rising functions of the rock's height, so the ground drains as the rock does, but for the grit
 * that makes their cliffs ragged. Crags stand where the grit is above a threshold. */
#pragma once

#include "terrain/landscape/kernels/pixels.h"
#include "terrain/landscape/strata.h"

/* A rim is rounded within this many pixels' worth of the gradient, and between two heights in
 * metres. A greater one would lower the mean of coarse levels. */
static const float RIM_PIXELS = 2, LOWEST_RIM = 2, TALLEST_RIM = 40;

/* In metres: the cliff of the top bed, the slope that it takes its height from, and the pixel from
 * which it fades. */
static const float CAPROCK = 20, UNDER_CAPROCK = 70, CAPROCK_PIXEL = 20;

/* The grit moves a cliff sideways by this share of itself, and by at most a share of a step. */
static const float RAGGEDNESS = 0.42f, MOST_RAGGEDNESS = 0.15f;

/* A cliff is at least this many pixels wide, and steps fade out as they come closer than the
 * others. */
static const float CLIFF_PIXELS = 5, WHOLE_STEP_PIXELS = 22, LEAST_STEP_PIXELS = 8;

/* A plateau's beds also make ledges, this share of LOOK_BEDS apart. They have a share of the
 * strength, and show in pixels up to some metres. */
static const float LEDGE_BEDS = 0.07f, LEDGE_STRENGTH = 0.6f, LEDGE_PIXEL = 15;

/* Broken beds are tilted: the wobble moves them by this many metres. */
static const float BROKEN_TILT = 2500;

/* A valley's bottom reaches this share of the way to its rim, in pixels of more metres than this.
 */
static const float BOTTOM_SHARE = 0.07f, FLOORLESS_PIXEL = 70;

/* It stays low only in a canyon of these metres, and wholly in one that is deeper by the second. */
static const float SHALLOW_CANYON = 150, CANYON_FADE = 400;

/* A slot's walls are this many times as steep as the rock's. */
static const float SLOT_STEEPNESS = 3;

/* For each unit of LOOK_ROUGHNESS, a crag has an edge of these metres, and rises by a share of the
 * grit. It fades from pixels of the last. */
static const float CRAG_EDGE = 1.6f, CRAG_HEIGHT = 0.5f, CRAG_PIXEL = 8;

VECTOR_INLINE Floats rock_under_cap(const Pixels *pixels) {
    const Floats rock = raster_of(pixels, RASTER_ROCK), cap = trait_of(pixels, TRAIT_CAP);
    if (!ints_any(rock > cap - UNDER_CAPROCK))
        return rock;
    const Floats rise = pixels->gradient * (RIM_PIXELS * pixels->pixel);
    const Floats ground =
        -filleted_max(-rock, -under_cap(rock, cap), floats_clamp(rise, LOWEST_RIM, TALLEST_RIM));
    const Floats tall =
        floats_min(CAPROCK * look_of(pixels, LOOK_STRATA) * look_of(pixels, LOOK_PLATEAU),
                   0.5f * at_least(floats_min(rock - pixels->floor, rock), 0)) *
        CLAMP(2 - pixels->pixel / CAPROCK_PIXEL, 0, 1);
    /* The cells' gradient is the ground's, which is level on top. */
    const Slope slope =
        slope_at(pixels->plot->rasters[RASTER_ROCK] + pixels->at, pixels->plot->rect.width);
    const Floats under =
        cap - rock + RAGGEDNESS * pixels->grit * at_most(slope.rise * (1 / pixels->pixel), 1.5f);
    return ground - tall * ease(under / at_least(rise, LOWEST_RIM)) *
                        ease(1.0f - (cap - rock) * (1 / UNDER_CAPROCK));
}

VECTOR_INLINE Floats soilless(const Pixels *pixels) {
    return saturate(1.5f - 2.0f * look_of(pixels, LOOK_ROUNDING));
}

/* How far the ground is bare crags, and not scree or soil. */
VECTOR_INLINE Floats cragginess(const Pixels *pixels) {
    return saturate(0.1f + 0.6f * bareness(trait_of(pixels, TRAIT_CRAGS),
                                           trait_of(pixels, TRAIT_HARDNESS))) *
           soilless(pixels);
}

/* The metres of grit above the threshold of crags. */
VECTOR_INLINE Floats crag_grit(const Pixels *pixels, Floats craggy) {
    return pixels->grit + USUAL_GRIT * (craggy - 0.9f);
}

VECTOR_INLINE void raise_crags(Pixels *pixels, Floats craggy) {
    const float shown = MIN(2 - pixels->pixel / CRAG_PIXEL, 1);
    if (shown <= 0 || !ints_any(craggy > 0))
        return;
    const Floats over = crag_grit(pixels, craggy);
    const Floats edge = saturate(over * (1 / MAX(pixels->pixel, 2)));
    const Floats clear = saturate(floats_min(pixels->above, pixels->rock) * 0.1f);
    pixels->rock += (CRAG_EDGE * edge + CRAG_HEIGHT * at_least(over, 0)) *
                    look_of(pixels, LOOK_ROUGHNESS) * at_most(craggy * 4.0f, 1) * clear * shown;
    pixels->bare += edge * craggy * clear * shown;
}

/* How far steps `thickness` metres high raise a height, with a mean of 0. `warp` moves only their
 * cliffs. */
VECTOR_INLINE Floats stepped(const Pixels *pixels, Floats height, Floats warp, float thickness,
                             Floats *cliff) {
    const Floats within = fraction_of(height * (1 / thickness));
    const Floats per_pixel = pixels->gradient * (pixels->pixel / thickness);
    const Floats shown = saturate((1 / LEAST_STEP_PIXELS - per_pixel) *
                                  (1 / (1 / LEAST_STEP_PIXELS - 1 / WHOLE_STEP_PIXELS)));
    const Floats run = floats_clamp(per_pixel * CLIFF_PIXELS, CLIFF_RUN, 2 * TALUS_RUN),
                 per_run = 1.0f / run;
    /* A wide cliff has no room to move within its step. */
    const Floats aside = floats_clamp(warp * (1 / thickness), -MOST_RAGGEDNESS, MOST_RAGGEDNESS) *
                         saturate(2.0f - 4.0f * run);
    const Floats face = (within - TALUS_RUN + aside) * per_run,
                 talus = at_most(within * (1 / TALUS_RUN), 1);
    *cliff = floats_max(*cliff, saturate(2.5f - 2.0f * floats_abs(face)) * shown *
                                    at_most(3 * CLIFF_RUN * per_run, 1));
    const Floats stair = (1 - CLIFF_RISE) * talus * talus + CLIFF_RISE * ease(face + 0.5f);
    const float mean =
        (1 - CLIFF_RISE) * (1 - TALUS_RUN * 2 / 3) + CLIFF_RISE * (1 - TALUS_RUN) - 0.5f;
    return STEP_SHARE * thickness * (stair - within - mean) * shown;
}

/* In metres of height. */
VECTOR_INLINE Floats raggedness_of(const Pixels *pixels) {
    return RAGGEDNESS * pixels->grit * at_most(pixels->gradient, 1);
}

/* The steps of one landform. Each set lies in part on the steps of the last. */
VECTOR_INLINE Floats steps_of(const Pixels *pixels, const float look[LOOK_COUNT], Floats strength,
                              Floats *cliff) {
    const float beds = look[LOOK_BEDS], broken = 1 - look[LOOK_PLATEAU];
    const Floats height = pixels->rock + pixels->wobble * (3 * beds + BROKEN_TILT * broken);
    const Floats warp = raggedness_of(pixels);
    Floats raised = stepped(pixels, height, warp, beds * THICK_BEDS, cliff) * strength;
    raised += stepped(pixels, height + 0.5f * raised, -warp, beds * THIN_BEDS, cliff) * strength *
              THIN_STRENGTH;
    const float ledges = LEDGE_STRENGTH * ramp(pixels->pixel, LEDGE_PIXEL, LEDGE_PIXEL / 2) *
                         ramp(broken, 0.6f, 0.3f);
    if (ledges > 0)
        raised +=
            stepped(pixels, height + 0.5f * raised + 0.15f * warp, warp, beds * LEDGE_BEDS, cliff) *
            strength * ledges * ease(1.1f + 0.6f * trait_of(pixels, TRAIT_CRAGS));
    return raised + strength * strata_offset(look);
}

/* A thickness cannot be mixed between landforms, since heights would slide across the beds. So each
 * landform's steps are made apart. */
VECTOR_INLINE void raise_strata(Pixels *pixels, Floats craggy) {
    if (!ints_any((look_of(pixels, LOOK_STRATA) > 0) & (pixels->rock > 0)))
        return;
    /* Beds that make no plateau are broken, and show only among the crags. */
    craggy = saturate(2.0f * craggy - 1.0f);
    const bool has_crags = ints_any(craggy > 0);
    Floats raised = {0};
    for (int kind = 0; kind < MIX_COUNT; kind++) {
        const float *look = pixels->finish->landforms->of[kind].look;
        if (look[LOOK_STRATA] == 0 || (look[LOOK_PLATEAU] == 0 && !has_crags))
            continue;
        const Floats share = trait_of(pixels, kind);
        const Floats level = ease((share - LEAST_STEPPED_SHARE) *
                                  (1 / (WHOLLY_STEPPED_SHARE - LEAST_STEPPED_SHARE)));
        Floats strength = mix(share, level, floats_all(look[LOOK_PLATEAU])) * look[LOOK_STRATA],
               cliff = {0};
        if (!ints_any(strength > 0))
            continue;
        Floats crags = craggy * (1 / MAX(look[LOOK_STRATA], 0.5f));
        strength = at_most(strength * (1.0f + (1 - look[LOOK_PLATEAU]) * (crags - 1.0f)), 1);
        raised += steps_of(pixels, look, strength, &cliff);
        pixels->bare += floats_select(pixels->rock > 0, cliff * strength, (Floats){0});
    }
    /* Where the level is too coarse for a stream's floor, its bottom still keeps its height. */
    raised *=
        1.0f - at_least(1.0f - load(pixels->plot->open + pixels->at) * (1 / BOTTOM_SHARE), 0) *
                   CLAMP(pixels->pixel / FLOORLESS_PIXEL - 1, 0, 1) *
                   saturate((trait_of(pixels, TRAIT_CAP) - pixels->rock - SHALLOW_CANYON) *
                            (1 / CANYON_FADE));
    Floats room = at_least(floats_min(pixels->above, pixels->rock), 0);
    const Floats ragged = floats_max(floats_min(raggedness_of(pixels), room), -0.8f * room);
    pixels->rock += floats_max(floats_min(raised, SLOT_STEEPNESS * (room + ragged)), -0.7f * room);
}
