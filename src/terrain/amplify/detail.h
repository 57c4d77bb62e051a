/* The amplified ground, for spacings finer than the grid's. */
#pragma once

#include "terrain/amplify/amplify.h"

bool detail_sample(const Amplify *self, const Sampling *sampling, const Samples *samples,
                   float *out);
