#include "terrain/kernels/combine.h"
#include "terrain/node.h"

typedef struct {
    Node node;
    const Node *inputs[2], *mask;
    float low, high;
    bool smooth;
} Blend;

static void parse(Node *node, Fields *fields, Recipe *recipe) {
    Blend *self = (Blend *)node;
    size_t count = fields_array(fields, "inputs", 2, 2);
    for (size_t i = 0; i < count; i++)
        self->inputs[i] = node_parse_child(node, fields, "inputs", i, recipe);
    self->mask = node_parse_control(node, fields, "mask", recipe);
    self->low = (float)fields_number(fields, "low", 0, -MAX_MAGNITUDE, MAX_MAGNITUDE);
    self->high = (float)fields_number(fields, "high", 1, -MAX_MAGNITUDE, MAX_MAGNITUDE);
    self->smooth = fields_boolean(fields, "smooth", false);
    if (self->high - self->low < 1e-6f)
        fields_reject(fields, "high", "must be above low (%g), not %g", self->low, self->high);
    if (!fields_ok(fields))
        return;
    node->low = MIN(self->inputs[0]->low, self->inputs[1]->low);
    node->high = MAX(self->inputs[0]->high, self->inputs[1]->high);
    node->cost += 1;
}

static bool sample(const Node *node, const Sampling *sampling, const Samples *samples, float *out) {
    const Blend *self = (const Blend *)node;
    Samples dry = samples_heights_only(samples);
    const float *mask = node_sample_scratch(self->mask, sampling, &dry);
    const float *others = mask ? node_sample_scratch(self->inputs[1], sampling, samples) : NULL;
    if (!others || !node_sample(self->inputs[0], sampling, samples, out))
        return false;
    SIMD_CALL(combine_blend)
    (out, samples->count, others, mask, self->low, self->high, self->smooth);
    return true;
}

const NodeType blend_node = {
    .name = "blend", .size = sizeof(Blend), .parse = parse, .sample = sample};
