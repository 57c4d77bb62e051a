#pragma once

#include "formats/image/raster.h"

enum { WEBP_MAX_SIDE = 16383 };

/* For PIXEL_GREY8 and PIXEL_RGB8. Lossless where the raster is exact, and otherwise lossy. */
RasterEncoder webp_encode;
