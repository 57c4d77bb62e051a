#pragma once

#include "formats/image/raster.h"

/* Grey or RGB, with no alpha and no colour chunks. */
RasterEncoder png_encode;
