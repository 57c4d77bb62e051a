#include "ground/water.h"

#include "base/scratch.h"

bool water_sample(const World *world, const Sampling *sampling, const Samples *samples,
                  WaterLevel level, float *heights) {
    bool has_beds = world->height->channels & CHANNEL_BIT(CHANNEL_DEPTH);
    if (level == WATER_DEFAULT || (level == WATER_BED && !has_beds))
        return world_sample(world, sampling, samples, heights);
    ScratchMark mark = scratch_mark();
    Samples asked = *samples;
    float **depths = &asked.channels[CHANNEL_DEPTH];
    if (level == WATER_BED && !*depths &&
        !(*depths = scratch_take(samples->count, sizeof(float), sampling->error)))
        return false;
    bool ok = world_sample(world, sampling, &asked, heights);
    for (size_t i = 0; ok && i < samples->count; i++)
        heights[i] = water_level(level, heights[i], *depths ? (*depths)[i] : 0);
    scratch_release(mark);
    return ok;
}

bool water_sample_bed(const World *world, const Sampling *sampling, const Samples *samples,
                      float *beds, float *depths) {
    Samples asked = *samples;
    asked.channels[CHANNEL_DEPTH] = depths;
    if (!world_sample(world, sampling, &asked, beds))
        return false;
    for (size_t i = 0; i < samples->count; i++) {
        float height = beds[i];
        beds[i] = water_level(WATER_BED, height, depths[i]);
        depths[i] = water_depth(height, depths[i]);
    }
    return true;
}
