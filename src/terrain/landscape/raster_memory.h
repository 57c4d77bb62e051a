/* Groups of rasters of one size. Rows follow each other without a gap, and there are zeros where a
 * kernel may read past a raster's ends. */
#pragma once

#include "terrain/levels/rect.h"

/* In floats: a vector, and what may be read beyond the two rows past a raster's end. */
enum { WIDEST_VECTOR = 16, RASTER_PAST_END = 4 * WIDEST_VECTOR };

/* From scratch memory. */
bool rasters_take(Rect rect, float **rasters, size_t count, Error *error);

/* For a group that lives elsewhere: its size in floats, the start of its memory, and its rasters
 * within such memory. */
size_t rasters_size(Rect rect, size_t count);
const float *rasters_start(Rect rect, float *const *rasters);
void rasters_place(Rect rect, float *memory, float **rasters, size_t count);
