/* Keeps rivers from crossing as they bend. */
#pragma once

#include "terrain/landscape/plot.h"

/* The pieces that one straight stream of the level above has become, in order. */
typedef struct {
    Stream *pieces;
    int count;
} Bend;

/* Straightens each bend that crosses another, or another's chord. If no two chords crossed, no two
 * pieces do afterwards. The bends lie within `margin` pixels of the plot. Takes scratch memory. */
bool crossings_undo(const Plot *plot, int margin, const Bend *bends, size_t count, Error *error);
