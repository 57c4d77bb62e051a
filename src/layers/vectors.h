/* Vector layers as files, and the layers that a recipe's nodes supply. */
#pragma once

#include "layers/scene.h"

/* An MVT reaches this many parts of its side past each edge, so that wide lines are drawn whole. */
enum { VECTOR_BUFFER_PARTS = 64 };

VectorWriter write_mvt, write_geojson;
FeatureSource river_features, cell_features;
