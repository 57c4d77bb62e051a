/* What clamp, curve and terrace share: each maps the height of one input, whatever the place. */
#pragma once

#include "terrain/node.h"

/* The first member of such a node's struct. */
typedef struct Shaping {
    Node node;
    const Node *input;
    void (*apply)(const struct Shaping *shaping, float *values, size_t count);
    /* Whether the input shows at this value of it. NULL if it always does. */
    bool (*shows)(const struct Shaping *shaping, float value);
} Shaping;

/* For its NodeType. */
NodeSample shaping_sample;
NodeFeatures shaping_features;
