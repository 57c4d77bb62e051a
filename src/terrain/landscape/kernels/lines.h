/* The means of a plot's cells, taken while its pixels are made. A line has a value for each column,
 * and room for CELL vectors more. */
#pragma once

#include "terrain/landscape/kernels/maths.h"
#include "terrain/landscape/plot.h"

/* Adds the values of row `y`. The first row of each cell starts the line afresh. */
VECTOR_INLINE void add_to_line(float *line, int y, Floats values) {
    store(line, y % CELL ? load(line) + values : values);
}

/* Once a line has the last row of its cells, stores their means times a factor. */
VECTOR_INLINE void store_means(const Plot *plot, const float *line, int y, float factor,
                               float *cells) {
    const int width = plot->cells.width;
    for (int x = 0; y % CELL == CELL - 1 && x < width; x += LANES) {
        const float *at = line + x * CELL;
        Floats sums =
            every_fourth(at) + every_fourth(at + 1) + (every_fourth(at + 2) + every_fourth(at + 3));
        floats_store(cells + y / CELL * width + x, (size_t)(width - x),
                     sums * (factor / (CELL * CELL)));
    }
}
