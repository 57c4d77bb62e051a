/* A FeatureCollection of RFC 7946, in longitude and latitude. */
#pragma once

#include "base/buffer.h"
#include "formats/vector/shapes.h"

typedef struct {
    FeatureSink sink; /* takes the features of shapes.h */
    Buffer *out;
    size_t feature_count;
    double shift; /* metres added to each x of the next feature, to bring it within 180 degrees */
} GeoJsonWriter;

GeoJsonWriter geojson_start(const char *name, Buffer *out);
bool geojson_finish(GeoJsonWriter *writer, Error *error);
