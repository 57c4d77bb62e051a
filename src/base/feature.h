/* Vector features, streamed from whatever makes them to whatever writes them. */
#pragma once

#include "base/error.h"

/* In world metres. Only a feature with `has_heights` uses z. */
typedef struct {
    double x, y, z;
} Vertex;

/* In world metres. East of the antimeridian, x carries on past the world's edge. */
typedef struct {
    double west, south, east, north;
} Extent;

static inline void extent_include(Extent *extent, double x, double y) {
    *extent = (Extent){MIN(extent->west, x), MIN(extent->south, y), MAX(extent->east, x),
                       MAX(extent->north, y)};
}

typedef enum { GEOMETRY_POINT, GEOMETRY_LINE, GEOMETRY_POLYGON } Geometry;

/* A line, or a polygon's ring, whose last vertex does not repeat its first. */
typedef struct {
    const Vertex *vertices;
    size_t count;
} Path;

typedef struct {
    const char *name;
    const char *text; /* NULL for a number */
    double number;
} Property;

typedef struct {
    Geometry geometry;
    uint64_t id; /* under 2^53, so that JavaScript keeps it; 0 for none */
    bool has_heights;
    /* A point has one path of one vertex, and a line one path. A polygon has its outer ring and
     * then its holes, wound either way. */
    const Path *paths;
    size_t path_count;
    const Property *properties;
    size_t property_count;
} Feature;

/* Embedded in a consumer's own struct. A feature is only borrowed for the length of the call. */
typedef struct FeatureSink {
    bool (*add)(struct FeatureSink *sink, const Feature *feature, Error *error);
} FeatureSink;
