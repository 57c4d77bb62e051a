/* A seed's rivers and lakes as vector features. */
#pragma once

#include "terrain/landscape/plot.h"

/* See NodeType.features. */
bool country_waters(const Country *country, const Sampling *sampling, const Extent *extent,
                    FeatureSink *sink);
