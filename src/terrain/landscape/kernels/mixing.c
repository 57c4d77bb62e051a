/* A cell's look is the mean of its landforms' looks, changed by its soil, its rock and its climate.
 * The borders between landforms, and the traits of the rock, wander at random from level to level.
 */
#include "terrain/landscape/kernels/mixing.h"

#include "terrain/landscape/kernels/maths.h"

/* Borders wander, and grow narrower, while cells are between these ground metres. */
static const float WIDEST_UNREST = 80000, NARROWEST_UNREST = 2000;
static const float UNREST = 0.9f, NARROWING = 1;

/* How far one level can change the hardness and the youth, and the relief as a share of itself. */
static const float TEMPER_UNREST = 1.1f, RELIEF_UNREST = 0.07f, GRAIN_UNREST = 1.8f;

/* Likewise TRAIT_RUBBLE, in cells from WIDEST_RUBBLE metres down, and less below NARROWEST_RUBBLE.
 */
static const float RUBBLE_UNREST = 2.2f, WIDEST_RUBBLE = 3000, NARROWEST_RUBBLE = 500;

/* Likewise TRAIT_CRAGS. */
static const float CRAG_UNREST = 1.2f, NARROWEST_CRAGS = 100;

/* Small valleys are shallow in hard rock and in deserts. The hardest rock adds this much to
 * LOOK_TAPER, and a desert takes it a share of the way to 1. */
static const float HARD_TAPER = 0.089f, DRY_TAPER = 0.72f;

/* It also has fewer gullies: their spacing grows with the square of this share more. */
static const float HARD_SPACING = 0.35f;

/* A desert's mountains stand in their own debris. It adds these shares to their troughs, their
 * massifs and their floors, and takes these off their slopes and their gorges. */
static const float DESERT_TROUGHS = 0.66f, DESERT_MASSIFS = 0.37f, DESERT_FLOORS = 0.54f,
                   DESERT_SLOPES = 0.099f, DESERT_GORGES = 0.95f;

/* No two valleys of one landform are quite alike. */
VECTOR_INLINE void temper(const Plot *plot, int at, size_t left, Uints keys, float unrest,
                          Floats looks[LOOK_COUNT]) {
    float *const *traits = plot->traits;
    /* The larger a patch of one rock, the more it differs. */
    unrest *= sqrtf(MIN(plot->pixels[at / plot->cells.width] * CELL / WIDEST_UNREST * 2, 1));
    Floats hardness =
        load(traits[TRAIT_HARDNESS] + at) + TEMPER_UNREST * unrest * (key_shares(keys, 0) - 0.5f);
    Floats youth =
        load(traits[TRAIT_YOUTH] + at) + TEMPER_UNREST * unrest * (key_shares(keys, 1) - 0.5f);
    floats_store(traits[TRAIT_HARDNESS] + at, left, hardness);
    floats_store(traits[TRAIT_YOUTH] + at, left, youth);
    floats_store(traits[TRAIT_RELIEF] + at, left,
                 load(traits[TRAIT_RELIEF] + at) *
                     (1.0f + RELIEF_UNREST * unrest * (key_shares(keys, 2) - 0.5f)));
    keys = scrambled(keys);
    for (int i = 0; i < 2; i++) {
        float *grain = traits[TRAIT_GRAIN_EAST + i] + at;
        floats_store(grain, left,
                     load(grain) * (1.0f - load(traits[LANDFORM_VOLCANO] + at)) +
                         GRAIN_UNREST * unrest * unrest * (key_shares(keys, i) - 0.5f));
    }
    float cell = plot->pixels[at / plot->cells.width] * CELL;
    float rubble = RUBBLE_UNREST * ramp(cell, WIDEST_RUBBLE, WIDEST_RUBBLE * 0.4f) *
                   MIN(cell / NARROWEST_RUBBLE, 1);
    floats_store(traits[TRAIT_RUBBLE] + at, left,
                 load(traits[TRAIT_RUBBLE] + at) + rubble * (key_shares(keys, 2) - 0.5f));
    floats_store(traits[TRAIT_CRAGS] + at, left,
                 load(traits[TRAIT_CRAGS] + at) +
                     CRAG_UNREST * ramp(cell, WIDEST_RUBBLE, WIDEST_RUBBLE * 0.4f) *
                         ramp(cell, 0, NARROWEST_CRAGS) * (key_shares(keys, 3) - 0.5f));
    hardness = floats_clamp(hardness, -1, 1);
    looks[LOOK_SLOPE] *= 1.0f + 0.2f * hardness;
    looks[LOOK_TAPER] += HARD_TAPER * at_least(hardness, 0);
    looks[LOOK_TAPER] +=
        DRY_TAPER * load(traits[TRAIT_DRYNESS] + at) * at_least(1.0f - looks[LOOK_TAPER], 0);
    looks[LOOK_SPACING] *= (1.0f + HARD_SPACING * hardness) * (1.0f + HARD_SPACING * hardness);

    Floats desert = load(traits[TRAIT_DRYNESS] + at) * load(traits[LANDFORM_ALPINE] + at);
    looks[LOOK_MASSIFS] += DESERT_MASSIFS * desert;
    looks[LOOK_TROUGH] = at_most(looks[LOOK_TROUGH] + DESERT_TROUGHS * desert, 1);
    looks[LOOK_FLOOR] *= 1.0f + DESERT_FLOORS * desert;
    looks[LOOK_SLOPE] *= 1.0f - DESERT_SLOPES * desert;
    looks[LOOK_GORGES] *= 1.0f - DESERT_GORGES * desert;

    youth = floats_clamp(youth, -1, 1);
    looks[LOOK_GORGES] *= 1.0f + youth;
    looks[LOOK_FLOOR] *= (1.0f - 0.55f * youth) * (1.0f - 0.55f * youth);
}

/* The soil thins out over this many metres below the tree line, and the hardest rock lowers that.
 */
static const float SOIL_BELT = 500, HARD_ROCK_DROP = 700;

/* LOOK_SPACING is still a density here. */
VECTOR_INLINE void lay_soil(const Plot *plot, const Landforms *landforms, const float *heights,
                            int at, Floats looks[LOOK_COUNT]) {
    const float *hills = landforms->of[LANDFORM_HILLS].look;
    Floats below = load(plot->traits[TRAIT_TREE_LINE] + at) - load(heights + at) -
                   HARD_ROCK_DROP * saturate(load(plot->traits[TRAIT_HARDNESS] + at));
    const Floats soil = looks[LOOK_SOIL] *= ease(below * (1 / SOIL_BELT));
    looks[LOOK_ROUNDING] = mix(looks[LOOK_ROUNDING], floats_all(hills[LOOK_ROUNDING]), soil);
    looks[LOOK_ROUGHNESS] = mix(looks[LOOK_ROUGHNESS], floats_all(hills[LOOK_ROUGHNESS]), soil);
    looks[LOOK_SPACING] = mix(looks[LOOK_SPACING], floats_all(1 / hills[LOOK_SPACING]), soil);
}

void KERNEL(mix_landforms)(const Plot *plot, const Landforms *landforms, const float *heights,
                           uint32_t key) {
    const Rect cells = plot->cells;
    for (int y = 0; y < cells.height; y++) {
        float cell = plot->pixels[y] * CELL;
        float unrest = CLAMP(MIN(cell / NARROWEST_UNREST - 1, WIDEST_UNREST / cell - 1), 0, 1);
        for (int x = 0; x < cells.width; x += LANES) {
            int at = y * cells.width + x;
            size_t left = (size_t)(cells.width - x);
            Uints keys = cell_keys(key, plot->level - CELL_LEVELS, cells.x + x, cells.y + y);
            Floats shares[MIX_COUNT], total = floats_all(1e-20f), usual = {0},
                                      was_usual = floats_all(1e-6f);
            for (int kind = 0; kind < MIX_COUNT; kind++) {
                keys = kind % 4 ? keys : scrambled(keys);
                Floats share = load(plot->traits[kind] + at);
                was_usual += share * USUAL_RELIEF[kind];
                /* A volcano's share follows its cone. */
                if (kind != LANDFORM_VOLCANO && unrest > 0)
                    share *= 1.0f + unrest * (UNREST * (key_shares(keys, kind % 4) - 0.5f) +
                                              NARROWING * (share - 1.0f));
                shares[kind] = floats_select(share > 1e-4f, share, (Floats){0});
                total += shares[kind];
            }
            Floats looks[LOOK_COUNT] = {0}, scale = 1.0f / total;
            for (int kind = 0; kind < MIX_COUNT; kind++) {
                Floats share = shares[kind] * scale;
                floats_store(plot->traits[kind] + at, left, share);
                usual += share * USUAL_RELIEF[kind];
                if (!ints_any(share > 0))
                    continue;
                UNROLLED for (Look look = 0; look < LOOK_COUNT; look++) {
                    float value = landforms->of[kind].look[look];
                    /* Spacings differ a hundredfold, so the densities of gullies are mixed. */
                    looks[look] += share * (look == LOOK_SPACING ? 1 / value : value);
                }
            }
            lay_soil(plot, landforms, heights, at, looks);
            looks[LOOK_SPACING] = 1.0f / at_least(looks[LOOK_SPACING], 1e-6f);
            /* The relief moves with the borders, which gives a range a sharp front. */
            if (unrest > 0)
                floats_store(plot->traits[TRAIT_RELIEF] + at, left,
                             load(plot->traits[TRAIT_RELIEF] + at) * usual / was_usual);
            temper(plot, at, left, scrambled(keys), unrest, looks);
            for (Look look = 0; look < LOOK_COUNT; look++)
                store(plot->looks[look] + at, looks[look]);
        }
    }
}
