#include "terrain/cover/kernels/weights.h"

#include "terrain/cover/kernels/ecology.h"
#include "terrain/cover/kernels/zones.h"

VECTOR_INLINE Coats coats_of_zones(const SiteRow *row, size_t i, const Lie *lie) {
    ZoneSite site = {.height = lie->height,
                     .steepness = lie->steepness,
                     .ridge = lie->ridge,
                     .dryness = load(row->textures[TEXTURE_REGIONS] + i),
                     .patches = load(row->textures[TEXTURE_PATCHES] + i)};
    Floats chill = zone_chill(&site, row->towards_edge);
    ZonePlants plants = zone_plants(&site, chill, row->towards_edge);
    return (Coats){
        .grass = 1.0f - plants.dry * BAREST_DRY_LAND,
        .sand = zone_sand(&site),
        .rock = zone_rock(&site, chill),
        .forest = floats_min(plants.woods * (1 / DENSEST_WOODS), floats_all(1)),
        .snow = zone_snow(&site, chill),
        .water = floats_clamp(load(row->channels[CHANNEL_WATER] + i), 0, 1),
    };
}

/* Each coat hides its share of those under it. */
VECTOR_INLINE void weigh(const SiteRow *row, size_t i, Floats weights[COVER_COUNT]) {
    Lie lie = lie_at(row, i);
    Coats coats = row->has_climate ? ecology_at(row, i, &lie).coats : coats_of_zones(row, i, &lie);
    Floats land = 1.0f - lie.sea, open_water = lie.sea + land * coats.water;
    Floats left = land * (1.0f - coats.water);
    weights[COVER_WATER] = open_water * (1.0f - coats.floating_ice);
    weights[COVER_SNOW] = open_water * coats.floating_ice + left * coats.snow;
    left *= 1.0f - coats.snow;
    weights[COVER_ROCK] = left * coats.rock;
    left *= 1.0f - coats.rock;
    weights[COVER_SAND] = left * coats.sand;
    left *= 1.0f - coats.sand;
    weights[COVER_FOREST] = left * coats.forest;
    left *= 1.0f - coats.forest;
    weights[COVER_GRASS] = left * coats.grass;
    weights[COVER_SOIL] = left * (1.0f - coats.grass);
}

void KERNEL(cover_weights)(const SiteRow *row, size_t count, float *const weights[COVER_COUNT]) {
    for (size_t i = 0; i < count; i += LANES) {
        Floats shares[COVER_COUNT];
        weigh(row, i, shares);
        for (int kind = 0; kind < COVER_COUNT; kind++)
            floats_store(weights[kind] + i, count - i, shares[kind]);
    }
}

/* Rounding the running total keeps the sum, and leaves a weight of 0 at 0. */
void KERNEL(cover_bytes)(const SiteRow *row, size_t count, uint8_t *const bytes[COVER_COUNT]) {
    typedef uint8_t Bytes __attribute__((vector_size(LANES)));
    for (size_t i = 0; i < count; i += LANES) {
        Floats shares[COVER_COUNT], total = {0};
        Ints given = {0};
        weigh(row, i, shares);
        UNROLLED for (int kind = 0; kind < COVER_COUNT; kind++) {
            total += shares[kind];
            Ints due = ints_from_floats(floats_clamp(total, 0, 1) * 255.0f + 0.5f);
            Bytes share = __builtin_convertvector(due - given, Bytes);
            memcpy(bytes[kind] + i, &share, sizeof share);
            given = due;
        }
    }
}

bool KERNEL(any_above)(const float *values, size_t count, float limit) {
    for (size_t i = 0; i < count; i += LANES)
        if (ints_any((floats_load(values + i, count - i) > limit) &
                     (ints_sequence() < (int)MIN(count - i, LANES))))
            return true;
    return false;
}
