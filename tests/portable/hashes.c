/* usage: hashes [KERNEL [own|other]]
 * Prints hashes of every built-in world's heights, channels and PNG tiles, for the world's own seed
 * and for one other. With no kernel, lists the ones that this processor can run. */
#include "base/scratch.h"
#include "base/simd.h"
#include "formats/image/png.h"
#include "layers/heights.h"
#include "layers/landcover.h"
#include "layers/normal_map.h"
#include "layers/shading.h"
#include "support/center.h"
#include "terrain/sphere.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const int ZOOMS[] = {0, 4, 8, 12, 16, 24};
enum { SMALL_SIZE = 32, LARGE_SIZE = 256, LARGE_ZOOM = 12, POINTS = 37 };

static Error error;
static const char *only_seed;

static void require(bool ok) {
    if (!ok) {
        fprintf(stderr, "hashes: %s\n", error.message);
        exit(EXIT_FAILURE);
    }
}

static uint64_t hash_of_grid(const Scene *scene) {
    const float *heights = scene_heights(scene, &scene->grid, &error);
    require(heights);
    return hash_bytes(heights, grid_count(&scene->grid) * sizeof *heights);
}

/* Points have kernels of their own. These lie between the samples of the tile's first rows. */
static uint64_t hash_of_points(const Scene *scene) {
    Position points[POINTS];
    float heights[POINTS];
    for (int i = 0; i < POINTS; i++)
        points[i] = (Position){scene->corner.x + scene->width / POINTS * i,
                               scene->corner.y + scene->height / 499 * i};
    Sampling sampling = scene_sampling(scene, &error);
    Samples samples = samples_at_points(points, POINTS);
    require(world_sample(scene->world, &sampling, &samples, heights));
    return hash_bytes(heights, sizeof heights);
}

static uint64_t hash_of_png(const Scene *scene, Painter *paint) {
    Raster raster;
    Buffer file = {0};
    require(paint(scene, &scene->grid, &raster, &error) &&
            png_encode(&raster, COMPRESSION_FAST, &file, &error));
    uint64_t hash = hash_bytes(file.data, file.size);
    buffer_free(&file);
    return hash;
}

static void print_hash(const char *name, uint64_t hash) {
    printf(" %s=%08" PRIx32, name, (uint32_t)hash);
    scratch_release(0);
}

/* The tile at the world's centre, where it has its features. */
static Scene scene_at_center(const World *world, uint64_t seed, int zoom, int size) {
    Position center = world_center(world);
    TileAddress tile = {zoom, (uint32_t)(wrap_x(center.x) >> (WORLD_BITS - zoom)),
                        (uint32_t)(center.y >> (WORLD_BITS - zoom))};
    LayerOptions options = {.seed = seed,
                            .range = {world->range[0], world->range[1]},
                            .azimuth = 315,
                            .altitude = 45,
                            .size = size,
                            .cover_count = 4,
                            .covers = {COVER_ROCK, COVER_GRASS, COVER_FOREST, COVER_SNOW},
                            .grid = GRID_VERTEX};
    return scene_of_tile(world, &options, tile);
}

static void print_tile(const char *name, const World *world, uint64_t seed, int zoom) {
    Scene scene = scene_at_center(world, seed, zoom, SMALL_SIZE);
    printf("%s seed=%" PRIu64 " zoom=%d", name, seed, zoom);
    print_hash("grid", hash_of_grid(&scene));
    print_hash("points", hash_of_points(&scene));
    print_hash("terrain-rgb", hash_of_png(&scene, paint_terrain_rgb));
    print_hash("height", hash_of_png(&scene, paint_grey16));
    print_hash("relief", hash_of_png(&scene, paint_relief));
    print_hash("hillshade", hash_of_png(&scene, paint_hillshade));
    print_hash("normal", hash_of_png(&scene, paint_normal));
    /* One tile is large enough for the compressor to sample it and to write two blocks. */
    if (zoom == LARGE_ZOOM && seed == world->seed)
        scene = scene_at_center(world, seed, zoom, LARGE_SIZE);
    print_hash("terrarium", hash_of_png(&scene, paint_terrarium));
    putchar('\n');
}

/* Of a grid and then of its samples as points, which have kernels of their own. */
static void print_channels_of(const Scene *scene, Grid grid) {
    enum { MOST = (SMALL_SIZE + 1) * (SMALL_SIZE + 1) };
    static float values[CHANNEL_COUNT + 1][MOST + POINTS];
    Sampling sampling = scene_sampling(scene, &error);
    Samples samples = samples_on_grid(grid);
    Position points[POINTS];
    for (size_t i = 0; i < POINTS; i++)
        points[i] = samples_position(&samples, i * 29 % samples.count);
    Samples lone = samples_at_points(points, POINTS);
    for (int channel = 0; channel < CHANNEL_COUNT; channel++) {
        samples.channels[channel] = values[channel];
        lone.channels[channel] = values[channel] + samples.count;
    }
    require(world_sample(scene->world, &sampling, &samples, values[CHANNEL_COUNT]) &&
            world_sample(scene->world, &sampling, &lone, values[CHANNEL_COUNT] + samples.count));
    size_t size = (samples.count + POINTS) * sizeof(float);
    print_hash("heights", hash_bytes(values[CHANNEL_COUNT], size));
    for (int channel = 0; channel < CHANNEL_COUNT; channel++)
        if (scene->world->height->channels & CHANNEL_BIT(channel))
            print_hash(CHANNELS[channel].name, hash_bytes(values[channel], size));
}

static void print_channels(const char *name, const World *world, uint64_t seed, int zoom) {
    Scene scene = scene_at_center(world, seed, zoom, SMALL_SIZE);
    printf("%s seed=%" PRIu64 " zoom=%d channels", name, seed, zoom);
    print_channels_of(&scene, scene.grid);
    print_hash("cover", hash_of_png(&scene, paint_cover));
    print_hash("imagery", hash_of_png(&scene, paint_imagery));
    putchar('\n');
}

/* From pole to pole, through both caps. */
static void print_caps(const char *name, const World *world, uint64_t seed) {
    Scene scene = scene_at_center(world, seed, 4, SMALL_SIZE);
    printf("%s seed=%" PRIu64 " poles", name, seed);
    print_channels_of(
        &scene, (Grid){{0, WORLD_UNITS / 2 - POLE_UNITS}, WORLD_UNITS / 7, POLE_UNITS / 16, 7, 33});
    putchar('\n');
}

static void print_world(const char *name, World *world) {
    require(world);
    /* Under the second too, `continents` has land at its centre. */
    const uint64_t seeds[] = {world->seed, UINT64_MAX - 12340};
    for (size_t s = 0; s < COUNT_OF(seeds); s++) {
        if (only_seed && strcmp(only_seed, s == 0 ? "own" : "other") != 0)
            continue;
        for (size_t z = 0; z < COUNT_OF(ZOOMS); z++)
            print_tile(name, world, seeds[s], ZOOMS[z]);
        for (size_t z = 0; z < COUNT_OF(ZOOMS) && world->height->channels; z++)
            print_channels(name, world, seeds[s], ZOOMS[z]);
        if (world->recipe.sphere)
            print_caps(name, world, seeds[s]);
    }
    world_release(world);
}

int main(int argc, char **argv) {
    if (argc < 2) {
        for (SimdLevel level = 0; level < SIMD_COUNT; level++)
            if (simd_supported(level))
                puts(simd_name(level));
        return EXIT_SUCCESS;
    }
    require(simd_select(argv[1], &error));
    only_seed = argv[2];
    for (const EmbeddedFile *recipe = builtin_worlds; recipe->name; recipe++) {
        char name[128];
        snprintf(name, sizeof name, "%.*s", (int)strcspn(recipe->name, "."), recipe->name);
        print_world(name, world_builtin(name, &error));
    }
    /* The nodes and options that no built-in world uses. */
    print_world("sketch", world_load("tests/portable/recipes/sketch.json", &error));
    print_world("others", world_load("tests/portable/recipes/others.json", &error));
    print_world("sphere", world_load("tests/portable/recipes/sphere.json", &error));
    print_world("drawn", world_load("tests/portable/recipes/drawn.json", &error));
    print_world("placed", world_load("tests/portable/recipes/placed.json", &error));
    print_world("amplified", world_load("tests/portable/recipes/amplified.json", &error));
    return EXIT_SUCCESS;
}
