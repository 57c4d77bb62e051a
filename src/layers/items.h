/* The things that a recipe scatters on the ground. */
#pragma once

#include "layers/scene.h"

/* Points with the properties kind, height, rotation and scale, of the rules that show at the
 * scene's zoom. */
FeatureSource item_features;

/* About how many places those rules offer in the scene. It costs nothing to ask. */
double item_places(const Scene *scene);
