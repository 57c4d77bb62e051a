/* A world's climate, solved once from its coarse heights and then read anywhere at any detail.
 * docs/climate.md describes the model. Everything here keeps the one rule. */
#pragma once

#include "terrain/node.h"

#define CLIMATE_CHANNELS                                                                           \
    (CHANNEL_BIT(CHANNEL_TEMPERATURE) | CHANNEL_BIT(CHANNEL_SUMMER) |                              \
     CHANNEL_BIT(CHANNEL_RAINFALL) | CHANNEL_BIT(CHANNEL_CLIMATE) | CHANNEL_BIT(CHANNEL_ICE))

/* No Climate takes more memory than this. */
#define CLIMATE_BYTES (4 * MEGABYTE)

typedef struct Climate Climate;

typedef struct {
    ClimateSettings settings;
    bool sphere;
    uint64_t key; /* of the noise that keeps borders and ice edges from being smooth */
    /* The centres of the pixels, at least 2 each way. A grid as wide as the world wraps. */
    Grid grid;
    const float *heights; /* row by row; 0 or less is sea */
} ClimateGround;

Climate *climate_solve(const ClimateGround *ground, Error *error);
void climate_free(Climate *climate); /* NULL is fine */

/* Where to write one value a sample. Each may be NULL. */
typedef struct {
    float *temperature, *summer;   /* C: the yearly mean, and that of the warmest month */
    float *rainfall;               /* mm a year, as are the next two */
    float *evaporation;            /* what would evaporate from ground that was always wet */
    float *runoff;                 /* the rain that does not evaporate */
    float *koppen;                 /* as CHANNEL_CLIMATE */
    float *ice;                    /* as CHANNEL_ICE */
    float *wind_east, *wind_south; /* m/s: the yearly mean of where the air goes */
} ClimateValues;

/* Reads any grid or points, given their heights. Outside the ground that was solved, the climate is
 * that of its nearest edge. `spacing` is as in Sampling, and fades the detail of ice edges. It
 * takes about 20 bytes a sample of scratch memory while it runs. */
bool climate_read(const Climate *climate, const Samples *samples, const float *heights,
                  double spacing, const ClimateValues *values, Error *error);

/* The same, into those of CLIMATE_CHANNELS that the samples ask for. */
bool climate_fill(const Climate *climate, const Sampling *sampling, const Samples *samples,
                  const float *heights);
