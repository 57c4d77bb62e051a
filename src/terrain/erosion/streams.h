/* The stream network of a patch. */
#pragma once

#include "terrain/erosion/patch.h"
#include "terrain/erosion/style.h"

/* The parent's rasters where a patch needs them, with this level's changes. */
typedef struct {
    Rect rect; /* of the parent's level */
    float *fields[FIELD_COUNT];
    /* In metres a pixel of the new level: the rise of valley sides, and of the ground. */
    float *rise, *east, *south;
} Draft;

/* Takes the streams within `margin` pixels from the drainage tree, for a patch at the base level or
 * above. The catchment is in square kilometres. */
bool streams_from_base(const ErodedLand *land, int margin, float least_catchment, Patch *patch);

/* How many reaches streams_refine needs room for. */
size_t streams_capacity(const Patch *parent, const Patch *patch);

/* Splits and bends the parent's streams and, given a draft, adds tributaries. */
bool streams_refine(const ErodedLand *land, const Patch *parent, const Draft *draft, Patch *patch);

static inline bool patch_is_near(const Patch *patch, const Reach *reach, float margin) {
    const ReachEnd *a = &reach->from, *b = &reach->to;
    float right = (float)patch->rect.width + margin, bottom = (float)patch->rect.height + margin;
    return ((a->x >= -margin) | (b->x >= -margin)) & ((a->x <= right) | (b->x <= right)) &
           ((a->y >= -margin) | (b->y >= -margin)) & ((a->y <= bottom) | (b->y <= bottom));
}

/* Adds a reach if it is near enough to matter. There must be room either way. */
static inline void patch_keep(Patch *patch, const Reach *reach) {
    patch->reaches[patch->reach_count] = *reach;
    patch->reach_count += patch_is_near(patch, reach, VALLEY_RADIUS);
}
