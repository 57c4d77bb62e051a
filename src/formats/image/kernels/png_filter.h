#pragma once

#include "base/simd.h"
#include "formats/image/raster.h"

/* Numbered as in a PNG file. */
typedef enum { FILTER_UP = 2, FILTER_PAETH = 4 } PngFilter;

/* Writes one row's residuals, in the file's byte order. It reads and writes up to SCRATCH_SLACK
 * bytes past the ends of the rows. */
SIMD_DECLARE(void, png_filter_row, PngFilter filter, PixelFormat format, const uint8_t *row,
             const uint8_t *above, size_t size, uint8_t *out);
