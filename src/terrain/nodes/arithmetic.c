/* add, multiply, min and max: their inputs combined in order, from the first.
 *
 * In a sum every input shows, and in a minimum or a maximum the one that wins. In a product an
 * input shows where the other factor is positive, and is buried where that flattens it or turns it
 * over. */
#include "base/scratch.h"
#include "terrain/combining/carrier.h"
#include "terrain/combining/merge.h"
#include "terrain/kernels/combine.h"
#include "terrain/node_types.h"

#include <string.h>

enum { MAX_INPUTS = 64 };

/* An input fades out as its factor falls from this to 0. For a factor that never reaches 1, this is
 * a share of the most that it does reach. */
static const double FADING_FACTOR = 0.05;

typedef struct {
    Node node;
    Combination how;
    size_t input_count;
    const Node *inputs[MAX_INPUTS];
    double high_before[MAX_INPUTS]; /* the upper bound of the inputs before each, combined */
} Arithmetic;

static const Key KEYS[] = {
    {"inputs", KEY_ARRAY, "Nodes.", .required = true, .fewest = 1, .most = MAX_INPUTS,
     .entry = &NODE_ENTRY},
    {0},
};

static double combine(Combination how, double a, double b) {
    const double results[] = {a + b, a * b, MIN(a, b), MAX(a, b)};
    return results[how];
}

static void combine_bounds(Node *node, Combination how, const Node *input) {
    const double corners[] = {
        combine(how, node->low, input->low), combine(how, node->low, input->high),
        combine(how, node->high, input->low), combine(how, node->high, input->high)};
    node->low = MIN(MIN(corners[0], corners[1]), MIN(corners[2], corners[3]));
    node->high = MAX(MAX(corners[0], corners[1]), MAX(corners[2], corners[3]));
}

static void parse(Node *node, Fields *fields, Recipe *recipe) {
    static const char *const NAMES[] = {"add", "multiply", "min", "max", NULL};
    Arithmetic *self = (Arithmetic *)node;
    self->how = fields_choice(fields, "type", -1, NAMES);
    self->input_count = key_length(fields, "inputs");
    for (size_t i = 0; i < self->input_count; i++) {
        const Node *input = self->inputs[i] = node_parse_child(node, fields, "inputs", i, recipe);
        if (!input)
            return;
        self->high_before[i] = node->high;
        if (i == 0) {
            node->low = input->low;
            node->high = input->high;
        } else {
            combine_bounds(node, self->how, input);
        }
        node->cost += 0.5;
        /* A partial product must not overflow either, even if a later factor is 0. */
        if (node->low < -MAX_MAGNITUDE || node->high > MAX_MAGNITUDE)
            return;
    }
}

static float shown_under_factor(float factor, double highest) {
    return factor <= 0 || highest <= 0 ? 0
                                       : (float)MIN(factor / (FADING_FACTOR * MIN(highest, 1)), 1);
}

/* How much shows of the input at `index`, whose value is `next`. Of equals, the earlier wins. */
static float shown_of_next(const Arithmetic *self, size_t index, float before, float next) {
    if (self->how == COMBINE_MULTIPLY)
        return shown_under_factor(before, self->high_before[index]);
    return self->how == COMBINE_ADD || (self->how == COMBINE_MIN ? next < before : next > before);
}

/* Likewise of the inputs before it, whose value is `before`. */
static float shown_of_earlier(const Arithmetic *self, size_t index, float before, float next) {
    if (self->how == COMBINE_MULTIPLY)
        return shown_under_factor(next, self->inputs[index]->high);
    return self->how == COMBINE_ADD ? 1 : 1 - shown_of_next(self, index, before, next);
}

/* A factor scales the depth of water with the ground. */
static void scale_channels(const Samples *samples, const float *factors, const float *shown) {
    float *depth = samples->channels[CHANNEL_DEPTH];
    for (size_t i = 0; depth && i < samples->count; i++)
        depth[i] *= MAX(factors[i], 0);
    merge_bury(samples, shown);
}

static bool merge_input(const Arithmetic *self, size_t index, ChannelSet made, const Samples *into,
                        const Samples *own, const float *before, const float *next, Error *error) {
    if (self->how == COMBINE_ADD) {
        merge_overlay(into, made, own);
        return true;
    }
    float *shown = scratch_take(into->count, sizeof *shown, error);
    if (!shown)
        return false;
    for (size_t i = 0; i < into->count; i++)
        shown[i] = shown_of_next(self, index, before[i], next[i]);
    if (self->how != COMBINE_MULTIPLY) {
        merge_mix(into, made, own, shown);
        return true;
    }
    scale_channels(own, before, shown);
    for (size_t i = 0; i < into->count; i++)
        shown[i] = shown_of_earlier(self, index, before[i], next[i]);
    scale_channels(into, next, shown);
    merge_overlay(into, made, own);
    return true;
}

static bool combine_input(const Arithmetic *self, size_t index, ChannelSet made,
                          const Sampling *sampling, const Samples *samples, float *out) {
    const Node *input = self->inputs[index];
    bool has_channels = samples_channels(samples);
    if (input->type == &constant_node && !has_channels) {
        SIMD_CALL(combine_constant)(out, samples->count, self->how, (float)input->low);
        return true;
    }
    Samples own;
    const float *next;
    if (!merge_take(&own, samples, input->channels, sampling->error) ||
        !(next = node_sample_scratch(input, sampling, &own)) ||
        (has_channels &&
         !merge_input(self, index, made, samples, &own, out, next, sampling->error)))
        return false;
    SIMD_CALL(combine_arrays)(out, samples->count, self->how, next);
    return true;
}

static bool sample(const Node *node, const Sampling *sampling, const Samples *samples, float *out) {
    const Arithmetic *self = (const Arithmetic *)node;
    bool ok = node_sample(self->inputs[0], sampling, samples, out);
    ChannelSet made = 0;
    for (size_t i = 1; ok && i < self->input_count; i++) {
        made |= self->inputs[i - 1]->channels;
        ScratchMark mark = scratch_mark();
        ok = combine_input(self, i, made, sampling, samples, out);
        scratch_release(mark);
    }
    /* Where large values cancel, their rounding errors can pass the bounds by any factor. */
    if (ok)
        SIMD_CALL(combine_clamp)(out, samples->count, (float)node->low, (float)node->high);
    return ok;
}

/* Combines the inputs again, with the anchors' heights in place of the passage's input. */
static bool carry(const Passage *passage, const Sampling *sampling, const Anchors *anchors) {
    const Arithmetic *self = (const Arithmetic *)passage->node;
    size_t count = anchors->count, own = passage->index;
    float *total = scratch_take(count, sizeof *total, sampling->error);
    if (!total)
        return false;
    for (size_t index = 0; index < self->input_count; index++) {
        ScratchMark mark = scratch_mark();
        const float *next = index == own ? anchors->heights
                                         : anchors_sample(anchors, self->inputs[index], sampling);
        if (!next)
            return false;
        for (size_t i = 0; i < count && index > 0 && index >= own; i++)
            anchors->shown[i] *= index == own ? shown_of_next(self, index, total[i], next[i])
                                              : shown_of_earlier(self, index, total[i], next[i]);
        if (index == 0)
            memcpy(total, next, count * sizeof *total);
        else
            SIMD_CALL(combine_arrays)(total, count, self->how, next);
        scratch_release(mark);
    }
    /* The winner of a minimum or a maximum keeps its height, even on the shore that a cut makes. */
    if (self->how == COMBINE_ADD || self->how == COMBINE_MULTIPLY)
        memcpy(anchors->heights, total, count * sizeof *total);
    return true;
}

static bool features(const Node *node, const Sampling *sampling, FeatureKind kind,
                     const Extent *extent, FeatureSink *sink) {
    const Arithmetic *self = (const Arithmetic *)node;
    bool ok = true;
    for (size_t i = 0; ok && i < self->input_count; i++) {
        Passage passage = {node,
                           self->inputs[i],
                           i,
                           .buries = self->how != COMBINE_ADD,
                           .buries_blindly = self->how == COMBINE_MULTIPLY,
                           .carry = carry};
        ok = features_carry(&passage, sampling, kind, extent, sink);
    }
    return ok;
}

#define ARITHMETIC_TYPE(type_name, sentence)                                                       \
    {                                                                                              \
        .name = (type_name), .description = (sentence), .size = sizeof(Arithmetic), .keys = KEYS,  \
        .parse = parse, .sample = sample, .features = features, .only_carries = true               \
    }

const NodeType add_node = ARITHMETIC_TYPE("add", "The sum of its inputs.");
const NodeType multiply_node = ARITHMETIC_TYPE("multiply", "The product of its inputs.");
const NodeType min_node = ARITHMETIC_TYPE("min", "The lowest of its inputs.");
const NodeType max_node = ARITHMETIC_TYPE("max", "The highest of its inputs.");
