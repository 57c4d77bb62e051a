/* GeoTIFF in EPSG:3857: tiled, deflated with a predictor, and BigTIFF where it could pass 4 GB. */
#pragma once

#include "formats/writer.h"

RasterEncoder geotiff_encode;
extern const RasterStream GEOTIFF_STREAM;
