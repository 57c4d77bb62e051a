/* A square of a world's ground round a place, read in ground metres. It lasts until the test ends.
 */
#pragma once

#include "support/worlds.h"

typedef struct {
    int reach;      /* samples each way from the middle */
    double spacing; /* ground metres */
    float *heights, *depths, *landforms;
} TerrainPatch;

TerrainPatch terrain_patch(const World *world, uint64_t seed, Position middle, double spacing,
                           int reach);

static inline int patch_side(const TerrainPatch *patch) {
    return 2 * patch->reach + 1;
}

/* The index of a sample, by its steps east and south of the middle. */
static inline int patch_index(const TerrainPatch *patch, int east, int south) {
    return (patch->reach + south) * patch_side(patch) + patch->reach + east;
}

/* The index of the sample nearest to a distance along a bearing, in radians from east to south. */
int patch_index_towards(const TerrainPatch *patch, double bearing, double metres);

/* Likewise, but read between the samples. */
double patch_height_towards(const TerrainPatch *patch, double bearing, double metres);

/* The rise in a metre east and south, at a sample that is not on the edge. */
void patch_gradient(const TerrainPatch *patch, int index, double gradient[2]);
double patch_slope_degrees(const TerrainPatch *patch, int index);

/* The share of the dry land that slopes by `least` to `most` degrees. */
double patch_share_sloping(const TerrainPatch *patch, double least, double most);

#define FOR_EACH_INNER_SAMPLE(patch, index)                                                        \
    for (int south_ = 1 - (patch)->reach; south_ < (patch)->reach; south_++)                       \
        for (int(index) = patch_index(patch, 1 - (patch)->reach, south_);                          \
             (index) < patch_index(patch, (patch)->reach, south_); (index)++)
