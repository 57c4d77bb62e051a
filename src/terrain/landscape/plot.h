/* A rectangle of one level: its rasters, and the streams that cross it. Plots live in scratch
 * memory. Within a plot's rim, a pixel or a stream is the same, bit for bit, in every plot that
 * holds it. */
#pragma once

#include "terrain/landscape/raster_memory.h"
#include "terrain/landscape/stream.h"
#include "terrain/levels/routing.h"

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
    RASTER_GRIT,    /* a noise that is about as steep at every size from 300 m down; in metres */
    RASTER_TERRACE, /* from 1 on a large river to 0 well beyond the edge of its floor */
    RASTER_GROUND,  /* which of the rock, the cap and the floor shows */
    RASTER_COUNT
} PlotRaster;

/* One value a quarter of a cell: see kernels/bedrock.c. */
typedef enum {
    BEDROCK_NOISE,    /* massifs lie where it is high */
    BEDROCK_LIE,      /* metres by which the land's own rise has lifted the beds */
    BEDROCK_BEDS,     /* the share of their height that the scarps have so far */
    BEDROCK_STRENGTH, /* about 1 on average */
    BEDROCK_COUNT
} Bedrock;

/* The value of RASTER_SHORE where no lake is near. */
#define NO_SHORE 6.0f

/* One value a cell. The first MIX_COUNT are the shares of the landforms, which sum to 1. */
typedef enum {
    TRAIT_RELIEF =
        MIX_COUNT,   /* metres from the stream of a basin RELIEF_BASIN long up to its mean */
    TRAIT_CAP,       /* the height of a plateau's top */
    TRAIT_RUNOFF,    /* cubic metres a second from a square kilometre */
    TRAIT_DRYNESS,   /* from 0 in humid land to 1 in a desert */
    TRAIT_TREE_LINE, /* the height up to which steep slopes can hold soil */
    TRAIT_CLIFF,     /* how far a coast here is cliff (1) or beach (0) */
    TRAIT_EXPOSURE,  /* to the open sea's waves, from 0 in an inlet or inland to 1 */
    TRAIT_HARDNESS,  /* of the rock, mostly within 1 of 0: hard rock stands steep, with few gullies
                      */
    TRAIT_YOUTH,     /* of the valleys, likewise: young ones are narrow */
    /* The joints and beds that streams follow, as a vector at twice their angle, so that a line and
     * its reverse are the same. It is longer where they matter more. */
    TRAIT_GRAIN_EAST,
    TRAIT_GRAIN_SOUTH,
    TRAIT_RUBBLE,   /* a noise, lowered on steep ground: mounds lie where it is high */
    TRAIT_CRAGS,    /* above 0 on steep ribs, where rock is bare, and below where scree gathers */
    TRAIT_TILT,     /* the gradient, without what pixels of a few metres add to it */
    TRAIT_UNFORMED, /* 1 where streams must wait for a cone or a fold that is still too small to
                       show */
    TRAIT_DEBT,     /* metres by which the ground is still below its due mean */
    TRAIT_COUNT
} Trait;

#define RELIEF_BASIN 30000.0f

/* Cells along each edge that are made only so that the others can be: one for the blur of the lift,
 * and two for reading it between the cells' centres and then rounding the crests. */
enum { PLOT_RIM = 3 };

/* Rows of cells beyond a plot whose pixels' size it knows: those of every stream that it holds. */
enum { SPARE_ROWS = 4 };

enum { CELL_RASTERS = TRAIT_COUNT + LOOK_COUNT + 2 };

typedef struct {
    int level;
    bool is_goal;     /* it will be read, and leads to no other */
    Rect cells, rect; /* the same ground, in cells and in pixels */

    /* Rows follow each other without a gap. A row and a vector may be read past either end. */
    float *rasters[RASTER_COUNT];
    float *open;                   /* of a goal, one value a pixel: see Cutting */
    float *bedrock[BEDROCK_COUNT]; /* if has_bedrock */
    union {                        /* one value a cell */
        float *cell_rasters[CELL_RASTERS];
        struct {
            float *traits[TRAIT_COUNT];
            float *looks[LOOK_COUNT];
            float *gradient;  /* of the level above */
            float *steepness; /* the mean gradient of its own ground; not set in a goal */
        };
    };
    float *pixels; /* ground metres across a pixel, for each row of cells */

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

/* Likewise, by way of all the levels between it and `from`, or all those above it if that is NULL.
 */
bool plot_make(const Country *country, const Plot *from, int level, int goal, Rect goal_rect,
               Plot *plot);

/* The cells of such a plot. */
Rect plot_cells_toward(const Landscape *landscape, int level, int goal, Rect goal_rect);

static inline int plot_first_level(const Landscape *landscape, int goal) {
    return MIN(goal, landscape->top_level);
}

static inline Rect plot_quarters(const Plot *plot) {
    return rect_coarser(plot->rect, 1);
}

/* Inlets are told from open coasts in rows whose pixels are between these metres. */
static inline bool plot_finds_shelter(const Plot *plot, int row) {
    const float least = 60, most = 500;
    return plot->pixels[row] > least && plot->pixels[row] < most;
}

/* The index of the cell that holds a point given in pixels, or of the nearest cell. */
static inline int plot_cell_at(const Plot *plot, float x, float y) {
    int column = CLAMP((int)floorf(x / CELL), 0, plot->cells.width - 1);
    return CLAMP((int)floorf(y / CELL), 0, plot->cells.height - 1) * plot->cells.width + column;
}

/* Where a point of a plot lies in its parent. */
static inline StreamPoint point_in_parent(const Plot *parent, const Plot *plot, float x, float y) {
    const int columns = plot->rect.x / 2 - parent->rect.x, rows = plot->rect.y / 2 - parent->rect.y;
    return (StreamPoint){x / 2 + (float)columns, y / 2 + (float)rows};
}

/* The index of the pixel that holds a point, or -1 outside the plot. */
static inline int plot_pixel_under(const Plot *plot, StreamPoint point) {
    const int x = (int)floorf(point.x), y = (int)floorf(point.y);
    return x < 0 || y < 0 || x >= plot->rect.width || y >= plot->rect.height
               ? -1
               : y * plot->rect.width + x;
}

/* The ground metres across a pixel, in a row that may lie a little outside the plot. */
static inline float plot_pixel_at(const Plot *plot, float y) {
    int row = (int)floorf(y / CELL);
    return plot->pixels[CLAMP(row, -SPARE_ROWS, plot->cells.height + SPARE_ROWS - 1)];
}

/* For the streams of the next level that lie in a cell. */
static inline float plot_wander(const Plot *plot, int cell, float pixel) {
    const float narrowest_trough = 200, widest_trough = 3000; /* in metres of a pixel */
    return stream_wander(plot->gradient[cell], pixel > narrowest_trough && pixel < widest_trough
                                                   ? plot->looks[LOOK_TROUGH][cell]
                                                   : 0);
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
    float pixel = plot_pixel_at(plot, stream->from.y);
    return stream->from.flow >= least_shown_flow(pixel);
}

static inline void plot_add_stream(Plot *plot, const Stream *stream) {
    assert(plot->stream_count < plot->stream_capacity);
    plot->streams[plot->stream_count++] = *stream;
}
