/* Work on many points in space at once: noise, and where the points lie from sites and curves. */
#pragma once

#include "base/simd.h"
#include "terrain/tectonics/geometry.h"

enum { BATCH_POINTS = 1024 };

typedef struct {
    float x[BATCH_POINTS], y[BATCH_POINTS], z[BATCH_POINTS];
    int cells[BATCH_POINTS]; /* where each point's results belong in a raster */
    int count;
} PointBatch;

static inline Vector3 batch_point(const PointBatch *batch, int index) {
    return (Vector3){batch->x[index], batch->y[index], batch->z[index]};
}

static inline void batch_set(PointBatch *batch, int index, Vector3 point) {
    batch->x[index] = point.x;
    batch->y[index] = point.y;
    batch->z[index] = point.z;
}

/* Fractal simplex noise in space, so it has no seam or pole. Its mean is 0, and its standard
 * deviation about 1. Creased noise has sharp valleys between round tops. */
typedef struct {
    float wavelength; /* of the first octave, in the points' units */
    int octaves;
    float persistence;
    bool creased;
} SolidNoise;

/* A point of a curve, with the unit vectors along the curve and to its left. */
typedef struct {
    Vector3 at, ahead, left;
    float along; /* the length of the curve up to here */
} Waypoint;

typedef struct {
    float along[BATCH_POINTS], left[BATCH_POINTS];
    float nearest[BATCH_POINTS]; /* the distance to the nearest of the curve's points */
} CurvePlaces;

SIMD_DECLARE(void, batch_noise, const PointBatch *batch, const SolidNoise *noise, uint64_t key,
             float *out);

/* The distance from each point to the nearest site. */
SIMD_DECLARE(void, batch_nearest, const PointBatch *batch, const Vector3 *sites, int site_count,
             float *out);

/* How far along a curve each point lies, and how far to its left. `step` is about the distance
 * between the curve's points. */
SIMD_DECLARE(void, batch_beside_curve, const PointBatch *batch, const Waypoint *curve,
             int curve_count, float step, CurvePlaces *out);
