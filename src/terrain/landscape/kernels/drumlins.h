/* What is drawn out along the grain of the rock, which is also the way that the ice went. */
#pragma once

#include "terrain/landscape/geology.h"
#include "terrain/landscape/kernels/flutes.h"

/* Any direction that turns slowly will do, so the grain's angle is not halved. */
VECTOR_INLINE Floats joints_at(const Plot *plot, uint32_t key, int x, int y) {
    const Floats east = spread(plot->traits[TRAIT_GRAIN_EAST], plot->cells.width, x, y);
    const Floats south = spread(plot->traits[TRAIT_GRAIN_SOUTH], plot->cells.width, x, y);
    const Floats length = length_of(east, south), scale = 1.0f / (length + 1e-9f);
    return flutes_at(plot, scrambled_key(key), x, y, east * scale, south * scale) *
           at_most(length * 20.0f, 1);
}

/* Ice has drawn gentle ground out into drumlins, at the levels whose pixels are about DRUMLIN_PIXEL
 * metres. They are this many pixels high for each unit of LOOK_MOUNDS, and end at a gradient. */
static const float DRUMLIN_PIXEL = 80, DRUMLIN_HEIGHT = 0.08f, STEEPEST_DRUMLIN = 0.25f;

/* They stand where waves and this much noise are above a level, which leaves the last as a mean. */
static const float DRUMLIN_NOISE = 1.3f, DRUMLIN_SINKING = 0.9f, MEAN_DRUMLIN = 0.35f;

VECTOR_INLINE Floats drumlins_at(const Plot *plot, const Geology *geology, int x, int y) {
    const int width = plot->cells.width;
    const float pixel = plot->pixels[y / CELL];
    const float height = DRUMLIN_HEIGHT * pixel * ramp(pixel, DRUMLIN_PIXEL / 3, DRUMLIN_PIXEL) *
                         ramp(pixel, 2 * DRUMLIN_PIXEL, DRUMLIN_PIXEL);
    if (height == 0)
        return (Floats){0};
    const Floats share =
        spread(plot->looks[LOOK_MOUNDS], width, x, y) *
        spread(plot->looks[LOOK_TROUGH], width, x, y) *
        saturate(0.7f - 0.6f * spread(plot->traits[TRAIT_RUBBLE], width, x, y)) *
        saturate(1.0f - spread(plot->gradient, width, x, y) * (1 / STEEPEST_DRUMLIN));
    if (!ints_any(share > 0))
        return (Floats){0};
    /* The noise cuts the waves' crests into separate hills. */
    const Floats hills = joints_at(plot, geology->flute_key, x, y) +
                         DRUMLIN_NOISE * load(geology->noise + y * plot->rect.width + x) -
                         DRUMLIN_SINKING;
    return height * share * (filleted_max(hills, (Floats){0}, floats_all(1.5f)) - MEAN_DRUMLIN);
}
