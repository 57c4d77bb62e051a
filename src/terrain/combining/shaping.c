/* Channels pass through unchanged where the input shows, except the depth, which is a height too.
 */
#include "terrain/combining/shaping.h"

#include "base/scratch.h"
#include "terrain/combining/carrier.h"
#include "terrain/combining/merge.h"

static void find_shown(const Shaping *self, const float *values, size_t count, float *shown) {
    for (size_t i = 0; i < count; i++)
        shown[i] = !self->shows || self->shows(self, values[i]);
}

bool shaping_sample(const Node *node, const Sampling *sampling, const Samples *samples,
                    float *out) {
    const Shaping *self = (const Shaping *)node;
    size_t count = samples->count;
    if (!node_sample(self->input, sampling, samples, out))
        return false;
    if (!samples_channels(samples)) {
        self->apply(self, out, count);
        return true;
    }
    float *shown = scratch_take(count, sizeof *shown, sampling->error);
    if (!shown)
        return false;
    find_shown(self, out, count, shown);

    /* A bed is mapped like the water's surface, and the depth is what lies between them. */
    float *depth = samples->channels[CHANNEL_DEPTH];
    for (size_t i = 0; depth && i < count; i++)
        depth[i] = out[i] - depth[i];
    self->apply(self, out, count);
    if (depth)
        self->apply(self, depth, count);
    for (size_t i = 0; depth && i < count; i++)
        depth[i] = MAX(out[i] - depth[i], 0);

    merge_bury(samples, shown);
    return true;
}

static bool carry(const Passage *passage, const Sampling *sampling, const Anchors *anchors) {
    (void)sampling;
    const Shaping *self = (const Shaping *)passage->node;
    find_shown(self, anchors->heights, anchors->count, anchors->shown);
    self->apply(self, anchors->heights, anchors->count);
    return true;
}

bool shaping_features(const Node *node, const Sampling *sampling, FeatureKind kind,
                      const Extent *extent, FeatureSink *sink) {
    const Shaping *self = (const Shaping *)node;
    Passage passage = {node, self->input, .buries = self->shows != NULL, .carry = carry};
    return features_carry(&passage, sampling, kind, extent, sink);
}
