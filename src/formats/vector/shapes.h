/* The vector formats take features in a wider form than sources make them, since clipping may cut
 * one into parts. A line may have several paths. A polygon may have several outer rings, each
 * wound anticlockwise and followed by its holes, which are wound clockwise. */
#pragma once

#include "base/feature.h"

/* Positive for an anticlockwise ring. */
static inline double ring_area(const Path *ring) {
    const Vertex *v = ring->vertices;
    double twice = 0;
    for (size_t i = 2; i < ring->count; i++)
        twice += (v[i - 1].x - v->x) * (v[i].y - v->y) - (v[i].x - v->x) * (v[i - 1].y - v->y);
    return twice / 2;
}

static inline size_t paths_vertex_count(const Path *paths, size_t path_count) {
    size_t count = 0;
    for (size_t i = 0; i < path_count; i++)
        count += paths[i].count;
    return count;
}
