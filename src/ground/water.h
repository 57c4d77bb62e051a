/* Water over the ground. A world's heights are the surface of its lakes and rivers, and the bed of
 * its sea, which lies wherever they are below 0. These functions give the other levels. */
#pragma once

#include "terrain/world.h"

typedef enum { WATER_DEFAULT, WATER_SURFACE, WATER_BED } WaterLevel;

/* `inland_depth` is the sample's CHANNEL_DEPTH. */
static inline float water_level(WaterLevel level, float height, float inland_depth) {
    return level == WATER_SURFACE ? MAX(height, 0.0f)
           : level == WATER_BED   ? height - inland_depth
                                  : height;
}

/* From the surface to the bed: of the sea, a lake or a river. */
static inline float water_depth(float height, float inland_depth) {
    return inland_depth + (height < 0 ? -height : 0);
}

/* Like world_sample, with the heights at a level. */
bool water_sample(const World *world, const Sampling *sampling, const Samples *samples,
                  WaterLevel level, float *heights);

/* Writes the bed and the water_depth of each sample. */
bool water_sample_bed(const World *world, const Sampling *sampling, const Samples *samples,
                      float *beds, float *depths);
