/* The value is kept as the node's bounds. A bare number in a recipe is this node too. */
#include "terrain/kernels/combine.h"
#include "terrain/node_types.h"

static const Key KEYS[] = {
    {"value", KEY_NUMBER, "The value.", .required = true, .low = -MAX_MAGNITUDE,
     .high = MAX_MAGNITUDE},
    {0},
};

static void parse(Node *node, Fields *fields, Recipe *recipe) {
    (void)recipe;
    node->low = node->high = (float)key_number(fields, "value");
}

static bool sample(const Node *node, const Sampling *sampling, const Samples *samples, float *out) {
    (void)sampling;
    SIMD_CALL(combine_fill)(out, samples->count, (float)node->low);
    return true;
}

const NodeType constant_node = {
    .name = "constant",
    .description = "One value everywhere.",
    .size = sizeof(Node),
    .keys = KEYS,
    .parse = parse,
    .sample = sample,
};
