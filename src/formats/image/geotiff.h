/* GeoTIFF in EPSG:3857 or EPSG:4326: tiled, deflated with a predictor, and BigTIFF where it could
 * pass 4 GB. */
#pragma once

#include "formats/writer.h"

RasterEncoder geotiff_encode;
extern const RasterStream GEOTIFF_STREAM;

/* A Cloud Optimized GeoTIFF, with overviews. The sink must be able to read back. */
extern const RasterStream COG_STREAM;
