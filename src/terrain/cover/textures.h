/* The seeded noises that vary cover and colour where the climate and the ground are even. */
#pragma once

#include "terrain/world.h"

typedef enum {
    TEXTURE_REGIONS, /* changes over hundreds of kilometres: the soil's hue, or else dryness */
    TEXTURE_PATCHES, /* woods and clearings */
    TEXTURE_GRAIN,   /* mottling, down to a metre; only in a world with a climate */
    TEXTURE_BEDROCK, /* dark and pale country; likewise */
    TEXTURE_COUNT
} Texture;

/* Whether cover and colour follow the world's own climate. Else they follow height and latitude. */
static inline bool world_has_climate(const World *world) {
    return world->height->channels & CHANNEL_BIT(CHANNEL_TEMPERATURE);
}

/* Noise round 0, with a standard deviation of 1 once all its octaves show. `spacing` is in world
 * metres. */
void texture_sample(const World *world, Texture texture, uint64_t seed, double spacing,
                    const Samples *samples, float *out);

/* The standard deviation of the octaves that are too fine to show. */
double texture_hidden_deviation(const World *world, Texture texture, double spacing);
