#include "support/features.h"

enum { MOST_FEATURES = 20000 };

typedef struct {
    FeatureSink sink;
    FeatureList list;
} Collector;

static void *kept(const void *source, size_t count, size_t size) {
    return memcpy(test_memory(count, size), source, count * size);
}

static bool collect(FeatureSink *sink, const Feature *feature, Error *error) {
    (void)error;
    FeatureList *list = &((Collector *)sink)->list;
    EXPECT(list->count < MOST_FEATURES, "too many features");
    Path *paths = kept(feature->paths, feature->path_count, sizeof *paths);
    for (size_t i = 0; i < feature->path_count; i++)
        paths[i].vertices = kept(paths[i].vertices, paths[i].count, sizeof(Vertex));
    Property *properties = kept(feature->properties, feature->property_count, sizeof *properties);
    for (size_t i = 0; i < feature->property_count; i++) {
        properties[i].name = test_format("%s", properties[i].name);
        properties[i].text = properties[i].text ? test_format("%s", properties[i].text) : NULL;
    }
    Feature *copy = &list->features[list->count++];
    *copy = *feature;
    copy->paths = paths;
    copy->properties = properties;
    return true;
}

FeatureList test_features(const World *world, uint64_t seed, FeatureKind kind, Extent extent,
                          double spacing) {
    Error error;
    Collector collector = {{collect}, {test_memory(MOST_FEATURES, sizeof(Feature)), 0}};
    EXPECT_OK(
        world_features(world, &(Sampling){seed, spacing, &error}, kind, &extent, &collector.sink),
        error);
    return collector.list;
}

Path test_line_vertices(FeatureList list, Extent extent) {
    size_t most = 0, count = 0;
    for (size_t i = 0; i < list.count; i++)
        most += list.features[i].paths->count;
    Vertex *vertices = test_memory(most, sizeof *vertices);
    for (const Feature *line = list.features; line < list.features + list.count; line++)
        for (size_t i = 0; line->geometry == GEOMETRY_LINE && i < line->paths->count; i++) {
            Vertex at = line->paths->vertices[i];
            if (at.x >= extent.west && at.x <= extent.east && at.y >= extent.south &&
                at.y <= extent.north)
                vertices[count++] = at;
        }
    return (Path){vertices, count};
}

float *test_values_at(const World *world, uint64_t seed, double spacing, Path vertices,
                      Channel channel) {
    Position *points = test_memory(vertices.count, sizeof *points);
    for (size_t i = 0; i < vertices.count; i++)
        points[i] = position_from_metres(vertices.vertices[i].x, vertices.vertices[i].y);
    Samples samples = samples_at_points(points, vertices.count);
    if (channel == CHANNEL_COUNT)
        return test_heights(world, seed, spacing, samples);
    samples.channels[channel] = test_memory(vertices.count, sizeof(float));
    test_heights(world, seed, spacing, samples);
    return samples.channels[channel];
}
