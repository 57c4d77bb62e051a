/* Goes from its first input to its second as a mask rises. Their channels and features show in the
 * same shares as their heights. */
#include "base/scratch.h"
#include "terrain/combining/carrier.h"
#include "terrain/combining/merge.h"
#include "terrain/kernels/combine.h"

/* The mask's two ends are at least this far apart, so that their distance has an inverse. */
static const float NARROWEST_RAMP = 1e-6f;

typedef struct {
    Node node;
    const Node *inputs[2], *mask;
    float low, high;
    bool smooth;
} Blend;

static const Key KEYS[] = {
    {"inputs", KEY_ARRAY, "Two nodes.", .required = true, .fewest = 2, .most = 2,
     .entry = &NODE_ENTRY},
    {"mask", KEY_NODE, "Chooses between them.", .required = true},
    {"low", KEY_NUMBER, "The mask for all of the first input.", .low = -MAX_MAGNITUDE,
     .high = MAX_MAGNITUDE, KEY_INTO(Blend, low)},
    {"high", KEY_NUMBER, "The mask for all of the second; above low.", .fallback = 1,
     .low = -MAX_MAGNITUDE, .high = MAX_MAGNITUDE, KEY_INTO(Blend, high)},
    {"smooth", KEY_BOOLEAN, "Eases both ends.", KEY_INTO(Blend, smooth)},
    {0},
};

static void parse(Node *node, Fields *fields, Recipe *recipe) {
    Blend *self = (Blend *)node;
    size_t count = key_length(fields, "inputs");
    for (size_t i = 0; i < count; i++)
        self->inputs[i] = node_parse_child(node, fields, "inputs", i, recipe);
    self->mask = node_parse_control(node, fields, "mask", recipe);
    if (self->high - self->low < NARROWEST_RAMP)
        fields_reject(fields, "high", "must be above low (%g), not %g", self->low, self->high);
    if (!fields_ok(fields))
        return;
    node->low = MIN(self->inputs[0]->low, self->inputs[1]->low);
    node->high = MAX(self->inputs[0]->high, self->inputs[1]->high);
    node->cost += 1;
}

/* How much of the second input shows, in scratch memory. */
static float *sample_shares(const Blend *self, const Sampling *sampling, const Samples *samples) {
    Samples places = samples_heights_only(samples);
    float *shares = node_sample_scratch(self->mask, sampling, &places);
    if (shares)
        SIMD_CALL(combine_ramp)(shares, samples->count, self->low, self->high, self->smooth);
    return shares;
}

static bool sample(const Node *node, const Sampling *sampling, const Samples *samples, float *out) {
    const Blend *self = (const Blend *)node;
    const float *shares = sample_shares(self, sampling, samples), *others;
    Samples second;
    if (!shares || !merge_take(&second, samples, self->inputs[1]->channels, sampling->error) ||
        !(others = node_sample_scratch(self->inputs[1], sampling, &second)) ||
        !node_sample(self->inputs[0], sampling, samples, out))
        return false;
    SIMD_CALL(combine_mix)(out, samples->count, others, shares);
    merge_mix(samples, self->inputs[0]->channels, &second, shares);
    return true;
}

static bool carry(const Passage *passage, const Sampling *sampling, const Anchors *anchors) {
    const Blend *self = (const Blend *)passage->node;
    Samples places = samples_at_points(anchors->points, anchors->count);
    float *shares = sample_shares(self, sampling, &places); /* becomes the other input's */
    const float *others =
        shares ? anchors_sample(anchors, self->inputs[1 - passage->index], sampling) : NULL;
    if (!others)
        return false;
    for (size_t i = 0; i < anchors->count; i++) {
        shares[i] = passage->index == 0 ? shares[i] : 1 - shares[i];
        anchors->shown[i] = 1 - shares[i];
    }
    SIMD_CALL(combine_mix)(anchors->heights, anchors->count, others, shares);
    return true;
}

static bool features(const Node *node, const Sampling *sampling, FeatureKind kind,
                     const Extent *extent, FeatureSink *sink) {
    const Blend *self = (const Blend *)node;
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(self->inputs); i++) {
        Passage passage = {node,           self->inputs[i],        i,
                           .buries = true, .buries_blindly = true, .carry = carry};
        ok = features_carry(&passage, sampling, kind, extent, sink);
    }
    return ok;
}

const NodeType blend_node = {
    .name = "blend",
    .description = "From the first input to the second as the mask goes from low to high.",
    .size = sizeof(Blend),
    .keys = KEYS,
    .parse = parse,
    .sample = sample,
    .features = features,
    .only_carries = true,
};
