/* A FeatureCollection of RFC 7946, in longitude and latitude. */
#pragma once

#include "base/buffer.h"
#include "formats/vector/shapes.h"

typedef struct {
    FeatureSink sink; /* takes the features of shapes.h */
    Buffer *out;
    bool needs_comma;
    double shift; /* metres added to each x of the next feature, to bring it within 180 degrees */
} GeoJsonWriter;

GeoJsonWriter geojson_start(const char *name, Buffer *out);

/* For features that are written apart from the rest of their file. A comma comes before each. */
GeoJsonWriter geojson_resume(Buffer *out);

bool geojson_finish(GeoJsonWriter *writer, Error *error);
