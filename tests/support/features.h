/* A world's features, kept until the test ends. */
#pragma once

#include "support/worlds.h"

typedef struct {
    Feature *features;
    size_t count;
} FeatureList;

FeatureList test_features(const World *world, uint64_t seed, FeatureKind kind, Extent extent,
                          double spacing);

/* The vertices of the lines, in order, that lie within the extent. */
Path test_line_vertices(FeatureList list, Extent extent);

/* The heights at those vertices, or a channel unless that is CHANNEL_COUNT. */
float *test_values_at(const World *world, uint64_t seed, double spacing, Path vertices,
                      Channel channel);
