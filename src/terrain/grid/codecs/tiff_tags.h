/* What GeoTIFF's tags and GDAL's say about a TIFF's place and its samples. */
#pragma once

#include "terrain/grid/heightmap.h"

#include <tiffio.h>

/* A height in metres is (sample * scale + offset) * unit. */
typedef struct {
    double scale, offset, unit;
    double nodata; /* NaN if there is none */
} SampleMeaning;

SampleMeaning tiff_sample_meaning(TIFF *tiff, Warnings *warnings);

/* Sets the corners and the coordinate system, as far as the file has them. The pyramid exists. */
void tiff_read_place(TIFF *tiff, Heightmap *map);
