/* The lie of the land at a sample, and the curves that cover and colour are built from. */
#pragma once

#include "base/vector.h"
#include "terrain/cover/survey.h"

VECTOR_INLINE Floats load(const float *source) {
    return floats_load(source, LANES);
}

/* 0 at `from`, 1 at `to`, and level beyond them. */
VECTOR_INLINE Floats rise(Floats values, float from, float to) {
    return floats_clamp((values - from) * (1 / (to - from)), 0, 1);
}

/* The same without corners, which the eye would see as lines. */
VECTOR_INLINE Floats ease(Floats values, float from, float to) {
    Floats t = rise(values, from, to);
    return t * t * (3.0f - 2.0f * t);
}

/* Into (-1, 1). */
VECTOR_INLINE Floats squashed(Floats values) {
    return values / (1.0f + floats_abs(values));
}

/* The same range, with a part that answers to far smaller values. On a plain, a dip of a metre
 * shows in what grows there as much as a ravine does in the hills. */
VECTOR_INLINE Floats squashed_finely(Floats values) {
    return squashed(values) * 0.62f + squashed(values * 14.0f) * 0.38f;
}

typedef struct {
    Floats height;
    Floats steepness;             /* a tangent: see `steepening` */
    Floats rise_east, rise_north; /* its parts */
    Floats ridge;                 /* towards 1 on crests, and towards -1 in gullies */
    Floats sea;                   /* the share of the sample */
} Lie;

/* The shore is smoothed over one sample. `per_sample` turns a height into the slope's units. */
VECTOR_INLINE Floats sea_share(Floats height, Floats slope, float per_sample) {
    Floats samples_inland = (height * per_sample - 1e-9f) / (slope + 1e-9f);
    return floats_clamp(0.5f - samples_inland, 0, 1);
}

VECTOR_INLINE Lie lie_at(const SiteRow *row, size_t i) {
    const float *here = row->heights + i;
    Floats height = load(here);
    /* The shore of a deep sea is no cliff: only what shows above the water counts. */
    Floats floor = floats_min(height, floats_all(0));
    Floats west = floats_max(load(here - row->east), floor),
           east = floats_max(load(here + row->east), floor);
    Floats north = floats_max(load(here - row->south), floor),
           south = floats_max(load(here + row->south), floor);
    Floats rise_east = (east - west) * row->east_gain,
           rise_north = (north - south) * row->north_gain;
    Floats steepness = floats_sqrt(rise_east * rise_east + rise_north * rise_north);
    Floats above = ((height - west) + (height - east)) * row->east_gain +
                   ((height - north) + (height - south)) * row->north_gain;
    /* Bumps of a metre or two shelter little, and would only speckle the cover. */
    float ridge_gain = 2.5f * (row->ground_spacing + 1) / (row->ground_spacing + 14);
    return (Lie){height,
                 steepness,
                 rise_east,
                 rise_north,
                 squashed_finely(above * ridge_gain),
                 sea_share(height, steepness, row->per_sample)};
}

/* The share that each kind hides of what lies under it. From the top: ice on the water, water,
 * snow, rock, sand, forest and grass, and under them all the soil. */
typedef struct {
    Floats floating_ice, water, snow, rock, sand, forest, grass;
} Coats;
