/* Takes the terraces out of heights that were rounded to a step. */
#pragma once

#include "terrain/amplify/surface.h"

/* Creates `unterraced` and fills its finest level. No sample moves by a whole step, and
 * flat water does not move. Needs the marks, and overwrites the spline's values. */
bool terraces_remove(GridSurface *surface, float step, Error *error);
