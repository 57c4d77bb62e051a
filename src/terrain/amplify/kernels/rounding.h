/* Smooths heights within what their rounding allows. The rasters of a call are laid out alike. */
#pragma once

#include "base/simd.h"
#include "terrain/pyramid.h"

/* Brings each value within `most` of the measured one. */
SIMD_DECLARE(void, rounding_clamp, const PyramidLevel *guess, const float *measured, float most);

/* Blurs the guess into `out`, and clamps that likewise. */
SIMD_DECLARE(void, rounding_relax, const PyramidLevel *guess, const float *measured, float most,
             float *out);
