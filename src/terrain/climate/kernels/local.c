/* Air cools with height, and rain grows. The classes follow Koppen's rules as Kottek et al. (2006)
 * give them, with temperature as a sine wave through the year and rain as three seasons.
 *
 * Potential evaporation is Holdridge's, from the temperature above freezing, and the share of the
 * rain that evaporates follows the Turc-Pike curve. */
#include "terrain/climate/kernels/local.h"

#include "base/vector.h"
#include "terrain/climate/physics.h"

/* The first of each group of classes, in the order of CHANNEL_CLIMATE. */
enum { AF = 1, AM, AS, AW, BSH, BWH = 7, CFA = 9, DFA = 18, EF = 30, ET, SEA };

static const float HOLDRIDGE_MM = 58.93f; /* a year, for each degree */

/* The sea is frozen for most of the year below this yearly mean. */
static const float SEA_ICE_BELOW = -6.5f;
/* Land keeps its snow where summer is below this. It rises by a degree for each so many mm that
 * fall, up to a limit, and for each so many degrees of deep frost, which refreezes meltwater. */
static const float ICE_SHEET_BELOW = -2, SNOWFALL_A_DEGREE = 1000, MOST_SNOWFALL = 1500;
static const float FROST_A_DEGREE = 2.5f, DEEP_FROST = -12;
/* Pack ice thins out over this many degrees, and an ice sheet ends within the second. */
static const float PACK_ICE_DEGREES = 1.2f, ICE_SHEET_DEGREES = 0.15f;
/* Land ice follows the ground, so it takes only this share of the noise. */
static const float ICE_SHEET_NOISE = 0.3f;

typedef struct {
    Ints land;
    Floats mean, swing, rain; /* swing is never negative */
    Ints north;
} Air;

VECTOR_INLINE Air air_at(const LocalInputs *inputs, size_t at, size_t left) {
    Floats heights = floats_load(inputs->heights + at, left);
    Floats above_sea = floats_clamp(heights, 0, 20000);
    Floats high = floats_min(above_sea * (1 / SUMMIT_METRES), floats_all(1));
    Floats swing = floats_load(inputs->maps[CLIMATE_SWING] + at, left);
    return (Air){heights > 0,
                 floats_load(inputs->maps[CLIMATE_TEMPERATURE] + at, left) -
                     above_sea * (PHYSICS.lapse / 1000),
                 floats_abs(swing),
                 floats_load(inputs->maps[CLIMATE_RAIN] + at, left) *
                     (1.0f + PHYSICS.summit_rain * high * (2.0f - high)),
                 swing > 0};
}

VECTOR_INLINE Ints pick(Ints mask, Ints chosen, Ints otherwise) {
    return (mask & chosen) | (~mask & otherwise);
}

VECTOR_INLINE Ints all(int value) {
    return value + (Ints){0};
}

/* A comparison gives -1 where it holds, so subtracting one counts it. */
VECTOR_INLINE Floats koppen_of(Air air, Floats june, Floats december) {
    Floats month = air.rain * (1.0f / 12), hottest = air.mean + air.swing;
    Floats coldest = air.mean - air.swing;
    Floats summer = floats_select(air.north, june, december) * month;
    Floats winter = floats_select(air.north, december, june) * month;
    Floats between = 2.0f * month - (summer + winter) * 0.5f;
    Floats driest = floats_min(floats_min(summer, winter), between);

    /* Koppen's threshold of dryness steps where two thirds of the rain fall in one half of the
     * year. Here it slopes instead, so that no border is a smooth line. */
    Floats lean = floats_clamp((summer - winter) / (month + 1e-3f) * 0.8f, -1, 1);
    Floats dryness = 2.0f * air.mean + 14.0f + 14.0f * lean;
    Ints arid = all(BSH) + ((air.rain <= 5.0f * dryness) & (BWH - BSH)) - (air.mean < 18.0f);

    Ints tropical = pick(driest >= 60.0f, all(AF),
                         pick(air.rain >= 25.0f * (100.0f - driest), all(AM),
                              pick(summer < 0.5f * winter, all(AS), all(AW))));

    Ints cold = coldest <= -3.0f;
    Ints dry_summer = (summer < 40.0f) & (winter > 3.0f * summer);
    Ints dry_winter = summer > 10.0f * winter;
    /* The fourth warmest month lies half the swing above the mean. */
    Ints short_summer = (hottest < 22.0f) & (air.mean + 0.5f * air.swing < 10.0f);
    Ints letter = -(hottest < 22.0f) - short_summer - (short_summer & (coldest <= -38.0f));
    Ints group = all(3) - cold;
    Ints temperate = pick(cold, all(DFA), all(CFA)) + (dry_summer & group) +
                     (dry_winter & (group + group)) + letter;

    Ints class = pick(coldest >= 18.0f, tropical, temperate);
    class = pick(air.rain < 10.0f * dryness, arid, class);
    class = pick(hottest < 10.0f, pick(hottest < 0.0f, all(EF), all(ET)), class);
    return floats_from_ints(pick(air.land, class, all(SEA)));
}

/* By how many degrees a place is too warm for ice. */
VECTOR_INLINE Floats thaw_of(Air air) {
    Floats snowfall = floats_min(air.rain, floats_all(MOST_SNOWFALL)) * (1 / SNOWFALL_A_DEGREE);
    Floats frost = floats_max(DEEP_FROST - air.mean, floats_all(0)) * (1 / FROST_A_DEGREE);
    return floats_select(air.land, air.mean + air.swing - ICE_SHEET_BELOW - snowfall - frost,
                         air.mean - SEA_ICE_BELOW);
}

VECTOR_INLINE Floats ice_of(Air air, Floats noise) {
    Floats shift = (noise - 0.5f) * (2 * ICE_NOISE_DEGREES);
    Floats thaw = thaw_of(air);
    Floats share =
        floats_select(air.land, (thaw + shift * ICE_SHEET_NOISE) * (1 / ICE_SHEET_DEGREES),
                      (thaw + shift) * (1 / PACK_ICE_DEGREES));
    return floats_clamp(0.5f - share, 0, 1);
}

VECTOR_INLINE Floats evaporation_of(Air air) {
    Floats solstices =
        floats_clamp(air.mean + air.swing, 0, 35) + floats_clamp(air.mean - air.swing, 0, 35);
    return (floats_clamp(air.mean, 0, 35) * 0.5f + solstices * 0.25f) * HOLDRIDGE_MM;
}

void KERNEL(climate_local)(const LocalInputs *inputs, size_t count, const ClimateValues *values) {
    for (size_t at = 0; at < count; at += LANES) {
        size_t left = count - at;
        Air air = air_at(inputs, at, left);
        if (values->temperature)
            floats_store(values->temperature + at, left, air.mean);
        if (values->summer)
            floats_store(values->summer + at, left, air.mean + air.swing);
        if (values->rainfall)
            floats_store(values->rainfall + at, left, air.rain);
        if (values->evaporation)
            floats_store(values->evaporation + at, left, evaporation_of(air));
        if (values->runoff) {
            Floats most = evaporation_of(air);
            Floats lost = most / floats_sqrt(most * most + air.rain * air.rain + 1.0f);
            floats_store(values->runoff + at, left,
                         air.rain * floats_max(1.0f - lost, floats_all(0)));
        }
        if (values->koppen)
            floats_store(values->koppen + at, left,
                         koppen_of(air, floats_load(inputs->maps[CLIMATE_JUNE] + at, left),
                                   floats_load(inputs->maps[CLIMATE_DECEMBER] + at, left)));
        if (values->ice)
            floats_store(values->ice + at, left,
                         ice_of(air, inputs->ice_noise ? floats_load(inputs->ice_noise + at, left)
                                                       : floats_all(0.5f)));
    }
}

bool KERNEL(climate_near_ice_edge)(const LocalInputs *inputs, size_t count) {
    for (size_t at = 0; at < count; at += LANES) {
        Air air = air_at(inputs, at, count - at);
        Floats reach = floats_select(air.land, floats_all(ICE_NOISE_DEGREES * ICE_SHEET_NOISE),
                                     floats_all(ICE_NOISE_DEGREES));
        if (ints_any((floats_abs(thaw_of(air)) < reach + PACK_ICE_DEGREES) &
                     (ints_sequence() < (int)MIN(count - at, LANES))))
            return true;
    }
    return false;
}
