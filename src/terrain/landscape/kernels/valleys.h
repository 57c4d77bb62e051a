/* The valleys that streams cut in the rock. */
#pragma once

#include "terrain/landscape/kernels/floors.h"

/* Writes the plot's rock: `uncut`, with a valley along each stream. `ceiling` gets the height of
 * the ground if it rose from every stream as steeply as its landform allows. At the top level, a
 * plot is its own parent. */
SIMD_DECLARE(void, valleys_cut, const Plot *parent, const Plot *plot, const float *uncut,
             float *ceiling, FloorList *floors);
