/* The noise of terrain/noise.h on a sphere, with wavelengths in ground metres. */
#pragma once

#include "base/error.h"
#include "terrain/noise.h"

/* Like noise_sample. The spacing is in world metres. Takes scratch memory. */
bool sphere_noise_sample(const Noise *noise, uint64_t key, double spacing, double scale,
                         const Samples *samples, float *out, Error *error);
