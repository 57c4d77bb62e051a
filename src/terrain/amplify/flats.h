/* Finds a grid's water. */
#pragma once

#include "terrain/amplify/surface.h"

/* Sets the surface's marks, which start as zeros. `step` is GridFacts.step. */
bool flats_mark(const GridSurface *surface, float step, Error *error);
