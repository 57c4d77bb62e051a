/* A parsed recipe. Immutable and reference-counted, so any thread may use it. */
#pragma once

#include "base/embedded.h"
#include "terrain/item_rules.h"
#include "terrain/node.h"
#include "terrain/palette.h"

#include <stdatomic.h>

enum { RECIPE_FORMAT = 1, MAX_RECIPE_COST = 20000 };
#define MAX_RECIPE_BYTES (16 * MEGABYTE)
#define MAX_SEED_BYTES (512 * MEGABYTE)

/* The keys at the top of a recipe. */
extern const Key WORLD_KEYS[];

/* The recipes of conf/worlds, named NAME.json. */
extern const EmbeddedFile builtin_worlds[];

typedef struct {
    const char *title, *description; /* "" where the recipe has none */
    uint64_t seed;
    double range[2];  /* the span that 16-bit heights map onto */
    double center[3]; /* longitude, latitude, zoom */
    const Node *height;
    ItemRules items;
    Palette palette;

    /* Of all the recipe's trees: see Node. */
    double cost;
    size_t seed_bytes;

    Digest digest;        /* of the recipe and the files it reads */
    char fingerprint[17]; /* the start of the digest, in hexadecimal */
    Buffer source;        /* the recipe as compact JSON, in the author's order */

    json_t *json; /* owns the texts above */
    Recipe recipe;
    atomic_size_t references;
} World;

/* `folder` is where the recipe's files are, or NULL if it may read none. */
World *world_parse(const void *text, size_t size, const char *folder, Error *error);

/* Errors start with the path. */
World *world_load(const char *path, Error *error);
World *world_builtin(const char *name, Error *error);

World *world_retain(World *world);
void world_release(World *world); /* NULL is fine */

/* Writes samples->count heights, and the channels that are asked for. Working memory does not grow
 * with the number of rows or points. */
bool world_sample(const World *world, const Sampling *sampling, const Samples *samples,
                  float *heights);

/* Emits the features that show in the world's ground: see NodeType. */
bool world_features(const World *world, const Sampling *sampling, FeatureKind kind,
                    const Extent *extent, FeatureSink *sink);

/* A decimal number up to 2^64 - 1 is itself; any other text is hashed. */
uint64_t seed_from_text(const char *text);
