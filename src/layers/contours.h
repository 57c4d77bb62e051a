/* Lines of equal height, with the higher ground on their right. */
#pragma once

#include "layers/vectors.h"

enum { MAX_CONTOUR_VERTICES = 500000 };

/* Past the limit, an interval that the user chose is ERROR_TOO_LARGE, and the default is widened.
 */
FeatureSource contour_features;
FeatureSplitter contour_parts;
