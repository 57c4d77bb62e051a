/* Vector layers as files, and the layers that a recipe's nodes supply. */
#pragma once

#include "formats/vector/geojson.h"
#include "layers/row_loop.h"

/* An MVT reaches this many parts of its side past each edge, so that wide lines are drawn whole. */
enum { VECTOR_BUFFER_PARTS = 64 };

VectorWriter write_mvt, write_geojson;
FeatureSource river_features, cell_features;

/* A layer's features in numbered parts. In order, they are those of its FeatureSource. The first
 * member of the layer's own struct. */
typedef struct FeatureParts {
    /* From any thread. The caller releases the scratch memory. */
    bool (*emit)(const struct FeatureParts *parts, size_t index, FeatureSink *sink, Error *error);
    size_t count;
} FeatureParts;

/* The parts are in scratch memory, and borrow the scene; NULL on failure. */
typedef const FeatureParts *FeatureSplitter(const Scene *scene, const RowLoop *loop, Error *error);

/* Passes each feature on once for each copy of the world that the scene reaches into, cut to that
 * copy. So nothing crosses the antimeridian, as RFC 7946 advises. */
typedef struct {
    FeatureSink sink;
    Extent extent;
    GeoJsonWriter *writer;
} AntimeridianCutter;

AntimeridianCutter antimeridian_cutter(const Scene *scene, GeoJsonWriter *writer);
