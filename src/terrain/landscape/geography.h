/* What is solved once a seed, with one value for each cell of the top level: the climate, where the
 * great rivers run and at what height, and which landforms lie where. Immutable once built. */
#pragma once

#include "terrain/climate/climate.h"
#include "terrain/landscape/plot.h"
#include "terrain/landscape/rough_math.h"
#include "terrain/levels/routing.h"
#include "terrain/prepared.h"

enum {
    CELL_LAKE = 1,
    CELL_SINK = 2, /* the bottom of a closed basin, where rivers end */
    CELL_DELTA = 4,
    CELL_SHELTERED = 8, /* inland, in a region whose levels are too fine to find shelter */
};

enum { WHOLE_CLIFF = 127, LAKE_REACH = 2 };

typedef struct {
    uint8_t shares[MIX_COUNT]; /* of 255 */
    int8_t hardness;           /* BEDROCK_NOISE, in steps of HARDNESS_STEP */
    uint8_t cliff : 7;         /* TRAIT_CLIFF, of WHOLE_CLIFF */
    bool by_lake : 1;          /* within LAKE_REACH cells of a lake or a sink */
    uint8_t flags : 4;         /* CELL_ values */
    uint8_t fork : 4;          /* the direction of a second stream that leaves it, or OUTLET */
    uint8_t volcano;           /* its cone's size, of 255; 0 for none */
    int8_t wind[2], across[2]; /* east and south, of 127; `across` is square to a belt's ridges */
    uint8_t depth;             /* see lake_depth_of and cover_of */
    uint8_t runoff;            /* see runoff_of */
    uint8_t tree_line;         /* in steps of TREE_LINE_STEP */
    int8_t shift[2];           /* east and south, in steps of SHIFT_STEP: see bending.h */
    float relief, cap;         /* see Trait */
    float bed;                 /* the surface of its stream or its lake */
    float area, flow;          /* of the stream where it leaves: see StreamEnd */
} GeoCell;

#define HARDNESS_STEP (1 / 32.0f)
#define TREE_LINE_STEP 20.0f   /* metres */
#define DEPTH_STEP 2.0f        /* metres */
#define SHIFT_STEP (1 / 64.0f) /* cells */

enum { MOST_SHIFT = 2 }; /* in cells */

static inline float lake_depth_of(const GeoCell *cell) {
    return cell->flags & CELL_LAKE ? (float)cell->depth * DEPTH_STEP : 0;
}

/* The share of a river's flow that a fork takes. */
#define FORK_SHARE 0.35f

/* The mean heights at one level, whose pixels are cells or coarser. The cells' own are not bent. */
typedef struct {
    Rect rect;
    float *heights;
} MeanHeights;

typedef struct Geography {
    Routing routing;
    GeoCell *cells;
    MeanHeights means[LAST_LEVEL]; /* by level, up to that whose pixels are the top level's cells */
    float polar_ice[2]; /* the ice sheet's share of the land on the north edge, and the south */
    Climate *climate;
} Geography;

static inline size_t geography_bytes(const Landscape *landscape) {
    size_t cells = (size_t)landscape->cells.width * (size_t)landscape->cells.height;
    /* A cell also has two directions, and a height at each of its levels. */
    return cells * (sizeof(GeoCell) + 2) + cells * sizeof(float) * 4 / 3 + CLIMATE_BYTES;
}

/* The most that an ice sheet adds to ground of a height, in metres. */
#define ICE_THICKNESS 1700.0f

static inline float ice_thickness(float ground) {
    return MAX(ICE_THICKNESS - ground / 2, 0);
}

/* A held entry, whose value is a Geography. */
LruEntry *geography_get(const Landscape *landscape, const Sampling *sampling);

/* The nearest of `width` columns of a level, the short way round the world. */
static inline int wrapped_column(int x, int width, int level) {
    x &= (1 << level) - 1;
    return x < width ? x : x - width < (1 << level) - x ? width - 1 : 0;
}

/* The index of a cell of the top level. The world repeats in x; past other edges, the outermost
 * cells repeat. */
static inline int geography_index(const Landscape *landscape, int x, int y) {
    const Rect cells = landscape->cells;
    return CLAMP(y - cells.y, 0, cells.height - 1) * cells.width +
           wrapped_column(x - cells.x, cells.width, landscape->top_level - CELL_LEVELS);
}

/* StreamEnd.cover is kept as its square root, in steps of a sixth of a root of a metre. */
#define COVER_STEPS 6.0f

static inline float cover_of(const GeoCell *cell) {
    return cell->flags & CELL_LAKE
               ? 0
               : (float)(cell->depth * cell->depth) / (COVER_STEPS * COVER_STEPS);
}

/* Runoff is kept as its square root, in steps of a quarter of a root of a millimetre a year. */
#define RUNOFF_STEPS 4.0f
#define FLOW_PER_MILLIMETRE 3.17e-5f /* cubic metres a second, from a square kilometre */

static inline float runoff_of(const Landscape *landscape, const GeoCell *cell) {
    float root = (float)cell->runoff / RUNOFF_STEPS;
    return root * root * FLOW_PER_MILLIMETRE * landscape->flow;
}

/* Where a cell's stream starts, or its volcano stands, in cells from its corner. Keeping nearer the
 * middle than the routing does keeps two streams that meet from running side by side. */
static inline StreamPoint stream_point(const Geography *geography, size_t cell) {
    const float spread = 0.5f;
    const StreamPoint point = routing_point(&geography->routing, cell);
    const int8_t *shift = geography->cells[cell].shift;
    return (StreamPoint){
        snapped_pixels(0.5f + spread * (point.x - 0.5f)) + (float)shift[0] * SHIFT_STEP,
        snapped_pixels(0.5f + spread * (point.y - 0.5f)) + (float)shift[1] * SHIFT_STEP};
}

/* TRAIT_DRYNESS. */
static inline float dryness_of(const GeoCell *cell) {
    const float humid = 9, desert = 5; /* roots of the millimetres of runoff a year */
    return ramp((float)cell->runoff / RUNOFF_STEPS, humid, desert);
}

/* Those of the top level's cells that the geography has, in the same copy of the world. */
static inline Rect geography_within(const Landscape *landscape, Rect cells) {
    Rect bounds = landscape->cells;
    int world = 1 << (landscape->top_level - CELL_LEVELS);
    if (landscape_wraps(landscape))
        bounds.x = cells.x, bounds.width = cells.width;
    else
        bounds.x += (cells.x + cells.width / 2 - bounds.x - bounds.width / 2 + world / 2) & -world;
    return rect_within(cells, bounds);
}
