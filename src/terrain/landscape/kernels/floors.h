/* Valley floors, and the channels and lakes on them. */
#pragma once

#include "base/simd.h"
#include "terrain/landscape/geology.h"

/* In pixels: half of the widest floor that is cut and of the widest channel that is laid, since a
 * wider one was made at a coarser level; and how far round a lake the floor is its level. */
#define WIDEST_FLOOR 2.0f
#define WIDEST_CHANNEL 4.0f
#define LAKE_MARGIN 2.0f

/* The metres of the highest apron, for each unit of RASTER_SIZE. */
#define MOST_APRON 3.0f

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

/* Raises a fan where a new stream runs out on to a floor of the level above. */
SIMD_DECLARE(void, floors_spread_fans, const Plot *parent, const Plot *plot);

/* Lowers a raster of pixels from the nearest water along the rivers that a map
 * shows at this level: a thin line at first, and then as wide as they are. */
SIMD_DECLARE(void, floors_draw_rivers, const Plot *plot, float *shore);

/* Turns the doubled RASTER_SHORE into this level's pixels, moves it by the noise, and takes out of
 * the lakes what is not level or stands well above them. Gives the dry floors their bumps, and the
 * scars and scroll bars of old channels. */
SIMD_DECLARE(void, floors_weather, const Plot *plot, const float *uncut, const Geology *geology);

/* `height` is the metres from a floor up to its higher terrace, and `open` is the Cutting's. */
SIMD_DECLARE(void, floors_cut_terraces, const Plot *plot, const float *open, float height,
             float *rock);
