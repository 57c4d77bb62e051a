/* Element-wise steps of the combining nodes. Each rewrites `values` in place. */
#pragma once

#include "base/simd.h"

typedef enum { COMBINE_ADD, COMBINE_MULTIPLY, COMBINE_MIN, COMBINE_MAX } Combination;

typedef struct {
    float from, to, width_inverse, rise;
    float start_bend, end_bend; /* how far each end's tangent departs from the chord */
} CurveSegment;

SIMD_DECLARE(void, combine_fill, float *values, size_t count, float constant);
SIMD_DECLARE(void, combine_arrays, float *values, size_t count, Combination how,
             const float *others);
SIMD_DECLARE(void, combine_constant, float *values, size_t count, Combination how, float constant);
SIMD_DECLARE(void, combine_clamp, float *values, size_t count, float low, float high);
SIMD_DECLARE(void, combine_scale, float *values, size_t count, float gain, float bias);

/* values * (roots^2 + variance) */
SIMD_DECLARE(void, combine_times_square, float *values, size_t count, const float *roots,
             float variance);

/* Goes from 0 to 1 as the values go from low to high. */
SIMD_DECLARE(void, combine_ramp, float *values, size_t count, float low, float high, bool smooth);

/* Goes from values to others as the shares go from 0 to 1. */
SIMD_DECLARE(void, combine_mix, float *values, size_t count, const float *others,
             const float *shares);

/* Segments are in rising order of `from`; the curve is level beyond its ends. */
SIMD_DECLARE(void, combine_curve, float *values, size_t count, const CurveSegment *segments,
             size_t segment_count);

/* `riser` is the share of each step's span that climbs, above 0. */
SIMD_DECLARE(void, combine_terrace, float *values, size_t count, float step, float riser);
