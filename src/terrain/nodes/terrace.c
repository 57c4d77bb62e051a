/* Cuts heights into steps. Each step is level at both ends, with a smooth riser in its middle. */
#include "terrain/combining/shaping.h"
#include "terrain/kernels/combine.h"

/* As a share of a step. It keeps the sharpest riser from dividing by 0. */
static const double NARROWEST_RISER = 1e-6;

typedef struct {
    Shaping shaping;
    float step, riser;
} Terrace;

static const Key KEYS[] = {
    {"input", KEY_NODE, "The ground to cut into steps.", .required = true},
    {"step", KEY_NUMBER, "A step's height.", .fallback = 100, .low = 0.001, .high = 1e6,
     KEY_INTO(Terrace, step)},
    {"sharpness", KEY_NUMBER, "The share of each step that is level.", .fallback = 0.7, .high = 1},
    {0},
};

static void apply(const Shaping *shaping, float *values, size_t count) {
    const Terrace *self = (const Terrace *)shaping;
    SIMD_CALL(combine_terrace)(values, count, self->step, self->riser);
}

static void parse(Node *node, Fields *fields, Recipe *recipe) {
    Terrace *self = (Terrace *)node;
    const Node *input = node_parse_child(node, fields, "input", NO_INDEX, recipe);
    self->shaping.input = input;
    self->shaping.apply = apply;
    double sharpness = key_number(fields, "sharpness");
    self->riser = (float)MAX(1 - sharpness, NARROWEST_RISER);
    if (!input)
        return;
    node->low = floor(input->low / self->step) * self->step;
    node->high = ceil(input->high / self->step) * self->step;
    node->cost += 2;
}

const NodeType terrace_node = {
    .name = "terrace",
    .description = "Turns slopes into steps.",
    .size = sizeof(Terrace),
    .keys = KEYS,
    .parse = parse,
    .sample = shaping_sample,
    .features = shaping_features,
    .only_carries = true,
};
