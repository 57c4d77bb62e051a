#pragma once

#include "base/simd.h"
#include "terrain/cover.h"
#include "terrain/cover/survey.h"

/* Writes exactly `count` values into each array. The row must have all that survey_for_cover asks
 * for. */
SIMD_DECLARE(void, cover_weights, const SiteRow *row, size_t count,
             float *const weights[COVER_COUNT]);

/* The same as bytes that add up to 255. It may write a vector past the end of each array. */
SIMD_DECLARE(void, cover_bytes, const SiteRow *row, size_t count,
             uint8_t *const bytes[COVER_COUNT]);

SIMD_DECLARE(bool, any_above, const float *values, size_t count, float limit);
