/* Holds its input between two values, which are kept as the node's bounds. */
#include "terrain/combining/shaping.h"
#include "terrain/kernels/combine.h"

static const Key KEYS[] = {
    {"input", KEY_NODE, "The ground to hold.", .required = true},
    {"min", KEY_NUMBER, "The floor. Default: none.", .fallback = NO_DEFAULT, .low = -MAX_MAGNITUDE,
     .high = MAX_MAGNITUDE},
    {"max", KEY_NUMBER, "The ceiling; at least min. Default: none.", .fallback = NO_DEFAULT,
     .low = -MAX_MAGNITUDE, .high = MAX_MAGNITUDE},
    {0},
};

static void apply(const Shaping *self, float *values, size_t count) {
    SIMD_CALL(combine_clamp)(values, count, (float)self->node.low, (float)self->node.high);
}

static bool shows(const Shaping *self, float value) {
    return value >= (float)self->node.low && value <= (float)self->node.high;
}

static void parse(Node *node, Fields *fields, Recipe *recipe) {
    Shaping *self = (Shaping *)node;
    self->input = node_parse_child(node, fields, "input", NO_INDEX, recipe);
    self->apply = apply;
    self->shows = shows;
    double min = key_number_or(fields, "min", -MAX_MAGNITUDE);
    double max = fields_number(fields, "max", MAX_MAGNITUDE, min, MAX_MAGNITUDE);
    if (!self->input)
        return;
    node->low = CLAMP(self->input->low, min, max);
    node->high = CLAMP(self->input->high, min, max);
    node->cost += 1;
}

const NodeType clamp_node = {
    .name = "clamp",
    .description = "Holds its input between two values.",
    .size = sizeof(Shaping),
    .keys = KEYS,
    .parse = parse,
    .sample = shaping_sample,
    .features = shaping_features,
    .only_carries = true,
};
