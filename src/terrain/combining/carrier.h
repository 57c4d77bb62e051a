/* Carries an input's features up through a node, so that they lie on the ground that the node
 * gives and vanish where it buries the input. */
#pragma once

#include "terrain/node.h"

/* Places on the input's ground. */
typedef struct {
    Position *points;
    float *heights;
    float *shown; /* how much of the input shows there; it starts at 1 */
    size_t count;
} Anchors;

typedef struct Passage {
    const Node *node, *input;
    size_t index;        /* of the input, for a node that has several */
    bool buries;         /* `carry` may lower `shown` */
    bool buries_blindly; /* it does so without regard to the anchors' heights */
    bool moves; /* it may move the points; one that has no place then gets a `shown` of 0 */

    /* Rewrites the anchors as the node does. Its scratch memory is released after it. */
    bool (*carry)(const struct Passage *passage, const Sampling *sampling, const Anchors *anchors);

    /* Optional: emits the features in place of the input's own `features`. */
    NodeFeatures *source;
} Passage;

/* Emits the input's features within `extent`, as they are after the passage. */
bool features_carry(const Passage *passage, const Sampling *sampling, FeatureKind kind,
                    const Extent *extent, FeatureSink *sink);

/* Another node's values at the anchors, in scratch memory. */
static inline float *anchors_sample(const Anchors *anchors, const Node *node,
                                    const Sampling *sampling) {
    Samples samples = samples_at_points(anchors->points, anchors->count);
    return node_sample_scratch(node, sampling, &samples);
}
