/* What a level adds to its ground by chance: noise, and the shapes of its bedrock. */
#pragma once

#include "terrain/landscape/plot.h"

/* In scratch memory. */
typedef struct {
    /* One value a pixel. */
    float *noise;  /* with waves of 6 to 12 pixels, and mostly within 1 of 0 */
    float *grain;  /* likewise, with waves half as long; NULL unless the plot is read */
    float *yield;  /* the factor on the ground's height above the streams; NULL with no bedrock */
    float *scarps; /* metres that they add; likewise */

    float *flutes; /* likewise, that ribs and chutes down the slope add */

    /* One value a cell: the heights of the first two, in metres. */
    float *noise_size, *grain_size;
    float *flute_size; /* the pixels by which flutes move the contours */

    uint32_t flute_key;
} Geology;

/* Whether the plots of a level have bedrock rasters. */
bool has_bedrock(const Country *country, int level);

/* Also sets the plot's bedrock, and changes its relief and hardness to suit. `parent` is NULL at
 * the top level, and `uncut` is the rock. */
bool geology_make(const Country *country, const Plot *parent, const Plot *plot, const float *uncut,
                  Geology *geology);
