/* Pyramids as smooth maps: of the whole sphere, or of a rectangle of the Mercator square. */
#pragma once

#include "terrain/node.h"
#include "terrain/pyramid.h"

/* Prepares a finished pyramid of heights, so that reading keeps its coasts and its crests. Such a
 * map's values are codes, which map_decode_heights turns back into metres. Its width is a power
 * of 2. */
bool map_encode_heights(Pyramid *map, Error *error);

/* These write one value a sample. The first reads a map that is even in longitude and latitude. In
 * the second, a sample outside the rectangle reads its nearest edge. */
bool map_read_globe(const Pyramid *map, double spacing, const Samples *samples, float *out,
                    Error *error);
void map_read_placed(const Pyramid *map, const PyramidPlacement *place, double spacing,
                     const Samples *samples, float *out);

/* Noise for what is finer than a map's pixels. */
typedef struct {
    double wavelength; /* of its first octave, in metres */
    float least;       /* its reach up or down at sea level, in metres */
    float most;        /* and the most that height adds to that */
} MapDetail;

enum { MAP_DETAIL_OCTAVES = 16 };

/* Turns codes into metres, and adds the detail, within the node's bounds. `shores` is NULL, or a
 * level for each sample that the detail must not carry it across. */
bool map_decode_heights(const MapDetail *detail, const Node *node, const Sampling *sampling,
                        const Samples *samples, const float *shores, float *heights);
