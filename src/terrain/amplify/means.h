/* Brings a plot back to the measured heights. */
#pragma once

#include "terrain/amplify/amplify.h"
#include "terrain/landscape/plot.h"

/* So many levels below the top are brought back. The valleys of finer ones are too small to move a
 * sample's mean. */
enum { RESTORED_LEVELS = 2 };

/* The smooth surface on the pixels of the first level below the top. */
typedef struct {
    int level;
    Rect rect;
    float *heights;
} Reference;

/* In pixels of the reference: how much further in from its edge means_restore leaves a plot wrong.
 */
int means_rim(const Amplify *self);

/* The reference covers the plot. */
bool means_restore(const Amplify *self, const Reference *reference, Plot *plot, Error *error);
