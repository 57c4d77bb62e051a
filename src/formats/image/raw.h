#pragma once

#include "formats/image/raster.h"

/* The pixels alone: little-endian, north row first. */
RasterEncoder raw_encode;
