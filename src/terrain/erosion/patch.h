/* A rectangle of one level: its rasters and the streams that cross it. A pixel or a reach is the
 * same, bit for bit, in every patch that holds it. Patches live in scratch memory. */
#pragma once

#include "terrain/erosion/basins.h"
#include "terrain/erosion/reach.h"

/* In pixels. Streams shape the ground out to VALLEY_RADIUS, and none is longer than LONGEST_REACH.
 * Each square of SPRING_CELL may start one new stream. */
enum { VALLEY_RADIUS = 5, LONGEST_REACH = 7, SPRING_CELL = 4 };

typedef struct {
    int level;
    Rect rect;
    /* Rows are rect.width apart, and a vector may run past the last. */
    float *fields[FIELD_COUNT];
    /* At least those within VALLEY_RADIUS of the rectangle, in the same order in every patch. */
    Reach *reaches;
    size_t reach_count, reach_capacity;
} Patch;

/* One seed's eroded ground: all that making a patch needs. */
typedef struct {
    const Erosion *erosion;
    const Basins *basins;
    uint64_t key;
    Error *error;
    bool wants_streams; /* if not, a patch that is only a copy of an overview gets no reaches */
} ErodedLand;

/* Makes a patch that covers `rect` at `level`, by way of all the levels above it. */
bool patch_make(const ErodedLand *land, int level, Rect rect, Patch *patch);

/* For walking down by steps: makes the patch at `level` that leads to `rect` at `goal`. `parent` is
 * one level up and leads to a rectangle that holds `rect`, or is NULL at the top level. */
bool patch_step(const ErodedLand *land, const Patch *parent, int level, int goal, Rect rect,
                Patch *patch);

/* Lowers `shore`, a raster of the patch's size, along the rivers that a map shows at this level and
 * that are too narrow for FIELD_RIVER. */
void patch_draw_narrow_rivers(const ErodedLand *land, const Patch *patch, float *shore);

static inline int patch_top_level(const ErodedLand *land, int goal) {
    return MIN(goal, land->erosion->base_level);
}
