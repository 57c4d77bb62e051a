/* A seed's rivers and lakes as vector features. */
#pragma once

#include "terrain/erosion/patch.h"

/* See NodeType.features. */
bool land_features(const ErodedLand *land, double spacing, const Extent *extent, FeatureSink *sink);
