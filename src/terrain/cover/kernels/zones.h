/* Cover in a world with no climate of its own. Height and latitude give a chill, which is the share
 * of the way to the snow line, and a noise gives dryness. `towards_edge` is as in SiteRow. */
#pragma once

#include "terrain/cover/kernels/lie.h"

/* The snow line, in metres: at the equator, and how far it falls by the world's edge. */
static const float EQUATOR_SNOW_LINE = 4300, SNOW_LINE_FALL = 1900;
/* Where deserts gather, as `towards_edge`: 24 degrees of latitude. */
static const float DESERT_BELT = 0.14f;
/* The most that ZonePlants.woods reaches, and the share of soil in the driest land. */
static const float DENSEST_WOODS = 0.65f, BAREST_DRY_LAND = 0.85f;

typedef struct {
    Floats height, steepness, ridge; /* as in Lie */
    Floats upland;                   /* like `ridge`, for hills and valleys; may be left at 0 */
    Floats dryness, patches;         /* textures */
} ZoneSite;

typedef struct {
    Floats dry, woods;
} ZonePlants;

VECTOR_INLINE float zone_polar(float towards_edge) {
    return towards_edge * towards_edge * towards_edge * towards_edge;
}

/* The snow line comes down to the sea near the poles. */
VECTOR_INLINE Floats zone_chill(const ZoneSite *site, float towards_edge) {
    return (site->height + site->patches * 70.0f) *
               (1 / (EQUATOR_SNOW_LINE - SNOW_LINE_FALL * towards_edge)) +
           1.05f * zone_polar(towards_edge);
}

/* Snow slides off steep faces and lingers in gullies. */
VECTOR_INLINE Floats zone_snow(const ZoneSite *site, Floats chill) {
    return rise(chill - rise(site->steepness, 0.6f, 1.8f) * 0.35f - site->ridge * 0.08f, 0.9f, 1);
}

VECTOR_INLINE Floats zone_sand(const ZoneSite *site) {
    return rise(site->height + site->patches * 0.6f, 3.5f, 1.5f);
}

VECTOR_INLINE Floats zone_rock(const ZoneSite *site, Floats chill) {
    return rise(site->steepness + chill * 0.55f + site->ridge * 0.2f + site->patches * 0.06f, 0.95f,
                1.3f) *
           0.9f;
}

/* Coasts, valleys and mountainsides are moist. */
VECTOR_INLINE ZonePlants zone_plants(const ZoneSite *site, Floats chill, float towards_edge) {
    float tropic = MAX(0, 1 - fabsf(towards_edge - DESERT_BELT) * 9);
    Floats hilly = rise(site->steepness, 0, 0.45f);
    Floats dryness = site->dryness * 0.95f + (1.5f * tropic - 0.9f) + site->upland * 0.7f +
                     rise(site->height, 0, 400) * 0.5f - hilly * 0.5f;
    Floats woods = hilly * 0.5f - site->patches * 0.9f - dryness * 0.6f;
    Floats below_tree_line = rise(chill + site->upland * 0.12f, 0.72f, 0.5f);
    return (ZonePlants){rise(dryness + site->patches * 0.2f, -0.9f, 1.6f),
                        (rise(woods, -0.3f, 1.8f) * 0.45f + rise(woods, 0.6f, 0.8f) * 0.2f) *
                            below_tree_line};
}
