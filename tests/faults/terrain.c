/* Recipes and tiles, in this process. The recipes are the fuzzer's seeds, which are small. */
#include "faults/sweep.h"
#include "support/worlds.h"
#include "terrain/node_types.h"
#include "terrain/prepared.h"
#include "tiles/options.h"
#include "tiles/tile_cache.h"

#include <glob.h>
#include <limits.h>

#define RECIPES "tests/fuzz/seeds/recipe/"

enum { SLOW_ATTEMPTS = 4 };

static void forget_prepared(void) {
    prepared_set_limit(0);
    prepared_set_limit(PREPARED_DEFAULT_LIMIT);
}

static bool load_recipe(const void *path, Buffer *result, Error *error) {
    World *world = world_load(path, error);
    if (!world)
        return false;
    buffer_printf(result, "%s %s", world->fingerprint, (char *)world->source.data);
    world_release(world);
    return true;
}

/* Just south-east of the middle, where the recipes have their features. */
static TileAddress tile_at_zoom(int zoom) {
    return (TileAddress){zoom, 1u << zoom >> 1, 1u << zoom >> 1};
}

static bool sample_world(const void *context, Buffer *result, Error *error) {
    const World *world = context;
    Scene scene = scene_of_tile(world, &(LayerOptions){.size = 2}, tile_at_zoom(1));
    Sampling sampling = scene_sampling(&scene, error);
    Samples grid = samples_on_grid(scene.grid), point = samples_at_points(&scene.corner, 1);
    float heights[4 + 1];
    forget_prepared();
    if (!world_sample(world, &sampling, &grid, heights) ||
        !world_sample(world, &sampling, &point, heights + 4))
        return false;
    buffer_append(result, heights, sizeof heights);
    return true;
}

static void sweep_recipe(const char *path, bool *seen) {
    sweep(faults, path, load_recipe, path);
    Error error;
    World *world = world_load(path, &error);
    EXPECT_OK(world, error);
    /* A seed of megabytes takes seconds to prepare under the sanitizers. */
    long most = world->seed_bytes > MEGABYTE ? SLOW_ATTEMPTS : LONG_MAX;
    sweep_some(faults, test_format("sampling %s", path), sample_world, world, most);
    for (size_t i = 0; i < world->recipe.node_count; i++)
        for (size_t type = 0; type < NODE_TYPE_COUNT; type++)
            seen[type] |= world->recipe.nodes[i]->type == NODE_TYPES[type];
    world_release(world);
}

TEST(every_node) {
    bool seen[MAX_NODE_TYPES] = {0};
    glob_t recipes;
    EXPECT(glob(RECIPES "*.json", 0, NULL, &recipes) == 0, "there are no recipes");
    /* Recipes are read from copies, beside the files that they name. */
    test_command("cp " RECIPES "*.json %s", test_folder());
    test_command("cp tests/fuzz/seeds/png_input/rgba16-interlaced.png %s/map.png", test_folder());
    test_write_text("map.r16", "8 bytes.");
    for (size_t i = 0; i < recipes.gl_pathc; i++)
        sweep_recipe(test_format("%s/%s", test_folder(), recipes.gl_pathv[i] + strlen(RECIPES)),
                     seen);
    globfree(&recipes);

    const char *grids =
        "{'format': 1, 'height': {'type': 'add', 'inputs': ["
        "{'type': 'grid', 'file': 'map.png'}, {'type': 'grid', 'file': 'map.r16'}]}}";
    sweep_recipe(test_write_text("grids.json", test_json(grids)), seen);

    for (size_t type = 0; type < NODE_TYPE_COUNT; type++)
        EXPECT(seen[type], "no recipe in " RECIPES " has a %s node", NODE_TYPES[type]->name);
}

typedef struct {
    World *world;
    TileKey key;
} TileCase;

static bool render_tile(const void *context, Buffer *result, Error *error) {
    const TileCase *tile_case = context;
    Lru *cache = lru_create(MEGABYTE, error);
    LruEntry *entry =
        cache ? tile_cache_render(cache, tile_case->world, &tile_case->key, error) : NULL;
    if (entry) {
        const Tile *tile = lru_value(entry);
        buffer_printf(result, "%zu bytes, hash %llx", tile->bytes.size,
                      (unsigned long long)tile->hash);
    }
    lru_release(entry);
    lru_destroy(cache);
    return entry != NULL;
}

static void sweep_output(const Output *output, const char *recipe, int zoom,
                         Compression compression) {
    Error error = {0};
    World *world = world_load(test_format(RECIPES "%s.json", recipe), &error);
    EXPECT_OK(world, error);
    LayerOptions options = options_read(&(Params){.error = &error}, world, output->kind);
    options.size = MIN_TILE_SIZE;
    options.compression = compression;
    options.skirt = 1;
    options.interval = 250;
    TileCase tile_case = {
        world, {world->digest, output, options, tile_at_zoom(zoom), output->format->gzip}};
    sweep(faults, test_format("%s.%s", output->layer, output->format->extension), render_tile,
          &tile_case);
    world_release(world);
}

TEST(every_layer_and_format) {
    for (const Output *output = OUTPUTS; output < OUTPUTS + OUTPUT_COUNT; output++) {
        if (strcmp(output->layer, "rivers") == 0)
            sweep_output(output, "erosion", 4, COMPRESSION_FAST);
        else if (strcmp(output->layer, "cells") == 0)
            sweep_output(output, "islands", 10, COMPRESSION_FAST);
        else if (strcmp(output->layer, "items") == 0)
            sweep_output(output, "items", 6, COMPRESSION_FAST);
        else
            sweep_output(output, output->channels ? "landscape" : "perlin", 12, COMPRESSION_FAST);
        if (strcmp(output->layer, "terrarium") == 0)
            sweep_output(output, "perlin", 12, COMPRESSION_SMALL);
    }
}
