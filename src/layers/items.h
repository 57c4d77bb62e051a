/* The things that a recipe scatters on the ground. */
#pragma once

#include "layers/landcover.h"
#include "layers/vectors.h"

/* Points with the properties kind, height, rotation and scale, of the rules that show at the
 * scene's zoom. */
FeatureSource item_features;
FeatureSplitter item_parts;

/* The same places, judged by the ground, the water and the cover of a block that covers the scene's
 * vertex grid. That costs a small part of sampling the world for each rule. */
bool items_on_block(const Scene *scene, const KitBlock *block, FeatureSink *sink, Error *error);

/* About how many places those rules offer in the scene. It costs nothing to ask. */
double item_places(const Scene *scene);
