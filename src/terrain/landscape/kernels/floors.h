/* Valley floors, and the channels and lakes on them. */
#pragma once

#include "base/simd.h"
#include "terrain/landscape/plot.h"

/* In pixels: half of the widest floor that is cut, since a wider one was cut at a coarser level;
 * and how far round a lake the floor is its level. */
#define WIDEST_FLOOR 2.0f
#define LAKE_MARGIN 2.0f

/* The valleys whose floors a level can show. */
typedef struct {
    const Stream *stream;
    float pixel;      /* in ground metres */
    float half_width; /* in pixels */
} Floor;

typedef struct {
    Floor *floors; /* with room for every stream */
    size_t count;
} FloorList;

/* Lays the floors, with their channels and lakes. `claims` is a spare raster. */
SIMD_DECLARE(void, floors_lay, const Plot *plot, const FloorList *floors, const float *uncut,
             float *claims);

/* Lowers a raster of pixels from the nearest water along the rivers that a map
 * shows at this level: a thin line at first, and then as wide as they are. */
SIMD_DECLARE(void, floors_draw_rivers, const Plot *plot, float *shore);

/* Turns the doubled RASTER_SHORE into this level's pixels, moves it by a noise from 0 to 1, and
 * takes out of the lakes the rock that stands well above them. */
SIMD_DECLARE(void, floors_widen_lakes, const Plot *plot, const float *uncut, const float *noise);
