/* What streams do to the rasters round them. */
#pragma once

#include "base/simd.h"
#include "terrain/landscape/plot.h"

/* Writes the plot's rock: `uncut`, with a valley along each stream. `open` gets how far each pixel
 * is from all valleys, from 0 in one to 1 at VALLEY_REACH. `ceiling` gets the height of the ground
 * if it rose from every stream as steeply as its landform allows. */
SIMD_DECLARE(void, valleys_cut, const Plot *parent, const Plot *plot, const float *uncut,
             float *open, float *ceiling);

/* Lays the floors, channels and lakes that this level can show. `claims` is a spare raster. */
SIMD_DECLARE(void, valleys_floor, const Plot *parent, const Plot *plot, const float *uncut,
             float *claims);

/* Lowers a raster of pixels from the nearest water along the rivers that a map
 * shows at this level: a thin line at first, and then as wide as they are. */
SIMD_DECLARE(void, valleys_draw_rivers, const Plot *plot, float *shore);

/* Turns the doubled RASTER_SHORE into this level's pixels, moves it by a noise from 0 to 1, and
 * takes out of the lakes the rock that stands well above them. */
SIMD_DECLARE(void, valleys_widen_lakes, const Plot *plot, const float *uncut, const float *noise);
