/* Keeps the grid's coasts, its flat water and its edges. */
#pragma once

#include "terrain/amplify/amplify.h"

typedef enum {
    SETTING_INLAND, /* all land, far from any shore and from the grid's edges */
    SETTING_MIXED,
    SETTING_BLANK, /* all open, flat water or off the grid, so no detail shows */
} ShoreSetting;

/* Of the ground among some samples, which are no further apart than the grid's. */
bool shores_find_setting(const GridSurface *surface, const Samples *samples, ShoreSetting *setting,
                         Error *error);

/* Rewrites amplified heights. Any setting gives the same bits as SETTING_MIXED where it is true.
 * Takes scratch memory. */
bool shores_keep(const Amplify *self, const Sampling *sampling, const Samples *samples,
                 ShoreSetting setting, float *heights);
