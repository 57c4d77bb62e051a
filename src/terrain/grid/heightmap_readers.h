/* What heightmap.c and the reader of each kind of file share. */
#pragma once

#include "terrain/grid/heightmap.h"
#include "terrain/grid/picture.h"
#include "terrain/node.h"

/* Heights on Earth, with room to spare. */
#define LOWEST_GROUND (-12000.0)
#define HIGHEST_GROUND 12000.0

typedef struct {
    const Buffer *file;
    const HeightmapFormat *format;
    Heightmap *map;
    Error *error;
} HeightmapReading;

/* Refuses a size past the limits, and otherwise creates the pyramid. */
bool heightmap_start(const HeightmapReading *reading, size_t columns, size_t rows);

static inline float *heightmap_row(const Heightmap *map, size_t row) {
    return map->pyramid.levels[0].values + (ptrdiff_t)row * map->pyramid.levels[0].stride;
}

/* Programs mark holes with NaN, infinity or the largest float. */
static inline float height_or_hole(double height) {
    return fabs(height) <= MAX_MAGNITUDE ? (float)height : NAN;
}

/* For a 16-bit sample. */
static inline double height_in_range(const HeightmapFormat *format, double sample) {
    return format->range[0] + (format->range[1] - format->range[0]) * (sample / UINT16_MAX);
}

/* Sets the corners from the outer corner of the first pixel, and the steps to the next column and
 * the next row. */
void heightmap_set_corners(Heightmap *map, MapPoint corner, MapPoint column, MapPoint row);

/* The two lowest and the two highest of the different heights in a map. */
typedef struct {
    float lowest, next_lowest, next_highest, highest;
} HeightExtremes;

HeightExtremes heightmap_extremes(const Heightmap *map);

/* Warns if an extreme is a usual mark for a hole, which the file does not declare. A height is a
 * sample times `scale`, plus `offset`. False if it warns. */
bool heightmap_check_marks(Heightmap *map, HeightExtremes extremes, double scale, double offset);

bool heightmap_read_raw(const HeightmapReading *reading);
bool heightmap_read_tiff(const HeightmapReading *reading);
bool heightmap_read_ascii(const HeightmapReading *reading);
bool heightmap_is_ascii(const Buffer *file);

/* Turns a picture's pixels into heights, and counts what would show a wrong encoding. */
typedef struct {
    PictureSink sink;
    const HeightmapReading *reading;
    bool lossy;
    size_t opaque, tinted, like_terrarium, like_terrain_rgb;
} PixelHeights;

PixelHeights pixel_heights_begin(const HeightmapReading *reading);
bool pixel_heights_end(const PixelHeights *pixels);
