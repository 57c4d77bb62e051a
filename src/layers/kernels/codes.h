/* Heights and normals as whole numbers in pixels. */
#pragma once

#include "base/simd.h"

/* A height's code is round((height - zero) * steps_per_metre), kept within 0 to `most_steps`, times
 * `codes_per_step`. */
typedef struct {
    double zero, steps_per_metre;
    uint32_t most_steps, codes_per_step;
} Quantiser;

/* Both arrays are in scratch memory. RGB holds a code's highest byte first. */
SIMD_DECLARE(void, codes_grey16, const Quantiser *quantiser, const float *heights, size_t count,
             uint8_t *out);
SIMD_DECLARE(void, codes_rgb, const Quantiser *quantiser, const float *heights, size_t count,
             uint8_t *out);

/* A row of unit normals as RGB. `heights` has a sample more on every side, in rows `stride` apart.
 * The gains turn the difference of two opposite neighbours into a slope. */
SIMD_DECLARE(void, codes_normal, const float *heights, ptrdiff_t stride, float east_gain,
             float north_gain, size_t count, uint8_t *out);
