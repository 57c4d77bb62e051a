#pragma once

#include "terrain/landscape/geology.h"
#include "terrain/landscape/kernels/maths.h"

/* How far the cells from `at` on lie under scree, which is smooth. */
VECTOR_INLINE Floats scree_at(const Plot *plot, int at, float pixel) {
    const float largest = 24; /* pixel, in metres */
    return ease(0.3f - bareness(load(plot->traits[TRAIT_CRAGS] + at),
                                load(plot->traits[TRAIT_HARDNESS] + at))) *
           ramp(pixel, largest, largest / 3);
}

/* A noise with taller knobs and shallower hollows, as in rock and tussocks. Its mean stays 0. */
VECTOR_INLINE Floats knobbed(Floats noise, float pixel) {
    const float most = 0.33f, largest = 12, variance = 0.85f; /* `largest` is a pixel, in metres */
    const float knobs = most * CLAMP(2 - pixel / largest, 0, 1);
    return noise + knobs * (noise * noise - variance);
}

/* Metres by which the noises raise the pixels from (x, y) on. */
VECTOR_INLINE Floats bumps_at(const Plot *plot, const Geology *geology, int x, int y) {
    const int at = y * plot->rect.width + x, width = plot->cells.width;
    Floats bumps = knobbed(load(geology->noise + at), plot->pixels[y / CELL]) *
                   spread(geology->noise_size, width, x, y);
    if (geology->grain)
        bumps += knobbed(load(geology->grain + at), plot->pixels[y / CELL]) *
                 spread(geology->grain_size, width, x, y);
    return bumps;
}
