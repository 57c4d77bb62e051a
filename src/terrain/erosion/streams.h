/* The stream network of a patch. */
#pragma once

#include "base/scratch.h"
#include "terrain/erosion/patch.h"
#include "terrain/erosion/style.h"

#include <assert.h>

/* The parent's rasters where a patch needs them, with this level's bumps added, before they are
 * doubled. */
typedef struct {
    Rect rect; /* of the parent's level */
    float *fields[FIELD_COUNT];
    /* In metres for each pixel of the new level: how steeply valley sides will rise, and how the
     * ground rises to the east and the south. */
    float *rise, *east, *south;
} CoarseRasters;

/* Takes the streams within `margin` pixels from the drainage tree, for a patch at the base level or
 * above. The catchment is in square kilometres. */
bool streams_from_base(const ErodedLand *land, int margin, float least_catchment, Patch *patch);

/* How many reaches streams_refine needs room for. */
size_t streams_capacity(const Patch *parent, const Patch *patch);

/* Splits and bends the parent's streams and, given the coarse rasters, adds tributaries. */
bool streams_refine(const ErodedLand *land, const Patch *parent, const CoarseRasters *coarse,
                    Patch *patch);

static inline bool patch_is_near(const Patch *patch, const Reach *reach, float margin) {
    const ReachEnd *a = &reach->from, *b = &reach->to;
    float right = (float)patch->rect.width + margin, bottom = (float)patch->rect.height + margin;
    return ((a->x >= -margin) | (b->x >= -margin)) & ((a->x <= right) | (b->x <= right)) &
           ((a->y >= -margin) | (b->y >= -margin)) & ((a->y <= bottom) | (b->y <= bottom));
}

static inline bool patch_take_reaches(Patch *patch, size_t capacity, Error *error) {
    patch->reach_capacity = capacity;
    return (patch->reaches = scratch_take(capacity, sizeof(Reach), error)) != NULL;
}

/* Adds a reach if it is near enough to matter. It is written either way, which saves a branch. */
static inline void patch_keep(Patch *patch, const Reach *reach) {
    assert(patch->reach_count < patch->reach_capacity);
    patch->reaches[patch->reach_count] = *reach;
    patch->reach_count += patch_is_near(patch, reach, VALLEY_RADIUS);
}
