#include "terrain/landscape/kernels/rasters.h"

#include "terrain/landscape/kernels/maths.h"

/* A quarter of a pixel from `near` towards `next`. */
VECTOR_INLINE Floats quarter_way(Floats behind, Floats near, Floats next, Floats beyond,
                                 Doubling how) {
    if (how == DOUBLE_LINEAR)
        return near + (next - near) * 0.25f;
    return near + ((next - near) * (29 / 128.0f) -
                   ((behind - near) * (9 / 128.0f) + (beyond - near) * (3 / 128.0f)));
}

VECTOR_INLINE void double_rows(const float *source, Rect from, Doubling how, float *line,
                               float *target, Rect to) {
    enum { SPARE = 2 };
    int half = to.width / 2;
    for (int y = 0; y < to.height; y++, target += to.width) {
        const float *near = source + (((to.y + y) >> 1) - from.y) * from.width + to.x / 2 - from.x;
        int step = y & 1 ? from.width : -from.width;
        int far = how == DOUBLE_CUBIC ? step : 0;
        for (int x = -SPARE; x < half + SPARE; x += LANES)
            store(line + SPARE + x,
                  quarter_way(load(near + x - far), load(near + x), load(near + x + step),
                              load(near + x + 2 * far), how));
        for (int x = 0; x < half; x += LANES) {
            const float *at = line + SPARE + x;
            Floats west = load(at - 1), middle = load(at), east = load(at + 1);
            Floats first = quarter_way(east, middle, west, load(at - 2), how);
            Floats second = quarter_way(west, middle, east, load(at + 2), how);
            store(target + 2 * x, VECTOR_SHUFFLE(first, second, FIRST_HALVES));
            store(target + 2 * x + LANES, VECTOR_SHUFFLE(first, second, SECOND_HALVES));
        }
    }
}

void KERNEL(raster_double)(const float *source, Rect from, Doubling how, float *line, float *target,
                           Rect to) {
    if (how == DOUBLE_CUBIC)
        double_rows(source, from, DOUBLE_CUBIC, line, target, to);
    else
        double_rows(source, from, DOUBLE_LINEAR, line, target, to);
}

void KERNEL(raster_halve)(const float *source, int source_width, float *target, Rect to) {
    for (int y = 0; y < to.height; y++, source += 2 * source_width, target += to.width)
        for (int x = 0; x < to.width; x += LANES) {
            const float *north = source + 2 * x, *south = north + source_width;
            Floats first = load(north) + load(south);
            Floats second = load(north + LANES) + load(south + LANES);
            store(target + x, (VECTOR_SHUFFLE(first, second, EVEN_LANES) +
                               VECTOR_SHUFFLE(first, second, ODD_LANES)) *
                                  0.25f);
        }
}

void KERNEL(raster_blur)(const float *source, Rect rect, float *target) {
    for (int i = 0; i < rect.width * rect.height; i += LANES)
        store(target + i, blurred_at(source + i, rect.width));
}

/* The difference between two blurs of one random value a pixel. It has no direction, and no long
 * waves, which would move an area's mean. */
void KERNEL(raster_noise)(uint32_t key, int level, Rect rect, float *spare, float *noise) {
    const float size = 22.5f;
    for (int y = 0; y < rect.height; y++)
        for (int x = 0; x < rect.width; x += LANES)
            store(noise + y * rect.width + x,
                  floats_from_ints((Ints)cell_keys(key, level, rect.x + x, rect.y + y)) * 0x1p-32f);
    /* Weights whose noise, summed over the levels, has least grain along the grid. */
    const float corner = 0.057f, edge = 0.136f, middle = 0.228f;
    for (size_t i = 0; i < rect_count(rect); i += LANES) {
        const float *at = noise + i, *north = at - rect.width, *south = at + rect.width;
        store(spare + i,
              corner * (load(north - 1) + load(north + 1) + (load(south - 1) + load(south + 1))) +
                  edge * (load(at - 1) + load(at + 1) + (load(north) + load(south))) +
                  middle * load(at));
    }
    for (size_t i = 0; i < rect_count(rect); i += LANES)
        store(noise + i, (load(spare + i) - blurred_at(spare + i, rect.width)) * size);
}

/* Borders wander, and grow narrower, while cells are between these ground metres. */
static const float WIDEST_UNREST = 80000, NARROWEST_UNREST = 2000;
static const float UNREST = 0.9f, NARROWING = 0.8f;

/* How far one level can change the hardness and the youth, and the relief as a share of itself. */
static const float TEMPER_UNREST = 1.5f, RELIEF_UNREST = 0.091f, GRAIN_UNREST = 1.8f;

/* Likewise TRAIT_RUBBLE, in cells from WIDEST_RUBBLE metres down, and less below NARROWEST_RUBBLE.
 */
static const float RUBBLE_UNREST = 2.2f, WIDEST_RUBBLE = 3000, NARROWEST_RUBBLE = 150;

/* Small valleys are shallow in hard rock and in deserts. The hardest rock adds this much to
 * LOOK_TAPER, and a desert takes it a share of the way to 1. */
static const float HARD_TAPER = 0.5f, DRY_TAPER = 0.45f;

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
    hardness = floats_clamp(hardness, -1, 1);
    looks[LOOK_SLOPE] *= 1.0f + 0.2f * hardness;
    looks[LOOK_TAPER] += HARD_TAPER * at_least(hardness, 0);
    looks[LOOK_TAPER] +=
        DRY_TAPER * load(traits[TRAIT_DRYNESS] + at) * at_least(1.0f - looks[LOOK_TAPER], 0);
    looks[LOOK_SPACING] *= (1.0f + 0.45f * hardness) * (1.0f + 0.45f * hardness);

    youth = floats_clamp(youth, -1, 1);
    looks[LOOK_GORGES] *= 1.0f + youth;
    looks[LOOK_FLOOR] *= (1.0f - 0.55f * youth) * (1.0f - 0.55f * youth);
}

void KERNEL(mix_landforms)(const Plot *plot, const Landforms *landforms, uint32_t key) {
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
