/* Slopes, and the light on them. */
#pragma once

#include "layers/kernels/shade.h"
#include "terrain/cover/kernels/lie.h"

typedef struct {
    Floats east, north;
} Slopes;

/* Horn's method. Differences come first, since they are exact where heights are close. */
VECTOR_INLINE Slopes slopes_at(const Lighting *lighting, const float *here) {
    const float *above = here - lighting->stride, *below = here + lighting->stride;
    Floats rising = load(above + 1) - load(below - 1), falling = load(below + 1) - load(above - 1);
    Floats across = load(here + 1) - load(here - 1), up = load(above) - load(below);
    return (Slopes){(rising + falling + across * 2.0f) * lighting->east_gain,
                    (rising - falling + up * 2.0f) * lighting->north_gain};
}

VECTOR_INLINE Floats squared(Slopes slopes) {
    return slopes.east * slopes.east + slopes.north * slopes.north;
}

/* How steeply the ground rises towards the sun, times the cosine of the sun's altitude. */
VECTOR_INLINE Floats rise_to_sun(const Lighting *lighting, Slopes slopes) {
    return slopes.east * lighting->east + slopes.north * lighting->north;
}

/* 0 on level ground. Gentle slopes count for more than they would in nature, and steep ones for
 * less, so that plains and mountains both read in one picture. */
VECTOR_INLINE Floats soft_light(const Lighting *lighting, Slopes slopes, Floats slope) {
    return (rise_to_sun(lighting, slopes) + slope * (0.16f * lighting->up)) /
           (-0.55f - slope * 0.65f);
}

VECTOR_INLINE Floats surrounding(const SurroundingRows *rows, int which, size_t i) {
    Floats north = load(rows->north[which] + i);
    return north + (load(rows->south[which] + i) - north) * rows->southward;
}

/* From a pixel's own slope, whose length is `slope`, and from the broad lie of the land. */
VECTOR_INLINE Floats light_at(const RowLight *light, const SurroundingRows *rows, size_t i,
                              Slopes slopes, Floats slope) {
    return soft_light(&light->sun, slopes, slope) * light->fine +
           surrounding(rows, SURROUNDING_LIGHT, i) * light->broad;
}

/* Above 0 on hills, and below it in valleys: the slope from a pixel to its surroundings.
 * `per_pixel` is the slope of a metre over a pixel.
 */
VECTOR_INLINE Floats upland_at(const SurroundingRows *rows, size_t i, Floats height,
                               float per_pixel) {
    Floats above_mean = height - surrounding(rows, SURROUNDING_HEIGHT, i);
    return above_mean * (per_pixel * (4.0f / SURROUNDING_PIXELS));
}
