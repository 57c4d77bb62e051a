/* Noise that is drawn out along a direction which changes from pixel to pixel. Each point of a
 * lattice has a wave with a random phase and length, and a pixel blends the four round it, all
 * turned its own way (Gabor noise, Lagae et al. 2009). Drawn out down a slope it gives ribs and
 * chutes, which make no hollows, and those of the next level branch from them. */
#pragma once

#include "terrain/landscape/kernels/maths.h"
#include "terrain/landscape/plot.h"

/* The lattice's squares are 2^FLUTE_LEVELS pixels across. */
enum { FLUTE_LEVELS = 3, FLUTE_SQUARE = 1 << FLUTE_LEVELS };

/* Waves are this many pixels long, and each up to half a share longer or shorter. */
static const float FLUTE_PIXELS = 4.6f, FLUTE_SPAN = 0.7f;

/* At the pixels from (x, y) on, with a variance near 1. The waves travel along (east, south), whose
 * length is 1. */
VECTOR_INLINE Floats flutes_at(const Plot *plot, uint32_t key, int x, int y, Floats east,
                               Floats south) {
    /* Each level's lattice is shifted, or they would add up to a grid. */
    const Ints columns = ints_sequence() + (plot->rect.x + x + (int)(key & (FLUTE_SQUARE - 1)));
    const int row = plot->rect.y + y + (int)(key >> 8 & (FLUTE_SQUARE - 1));
    const Floats right = floats_from_ints(columns & (FLUTE_SQUARE - 1)) + 0.5f;
    const float down = (float)(row & (FLUTE_SQUARE - 1)) + 0.5f;
    const Floats across = ease(right * (1.0f / FLUTE_SQUARE));
    const float below = ramp(down, 0, FLUTE_SQUARE);
    const uint32_t wrap = (1u << (plot->level - FLUTE_LEVELS)) - 1;
    Floats sum = {0};
    UNROLLED for (int i = 0; i < 4; i++) {
        const Uints points = (Uints)((columns >> FLUTE_LEVELS) + i % 2) & wrap;
        Uints keys =
            points * 0x9e3779b1u + (key + (uint32_t)((row >> FLUTE_LEVELS) + i / 2) * 0x85ebca6bu);
        keys = (keys ^ keys >> 15) * 0x846ca68bu;
        Floats way = (right - (float)(i % 2 * FLUTE_SQUARE)) * east +
                     (down - (float)((i >> 1) * FLUTE_SQUARE)) * south;
        Floats cycles =
            way * (1 / FLUTE_PIXELS) * (1 - FLUTE_SPAN / 2 + FLUTE_SPAN * key_shares(keys, 2));
        sum += cosine(cycles + key_shares(keys, 3)) * (i % 2 ? across : 1.0f - across) *
               (i / 2 ? below : 1 - below);
    }
    /* The blend is weakest in the middle of a square. */
    return sum * (1.4f + 2.75f * (across * (1.0f - across) + below * (1 - below)));
}
