/* An input that does not make a channel of the ground counts as its fallback, and so buries it. One
 * that does not make a channel of the air takes no part in it. */
#include "terrain/combining/merge.h"

#include "base/scratch.h"

#include <string.h>

bool merge_take(Samples *other, const Samples *into, ChannelSet made, Error *error) {
    *other = samples_heights_only(into);
    ChannelSet wanted = samples_channels(into) & made;
    if (!wanted)
        return true;
    /* Each channel ends like a block of scratch memory of its own. */
    size_t size = into->count + SCRATCH_SLACK / sizeof(float);
    float *values = scratch_take(size * (size_t)__builtin_popcount(wanted), sizeof *values, error);
    for (int channel = 0; values && channel < CHANNEL_COUNT; channel++)
        if (wanted & CHANNEL_BIT(channel)) {
            other->channels[channel] = values;
            values += size;
        }
    return values != NULL;
}

/* Shares of 0 and 1 give one side exactly. */
static float mixed(ChannelMerge merge, float first, float second, float share) {
    if (merge == MERGE_CLASS)
        return share > 0.5f ? second : first;
    return first * (1 - share) + second * share;
}

void merge_mix(const Samples *into, ChannelSet made, const Samples *other, const float *shares) {
    for (int channel = 0; channel < CHANNEL_COUNT; channel++) {
        const ChannelInfo *info = &CHANNELS[channel];
        float *values = into->channels[channel];
        const float *others = other->channels[channel];
        bool is_made = made & CHANNEL_BIT(channel);
        if (!values || (!others && (info->of_the_air || !is_made)))
            continue;
        if (info->of_the_air && !is_made) {
            memcpy(values, others, into->count * sizeof *values);
            continue;
        }
        for (size_t i = 0; i < into->count; i++)
            values[i] =
                mixed(info->merge, values[i], others ? others[i] : info->fallback, shares[i]);
    }
}

void merge_overlay(const Samples *into, ChannelSet made, const Samples *other) {
    for (int channel = 0; channel < CHANNEL_COUNT; channel++) {
        const ChannelInfo *info = &CHANNELS[channel];
        float *values = into->channels[channel];
        const float *others = other->channels[channel];
        if (!others)
            continue;
        if (!(made & CHANNEL_BIT(channel))) {
            memcpy(values, others, into->count * sizeof *values);
        } else if (info->merge == MERGE_CLASS) {
            for (size_t i = 0; i < into->count; i++)
                values[i] = values[i] == info->fallback ? others[i] : values[i];
        } else if (!info->of_the_air) {
            for (size_t i = 0; i < into->count; i++)
                values[i] = MAX(values[i], others[i]);
        }
    }
}

void merge_bury(const Samples *into, const float *shown) {
    for (int channel = 0; channel < CHANNEL_COUNT; channel++) {
        const ChannelInfo *info = &CHANNELS[channel];
        float *values = info->of_the_air ? NULL : into->channels[channel];
        for (size_t i = 0; values && i < into->count; i++)
            values[i] = mixed(info->merge, info->fallback, values[i], shown[i]);
    }
}
