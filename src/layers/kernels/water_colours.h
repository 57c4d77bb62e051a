/* The colours of the sea, lakes, rivers and the ice on them. */
#pragma once

#include "layers/kernels/colours.h"
#include "terrain/cover/kernels/ecology.h"

/* The sea from the shore to the abyss: see sea_colours. */
static const Ramp WARM_SEA =
    RAMP(0x86c2b0, 0x30939c, 0x19537a, 0x143b68, 0x12325f, 0x102c58, 0x0e2751, 0x0b1f45);
static const Ramp COLD_SEA =
    RAMP(0x627f74, 0x315e65, 0x1c425b, 0x153455, 0x122d51, 0x10294d, 0x0e2549, 0x0b1d3f);

enum {
    THICK_SEA_ICE = 0xeff3f8,
    THIN_SEA_ICE = 0xbccbd9,
    LAKE = 0x16364c,
    CLEAR_RIVER = 0x2f5a66,
    SILTY_RIVER = 0x587060,
    MELTWATER = 0x3f8794,
    RIVER_BED = 0x77795c,
};

/* Metres. The sea's ramps end at the first depth. Fresh water shows its bed to about the second,
 * and is half way to the colour of a lake at the third. */
static const float ABYSS = 6500, CLEAR_DEPTH = 0.7f, LAKE_DEPTH = 14;
/* A sea pixel is at least this deep for each metre of its width: on the shore it holds deeper water
 * too. */
static const float SHORE_SLOPE = 0.002f;

VECTOR_INLINE Colours fresh_water_colours(const Ecology *site, Floats depth) {
    Colours colours = mix(colours_all(CLEAR_RIVER), colours_all(SILTY_RIVER),
                          rise(site->temperature, 10, 27) * 0.8f);
    colours = mix(colours, colours_all(MELTWATER), rise(site->summer, 11, 4) * 0.7f);
    colours = mix(colours, colours_all(LAKE), depth / (depth + LAKE_DEPTH));
    Floats seen = CLEAR_DEPTH / (depth + CLEAR_DEPTH);
    return mix(colours, colours_all(RIVER_BED), seen * seen * 0.6f);
}

/* The ramps are even in the fourth root of the depth, which gives the shelves half of them.
 * Weed and sand mottle the shallows. */
VECTOR_INLINE Colours sea_colours(const SiteRow *row, const Ecology *site, Floats height) {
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
    Colours ice = mix(colours_all(THICK_SEA_ICE), colours_all(THIN_SEA_ICE), 0.15f + thin * 0.45f);
    return mix(water, ice, site->coats.floating_ice);
}
