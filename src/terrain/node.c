/* What all nodes share: reading one from its JSON object, and what happens round each call of it.
 */
#include "terrain/node.h"

#include "base/budget.h"
#include "base/scratch.h"
#include "terrain/kernels/combine.h"
#include "terrain/node_types.h"

#include <stdlib.h>
#include <string.h>

const Key NODE_ENTRY = {.kind = KEY_NODE};

static const NodeType *read_type(Fields *fields) {
    const char *names[MAX_NODE_TYPES + 1] = {0};
    for (size_t i = 0; i < NODE_TYPE_COUNT; i++)
        names[i] = NODE_TYPES[i]->name;
    return NODE_TYPES[fields_choice(fields, "type", -1, names)];
}

/* A node's place in the tree decides its noise, unless it has a salt of its own. */
static uint64_t read_salt(Fields *fields, const Node *parent, const char *key, size_t index) {
    json_t *salt = fields_get(fields, "salt");
    if (json_is_string(salt))
        return hash_text(json_string_value(salt));
    if (salt)
        return (uint64_t)fields_integer(fields, "salt", 0, 0, MAX_EXACT_INTEGER);
    return hash_combine(hash_combine(parent ? parent->salt : 0, hash_text(key)),
                        index == NO_INDEX ? 0 : index);
}

static Node *new_node(Recipe *recipe, const NodeType *type, Fields *fields) {
    if (recipe->node_count == MAX_NODES)
        fields_reject(fields, NULL, "a recipe may have at most %d nodes", MAX_NODES);
    if (recipe->depth == MAX_NODE_DEPTH)
        fields_reject(fields, NULL, "nodes may nest at most %d deep", MAX_NODE_DEPTH);
    if (recipe->sphere && type->flat_only)
        fields_reject(fields, NULL, "%s needs \"geometry\": \"flat\": %s", type->name,
                      type->flat_only);
    Node *node = fields_ok(fields) ? allocate(1, type->size, fields->error) : NULL;
    if (node) {
        node->type = type;
        node->sphere = recipe->sphere;
        node->has_features = type->features && !type->only_carries;
        recipe->nodes[recipe->node_count++] = node;
    }
    return node;
}

static void set_digest(Node *node, const json_t *source, const Recipe *recipe, Error *error) {
    Buffer text = {0};
    json_write(&text, source, JSON_COMPACT | JSON_SORT_KEYS);
    if (buffer_ok(&text, error)) {
        node->digest = recipe->files;
        digest_add(&node->digest, &recipe->sphere, sizeof recipe->sphere);
        digest_add(&node->digest, &recipe->climate, sizeof recipe->climate);
        digest_add(&node->digest, &node->salt, sizeof node->salt);
        digest_add(&node->digest, text.data, text.size);
    }
    buffer_free(&text);
}

static Node *parse_object(const Node *parent, Fields *outer, const char *key, size_t index,
                          Recipe *recipe) {
    Fields fields;
    fields_open(&fields, outer, key, index);
    Node *node = new_node(recipe, read_type(&fields), &fields);
    if (!node)
        return NULL;
    node->salt = read_salt(&fields, parent, key, index);
    if (node->type->keys) {
        keys_attach(&fields, node->type->keys);
        keys_store(&fields, node);
    }
    recipe->depth++;
    node->type->parse(node, &fields, recipe);
    recipe->depth--;
    if (fields_close(&fields) && !(node->low >= -MAX_MAGNITUDE && node->high <= MAX_MAGNITUDE))
        fields_reject(&fields, NULL, "its values could reach %g to %g; the limit is %g either way",
                      node->low, node->high, MAX_MAGNITUDE);
    if (fields_ok(&fields))
        set_digest(node, fields.object, recipe, fields.error);
    return node;
}

static Node *parse_child(Node *parent, Fields *fields, const char *key, size_t index,
                         Recipe *recipe) {
    json_t *value = fields_require(fields, key);
    if (index != NO_INDEX)
        value = json_array_get(value, index);

    Node *node;
    if (json_is_number(value)) {
        double number = json_number_value(value);
        if (fabs(number) > MAX_MAGNITUDE)
            fields_reject(fields, key, "%g is past the limit of %g either way", number,
                          MAX_MAGNITUDE);
        node = new_node(recipe, &constant_node, fields);
        if (node)
            node->low = node->high = (float)number;
    } else {
        node = parse_object(parent, fields, key, index, recipe);
    }
    if (!node || !fields_ok(fields))
        return NULL;
    if (parent) {
        parent->cuts_grids |= node->cuts_grids;
        parent->cost += node->cost;
        parent->seed_bytes += node->seed_bytes;
        parent->recipe_bytes += node->recipe_bytes;
    }
    return node;
}

const Node *node_parse_child(Node *parent, Fields *fields, const char *key, size_t index,
                             Recipe *recipe) {
    Node *node = parse_child(parent, fields, key, index, recipe);
    if (!node || !parent)
        return node;
    node->shows_in = parent->type ? parent : NULL; /* an item rule lends a parent with no type */
    parent->channels |= node->channels;
    parent->has_features |= node->has_features && parent->type && parent->type->features;
    if (node->low < node->high) {
        parent->footprint = parent->has_footprint
                                ? footprint_around(parent->footprint, node->footprint)
                                : node->footprint;
        parent->has_footprint = true;
    }
    return node;
}

const Node *node_parse_control(Node *parent, Fields *fields, const char *key, Recipe *recipe) {
    return parse_child(parent, fields, key, NO_INDEX, recipe);
}

void recipe_free_nodes(Recipe *recipe) {
    while (recipe->node_count) {
        Node *node = recipe->nodes[--recipe->node_count];
        if (node->type->destroy)
            node->type->destroy(node);
        free(node);
    }
}

bool node_sample(const Node *node, const Sampling *sampling, const Samples *samples, float *out) {
    if (samples->count == 0)
        return true;
    Samples own = *samples;
    for (int channel = 0; channel < CHANNEL_COUNT; channel++) {
        if (!own.channels[channel])
            continue;
        SIMD_CALL(combine_fill)(own.channels[channel], own.count, CHANNELS[channel].fallback);
        if (!(node->channels & CHANNEL_BIT(channel)))
            own.channels[channel] = NULL;
    }
    ScratchMark mark = scratch_mark();
    bool ok = budget_check(sampling->error) && node->type->sample(node, sampling, &own, out);
    scratch_release(mark);
    return ok;
}

float *node_sample_scratch(const Node *node, const Sampling *sampling, const Samples *samples) {
    float *values = scratch_take(samples->count, sizeof *values, sampling->error);
    return values && node_sample(node, sampling, samples, values) ? values : NULL;
}

bool node_features(const Node *node, const Sampling *sampling, FeatureKind kind,
                   const Extent *extent, FeatureSink *sink) {
    ScratchMark mark = scratch_mark();
    bool ok = !node->has_features || (budget_check(sampling->error) &&
                                      node->type->features(node, sampling, kind, extent, sink));
    scratch_release(mark);
    return ok;
}
