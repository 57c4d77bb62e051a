/* The kinds of land, and the numbers that give each its look. A place is a mixture of kinds, and
 * its look is their mean, weighed by their shares. A recipe may change every number. */
#pragma once

#include "base/keys.h"

/* As CHANNEL_LANDFORM numbers them. */
typedef enum {
    LANDFORM_NONE,
    LANDFORM_ALPINE,
    LANDFORM_GLACIAL,
    LANDFORM_FJORD,
    LANDFORM_HILLS,
    LANDFORM_FOLDS,
    LANDFORM_CANYON,
    LANDFORM_DUNES,
    LANDFORM_VOLCANO,
    LANDFORM_FLOODPLAIN,
    LANDFORM_DELTA,
    LANDFORM_BEACH,
    LANDFORM_CLIFF,
    LANDFORM_END
} Landform;

/* What a place is mixed from: the landforms up to the delta, with an ice sheet in the place of
 * LANDFORM_NONE. Beaches and cliffs are laid over the mixture, along the coast. */
enum { MIX_ICE_SHEET = LANDFORM_NONE, MIX_COUNT = LANDFORM_BEACH };

/* The metres of relief that each usually has. */
static const float USUAL_RELIEF[MIX_COUNT] = {
    [MIX_ICE_SHEET] = 200,      [LANDFORM_ALPINE] = 520, [LANDFORM_GLACIAL] = 300,
    [LANDFORM_FJORD] = 400,     [LANDFORM_HILLS] = 130,  [LANDFORM_FOLDS] = 220,
    [LANDFORM_CANYON] = 330,    [LANDFORM_DUNES] = 50,   [LANDFORM_VOLCANO] = 200,
    [LANDFORM_FLOODPLAIN] = 40, [LANDFORM_DELTA] = 15};

/* The table of keys in landforms.c says what each means. */
typedef enum {
    LOOK_RELIEF,
    LOOK_SLOPE, /* as a gradient; the key is in degrees */
    LOOK_SPACING,
    LOOK_TAPER,
    LOOK_GORGES,
    LOOK_ROUNDING,
    LOOK_TROUGH,
    LOOK_FLOOR,
    LOOK_PLATEAU,
    LOOK_STRATA,
    LOOK_BEDS,
    LOOK_ROUGHNESS,
    LOOK_MASSIFS,
    LOOK_SCARPS,
    LOOK_LAKES,
    LOOK_APRON,
    LOOK_FANS,
    LOOK_SOIL,
    LOOK_MOUNDS,
    LOOK_COUNT
} Look;

typedef struct {
    float weight;
    float look[LOOK_COUNT];
    float height, size; /* in metres, of what only this kind has, such as a dune or a cone */
} LandformRecipe;

/* By Landform. The first is the ice sheet's. */
typedef struct {
    LandformRecipe of[LANDFORM_END];
    float least_spacing; /* LOOK_SPACING, of those that can form, and of the hills that lend theirs
                            to soil */
} Landforms;

/* From "alpine" on, and then NULL; Landform n is at n - 1. */
extern const char *const LANDFORM_NAMES[];

/* One key for each landform. */
extern const Key LANDFORM_KEYS[];

/* Reads the keys "landforms" and "only" of a node. */
void landforms_parse(Landforms *landforms, Fields *fields);
