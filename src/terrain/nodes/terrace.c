#include "terrain/kernels/combine.h"
#include "terrain/node.h"

typedef struct {
    Node node;
    const Node *input;
    float step, riser;
} Terrace;

static const Key KEYS[] = {
    {"input", KEY_NODE, "The ground to cut into steps.", .required = true},
    {"step", KEY_NUMBER, "A step's height.", .fallback = 100, .low = 0.001, .high = 1e6,
     KEY_INTO(Terrace, step)},
    {"sharpness", KEY_NUMBER, "The share of each step that is level.", .fallback = 0.7, .high = 1},
    {0},
};

static void parse(Node *node, Fields *fields, Recipe *recipe) {
    Terrace *self = (Terrace *)node;
    self->input = node_parse_child(node, fields, "input", NO_INDEX, recipe);
    double sharpness = key_number(fields, "sharpness");
    self->riser = (float)MAX(1 - sharpness, 1e-6);
    if (!self->input)
        return;
    node->low = floor(self->input->low / self->step) * self->step;
    node->high = ceil(self->input->high / self->step) * self->step;
    node->cost += 2;
}

static bool sample(const Node *node, const Sampling *sampling, const Samples *samples, float *out) {
    const Terrace *self = (const Terrace *)node;
    if (!node_sample(self->input, sampling, samples, out))
        return false;
    SIMD_CALL(combine_terrace)(out, samples->count, self->step, self->riser);
    return true;
}

const NodeType terrace_node = {
    .name = "terrace",
    .description = "Turns slopes into steps.",
    .size = sizeof(Terrace),
    .keys = KEYS,
    .parse = parse,
    .sample = sample,
};
