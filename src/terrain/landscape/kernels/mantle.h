/* What covers the slopes: soil, scree or nothing. */
#pragma once

#include "terrain/landscape/kernels/cutting.h"

/* Adds what a level shows to TRAIT_CRAGS, TRAIT_RUBBLE and TRAIT_TILT. For each cell, `rounding`
 * gets how far soil rounds the crests, or below 0 how far bare rock keeps them sharp. */
SIMD_DECLARE(void, mantle_plan, const Plot *plot, const Cutting *cutting, float *rounding);

/* Under deep soil a cap is no surface of its own. This cuts the rock off at it, to be rounded like
 * any crest, and then raises the cap out of the way. */
SIMD_DECLARE(void, mantle_wear_cap, const Plot *plot, const float *rounding, float *rock);
