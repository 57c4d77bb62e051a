/* A recipe is a tree of nodes. A node is immutable once parsed, so any thread may sample it.
 *
 * The one rule: a node's value depends on the recipe, the seed, the position and the spacing, and
 * on nothing else. A position gives the same bits in any grid, in any list of points and under any
 * kernel. So no libm function but sqrt, floor, rint and their exact kin may reach a height. */
#pragma once

#include "base/feature.h"
#include "base/hash.h"
#include "base/keys.h"
#include "base/warnings.h"
#include "terrain/footprint.h"

enum { MAX_NODE_DEPTH = 24, MAX_NODES = 256 };
/* No node's bounds may pass this, which keeps infinity and NaN out of every sum and product. */
#define MAX_MAGNITUDE 1e9

/* The largest whole number that JavaScript keeps exactly. */
#define MAX_EXACT_INTEGER ((int64_t)1 << 53)

typedef struct Node Node;

typedef struct {
    uint64_t seed;
    double spacing; /* world metres between samples, below which features fade; 0 for full detail */
    Error *error;
} Sampling;

typedef enum { FEATURES_CELLS, FEATURES_RIVERS } FeatureKind;

typedef struct {
    double warmth;   /* degrees C added */
    double wetness;  /* a factor on rainfall */
    double tilt;     /* of the axis, in degrees */
    double latitude; /* of all of a flat world, in degrees; NAN if not given */
} ClimateSettings;

/* What the parsers of one recipe share. */
typedef struct {
    bool sphere; /* lengths are ground metres on a sphere, and not world metres */
    ClimateSettings climate;
    const char *folder;     /* where its files are; NULL if it may read none */
    Digest files;           /* a parser that reads a file adds its content */
    Warnings warnings;      /* about what was accepted but is probably a slip */
    Node *nodes[MAX_NODES]; /* owns every node, children after their parents */
    size_t node_count;
    int depth;
} Recipe;

typedef bool NodeSample(const Node *node, const Sampling *sampling, const Samples *samples,
                        float *out);
typedef bool NodeFeatures(const Node *node, const Sampling *sampling, FeatureKind kind,
                          const Extent *extent, FeatureSink *sink);

typedef struct {
    const char *name, *description;
    size_t size;           /* of the type's own struct, whose first member is a Node */
    const Key *keys;       /* all but "type" and "salt" */
    const char *schema;    /* optional: a JSON object, whose members join the node's schema */
    const char *flat_only; /* NULL, or why a recipe on a sphere cannot have it */

    /* Finds its struct zeroed, but for the keys that have KEY_INTO. Reads the others, and sets
     * `low`, `high`, and the node's own channels and costs. Reports trouble in `fields`. */
    void (*parse)(Node *node, Fields *fields, Recipe *recipe);

    /* Writes exactly samples->count values, at least one. It is asked only for channels among the
     * node's own, and finds them filled with their fallbacks. Scratch memory that it takes is
     * released when it returns. */
    NodeSample *sample;

    /* Optional. Emits, unclipped, the features of a kind that may touch the extent and that show
     * at the spacing, in the same copy of the world as the extent. Those of its inputs show only if
     * it passes them on (combining/carrier.h). */
    NodeFeatures *features;
    bool only_carries; /* it has no features but those of its inputs */

    /* Optional, for a node that moves its input. Takes places of the input to where they show. It
     * sets `shown` to 0 for one that shows nowhere. */
    bool (*follow)(const Node *node, const Sampling *sampling, Position *points, size_t count,
                   float *shown);

    /* Optional. Frees what `parse` allocated, even if it stopped half-way. Not child nodes. */
    void (*destroy)(Node *node);
} NodeType;

struct Node {
    const NodeType *type;
    const Node *shows_in; /* the node whose input it is; NULL for a root and for a control */
    bool sphere;          /* as its recipe */
    uint64_t salt;
    Digest digest;    /* equal for nodes that give equal values; set once parsed */
    double low, high; /* no value lies outside */

    /* These include the node's children, which node_parse_child adds. */
    ChannelSet channels; /* those that it makes */
    bool has_features;
    Footprint footprint; /* outside it, nothing varies; a node with inputs has theirs together */
    bool has_footprint;  /* node_parse_child has met an input that varies */
    bool cuts_grids;     /* it cuts large grids itself, and pays for each part that it is given */
    double cost;         /* of a grid sample at full detail; one octave of noise is 1 */
    size_t seed_bytes;   /* the most prepared state that one tile holds at once */
    size_t recipe_bytes; /* large data kept from parsing */
};

/* For an array of nodes, as its key's `entry`. */
extern const Key NODE_ENTRY;

/* Sampling a list of points costs about this many times as much as sampling a grid. */
enum { POINT_COST_FACTOR = 8 };

/* Parses the node at `key` of an object, or at `index` in the array there (else NO_INDEX). The
 * recipe owns it. `parent` is NULL for a root. Returns NULL once `fields` has an error. */
const Node *node_parse_child(Node *parent, Fields *fields, const char *key, size_t index,
                             Recipe *recipe);

/* Likewise, for a node that steers its parent and never shows, such as a mask. Its channels,
 * features and footprint do not pass up. */
const Node *node_parse_control(Node *parent, Fields *fields, const char *key, Recipe *recipe);

void recipe_free_nodes(Recipe *recipe);

/* Checks the budget, then writes the heights and every channel that is asked for. */
bool node_sample(const Node *node, const Sampling *sampling, const Samples *samples, float *out);

/* Samples into scratch memory; NULL on failure. */
float *node_sample_scratch(const Node *node, const Sampling *sampling, const Samples *samples);

/* Checks the budget, then emits the node's features, if it has any. */
NodeFeatures node_features;

/* The root of all of a node's randomness. */
static inline uint64_t node_key(const Node *node, const Sampling *sampling) {
    return hash_combine(sampling->seed, node->salt);
}

/* How much of a feature of this size shows: all from two spacings up, and none below one. */
static inline double detail_weight(double size, double spacing) {
    return size >= 2 * spacing ? 1 : size <= spacing ? 0 : size / spacing - 1;
}
