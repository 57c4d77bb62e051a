/* Turns patches of pixels into a sketch's rings and lines. */
#pragma once

#include "base/buffer.h"
#include "import/scan.h"
#include "terrain/sketch/drawing.h"

/* A Shape in the scan's pixels, with every point of its path. */
typedef struct {
    Shape shape;
    float area; /* in pixels */
} Trace;

/* Arrays of Trace and of PlanePoint. Start from {0}. */
typedef struct {
    Buffer traces, points;
} Tracing;

/* Adds a ring round each patch of positive pixels. With SHAPE_COAST, each hole becomes a lake. */
bool trace_rings(Tracing *tracing, const Plane *plane, ShapeKind kind, float height, Error *error);

/* Adds ranges along the middle of the patches. */
bool trace_ranges(Tracing *tracing, const Plane *plane, Error *error);

void tracing_free(Tracing *tracing);
