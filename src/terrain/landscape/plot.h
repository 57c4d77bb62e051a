/* A rectangle of one level: its rasters, and the streams that cross it. Plots live in scratch
 * memory. Within a plot's rim, a pixel or a stream is the same, bit for bit, in every plot that
 * holds it. */
#pragma once

#include "terrain/landscape/stream.h"

#include <assert.h>

/* One value a pixel. The ground is the rock, cut off above by TRAIT_CAP and buried below by the
 * floor. Each is smooth and goes on past where it shows, so their meeting is sharp at any level. */
typedef enum {
    RASTER_ROCK,
    RASTER_FLOOR,   /* of the nearest valley that has one, or the level of a lake */
    RASTER_WATER,   /* the level of the nearest channel */
    RASTER_BANK,    /* metres from the nearest channel's bank; negative within it */
    RASTER_SIZE,    /* of that channel: the root of half its width in metres */
    RASTER_WET,     /* 1 if it holds water, else 0 */
    RASTER_SHORE,   /* pixels from the nearest lake; negative within it */
    RASTER_TERRACE, /* from 1 on a large river to 0 well beyond the edge of its floor */
    RASTER_GROUND,  /* which of the rock, the cap and the floor shows */
    RASTER_COUNT
} PlotRaster;

/* The value of RASTER_SHORE where no lake is near. */
#define NO_SHORE 6.0f

/* One value a cell. The first MIX_COUNT are the shares of the landforms, which sum to 1. */
typedef enum {
    TRAIT_RELIEF =
        MIX_COUNT,  /* metres from the stream of a basin RELIEF_BASIN long up to its mean */
    TRAIT_CAP,      /* the height of a plateau's top */
    TRAIT_RUNOFF,   /* cubic metres a second from a square kilometre */
    TRAIT_CLIFF,    /* how far a coast here is cliff (1) or beach (0) */
    TRAIT_EXPOSURE, /* to the open sea's waves, from 0 in an inlet or inland to 1 */
    TRAIT_HARDNESS, /* of the rock, mostly within 1 of 0: hard rock stands steep, with few gullies
                     */
    TRAIT_YOUTH,    /* of the valleys, likewise: young ones are narrow */
    /* The joints and beds that streams follow, as a vector at twice their angle, so that a line and
     * its reverse are the same. It is longer where they matter more. */
    TRAIT_GRAIN_EAST,
    TRAIT_GRAIN_SOUTH,
    TRAIT_CONE, /* 1 under a volcano that is still too small at this level to have streams */
    TRAIT_DEBT, /* metres by which the ground is still below its due mean */
    TRAIT_COUNT
} Trait;

#define RELIEF_BASIN 30000.0f

/* Cells along each edge that are made only so that the others can be: one for the blur of the lift,
 * and two for reading it between the cells' centres and then rounding the crests. */
enum { PLOT_RIM = 3 };

typedef struct {
    int level;
    bool is_goal;     /* it will be read, and leads to no other */
    Rect cells, rect; /* the same ground, in cells and in pixels */

    /* Rows follow each other without a gap. A row and a vector may be read past either end. */
    float *rasters[RASTER_COUNT];
    float *traits[TRAIT_COUNT];
    float *looks[LOOK_COUNT]; /* one value a cell */
    float *gradient;          /* of the level above, one value a cell */
    float *steepness;         /* the mean gradient of its own ground, one value a cell */
    float *pixels;            /* ground metres across a pixel, for each row of cells */

    /* At least those within VALLEY_REACH of the rectangle, in the same order in every plot. */
    Stream *streams;
    size_t stream_count, stream_capacity;
} Plot;

/* A seed's landscape, for the length of one request. */
typedef struct Country {
    const Landscape *landscape;
    const struct Geography *geography; /* NULL where `surveyed` gives the top level */
    uint64_t key;
    Error *error;
    bool wants_water;                /* or a plot above the top level has no lakes and no streams */
    const struct Surveyed *surveyed; /* NULL with a geography */
} Country;

/* Ground that was measured, and takes the place of a geography. It has no volcanoes, folds, scarps
 * or dunes but its own, and no plots above the top level. Embedded in its owner's struct. */
typedef struct Surveyed {
    /* Sets the top plot's traits, `gradient` and rasters, with the rock in `uncut`. It has no
     * streams. */
    bool (*fill)(const Country *country, Plot *plot, float *uncut);

    /* Sees each plot once it is made, and may bring it back to the measurements. */
    bool (*correct)(const Country *country, Plot *plot);
} Surveyed;

/* Makes the plot at `level` that leads to `goal_rect`, which is in pixels of the level `goal`.
 * `parent` is one level up and leads to a rectangle that holds it, or is NULL at the first level.
 */
bool plot_step(const Country *country, const Plot *parent, int level, int goal, Rect goal_rect,
               Plot *plot);

/* Makes a plot that covers `rect` at `level`, by way of all the levels above it. */
bool plot_make(const Country *country, int level, Rect rect, Plot *plot);

static inline int plot_first_level(const Landscape *landscape, int goal) {
    return MIN(goal, landscape->top_level);
}

/* Takes rasters of one size from scratch memory, with zeros where they may be read past their
 * ends. */
bool rasters_take(Rect rect, float **rasters, size_t count, Error *error);

/* The index of the cell that holds a point given in pixels, or of the nearest cell. */
static inline int plot_cell_at(const Plot *plot, float x, float y) {
    int column = CLAMP((int)floorf(x / CELL), 0, plot->cells.width - 1);
    return CLAMP((int)floorf(y / CELL), 0, plot->cells.height - 1) * plot->cells.width + column;
}

/* Whether a stream's box comes within `margin` pixels of the plot. */
static inline bool plot_is_near(const Plot *plot, const Stream *stream, float margin) {
    const StreamEnd *from = &stream->from, *to = &stream->to;
    return MAX(from->x, to->x) > -margin && MAX(from->y, to->y) > -margin &&
           MIN(from->x, to->x) < (float)plot->rect.width + margin &&
           MIN(from->y, to->y) < (float)plot->rect.height + margin;
}

/* Whether a map of the plot's level shows a stream that starts in it. */
static inline bool stream_shows(const Plot *plot, const Stream *stream) {
    float pixel = plot->pixels[plot_cell_at(plot, 0, stream->from.y) / plot->cells.width];
    return stream->from.flow >= least_shown_flow(pixel) && stream->from.z > 0;
}

static inline void plot_add_stream(Plot *plot, const Stream *stream) {
    assert(plot->stream_count < plot->stream_capacity);
    plot->streams[plot->stream_count++] = *stream;
}
