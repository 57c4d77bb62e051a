/* Reads the top of a recipe, and samples its tree in bands. */
#include "terrain/world.h"

#include "base/mercator.h"
#include "base/text.h"

#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A band's intermediate values stay in the second-level cache. */
enum { BAND_SAMPLES = 80000, FEWEST_BAND_ROWS = 32 };

/* A node that cuts grids itself gets the largest tile and its margin at once. */
enum { UNCUT_BAND_SAMPLES = 1100 * 1100 };

/* The budget is checked at least once a band, so a band's samples times their cost stay under this,
 * which is about half a second. */
static const double BAND_COST = 1e9;

uint64_t seed_from_text(const char *text) {
    uint64_t seed;
    return text_to_unsigned(text, &seed) ? seed : hash_text(text);
}

static void read_format(Fields *fields) {
    int64_t format = fields_integer(fields, "format", REQUIRED, 1, INT32_MAX);
    if (format > RECIPE_FORMAT)
        fields_reject(fields, "format", "%d needs a newer reliefd; this one reads format %d",
                      (int)format, RECIPE_FORMAT);
}

static uint64_t read_seed(Fields *fields, Recipe *recipe) {
    json_t *seed = fields_get(fields, "seed");
    const char *slip = json_is_string(seed) ? text_seed_slip(json_string_value(seed)) : NULL;
    if (slip && fields_ok(fields))
        warn_or_refuse(&recipe->warnings, recipe->sphere, fields->error, "$.seed: \"%.60s\" %s",
                       json_string_value(seed), slip);
    if (json_is_string(seed))
        return seed_from_text(json_string_value(seed));
    if (json_is_integer(seed) && json_integer_value(seed) >= 0)
        return (uint64_t)json_integer_value(seed);
    return (uint64_t)fields_integer(fields, "seed", 1, 0, MAX_EXACT_INTEGER);
}

static void read_range(World *world, Fields *fields) {
    double *range = world->range;
    if (key_numbers(fields, "range", range)) {
        if (range[1] - range[0] < 0.001)
            fields_reject(fields, "range", "must be [low, high] with low below high");
    } else if (world->height) {
        range[0] = floor(world->height->low);
        range[1] = MAX(ceil(world->height->high), range[0] + 1);
    }
}

static void read_center(World *world, Fields *fields) {
    double *center = world->center;
    if (key_numbers(fields, "center", center) &&
        (fabs(center[1]) > MAX_LATITUDE || center[2] < 0 || center[2] > MAX_ZOOM))
        fields_reject(fields, "center",
                      "must be [longitude, latitude, zoom], with a latitude within 85.05 degrees "
                      "and a zoom from 0 to %d",
                      MAX_ZOOM);
}

static void read_geometry(Recipe *recipe, Fields *outer) {
    recipe->sphere = key_number(outer, "geometry") == 1;
    recipe->climate.latitude = NAN;
    Fields fields;
    keys_open(&fields, outer, "climate", NO_INDEX);
    keys_store(&fields, &recipe->climate);
    if (recipe->sphere && key_is_given(&fields, "latitude"))
        fields_reject(&fields, "latitude", "is for a flat world; a sphere has every latitude");
    fields_close(&fields);
}

static bool check_costs(World *world, Error *error) {
    world->cost = world->height->cost;
    world->seed_bytes = world->height->seed_bytes;
    for (size_t i = 0; i < world->items.count; i++) {
        const Node *density = world->items.rules[i].density;
        world->cost += density ? density->cost : 0;
        world->seed_bytes += density ? density->seed_bytes : 0;
    }
    if (world->cost > MAX_RECIPE_COST)
        return FAIL(
            error, ERROR_TOO_LARGE,
            "$.height: a sample would cost as much as %.0f octaves of noise; the limit is %d",
            world->cost, MAX_RECIPE_COST);
    if (world->seed_bytes > MAX_SEED_BYTES)
        return FAIL(error, ERROR_TOO_LARGE,
                    "$.height: a seed would need %zu MB of memory; the limit is %zu MB",
                    world->seed_bytes / MEGABYTE, MAX_SEED_BYTES / MEGABYTE);
    return true;
}

/* Layout and key order play no part. */
static bool take_fingerprint(World *world, Error *error) {
    Buffer canonical = {0};
    json_write(&canonical, world->json, JSON_COMPACT | JSON_SORT_KEYS);
    bool ok = buffer_ok(&canonical, error);
    if (ok) {
        world->digest = world->recipe.files;
        digest_add(&world->digest, canonical.data, canonical.size);
        for (size_t i = 0; i < sizeof world->fingerprint / 2; i++)
            snprintf(world->fingerprint + 2 * i, 3, "%02x", world->digest.bytes[i]);
    }
    buffer_free(&canonical);
    return ok;
}

static bool read_recipe(World *world, Error *error) {
    Fields fields;
    fields_open_root(&fields, world->json, error);
    keys_attach(&fields, WORLD_KEYS);
    read_format(&fields);
    read_geometry(&world->recipe, &fields);
    key_text(&fields, "$schema");
    world->title = key_text(&fields, "title");
    world->description = key_text(&fields, "description");
    world->seed = read_seed(&fields, &world->recipe);
    world->height = node_parse_child(NULL, &fields, "height", NO_INDEX, &world->recipe);
    read_range(world, &fields);
    read_center(world, &fields);
    palette_parse(&world->palette, &fields);
    item_rules_parse(&world->items, &fields, &world->recipe);
    if (!fields_close(&fields))
        return false;
    json_write_exact(&world->source, world->json);
    return buffer_ok(&world->source, error) && check_costs(world, error) &&
           take_fingerprint(world, error);
}

World *world_parse(const void *text, size_t size, const char *folder, Error *error) {
    *error = (Error){0};
    if (size > MAX_RECIPE_BYTES) {
        error_set(error, ERROR_TOO_LARGE, "a recipe may have at most %zu bytes", MAX_RECIPE_BYTES);
        return NULL;
    }
    World *world = allocate(1, sizeof *world, error);
    if (!world)
        return NULL;
    world->references = 1;
    world->recipe.folder = folder;
    if (!(world->json = json_read(text, size, error)) || !read_recipe(world, error)) {
        world_release(world);
        return NULL;
    }
    world->recipe.folder = NULL;
    return world;
}

World *world_load(const char *path, Error *error) {
    Buffer text = {0};
    World *world = NULL;
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s", path);
    if (buffer_read_file(&text, path, MAX_RECIPE_BYTES, error))
        world = world_parse(text.data, text.size, dirname(folder), error);
    buffer_free(&text);
    if (!world)
        error_prefix(error, "%s", path);
    return world;
}

World *world_builtin(const char *name, Error *error) {
    size_t length = strlen(name);
    for (const EmbeddedFile *file = builtin_worlds; file->name; file++)
        if (strncmp(file->name, name, length) == 0 && strcmp(file->name + length, ".json") == 0)
            return world_parse(file->data, file->size, NULL, error);
    error_set(error, ERROR_NOT_FOUND, "there is no built-in world \"%.64s\"", name);
    return NULL;
}

World *world_retain(World *world) {
    world->references++;
    return world;
}

void world_release(World *world) {
    if (!world || --world->references > 0)
        return;
    recipe_free_nodes(&world->recipe);
    buffer_free(&world->source);
    json_decref(world->json);
    free(world);
}

/* The next band of samples, from the one at `start`. */
static Samples band_at(const Node *root, const Samples *samples, size_t start) {
    double affordable = root->cuts_grids ? INFINITY : BAND_COST / MAX(root->cost, 1);
    if (samples->points) {
        size_t count = (size_t)MIN(affordable / POINT_COST_FACTOR, BAND_SAMPLES);
        return samples_at_points(samples->points + start, MIN(samples->count - start, count));
    }
    const Grid *grid = &samples->grid;
    int row = (int)(start / (size_t)grid->columns), left = grid->rows - row;
    int most = root->cuts_grids ? UNCUT_BAND_SAMPLES : BAND_SAMPLES;
    int rows = MAX(most / grid->columns / FEWEST_BAND_ROWS, 1) * FEWEST_BAND_ROWS;
    if (left < rows + FEWEST_BAND_ROWS)
        rows = left;
    rows = (int)CLAMP(affordable / grid->columns, 1, rows);
    return samples_on_grid(grid_window(grid, 0, row, grid->columns, rows));
}

bool world_sample(const World *world, const Sampling *sampling, const Samples *samples,
                  float *heights) {
    for (size_t done = 0; done < samples->count;) {
        Samples band = band_at(world->height, samples, done);
        for (int channel = 0; channel < CHANNEL_COUNT; channel++)
            if (samples->channels[channel])
                band.channels[channel] = samples->channels[channel] + done;
        if (!node_sample(world->height, sampling, &band, heights + done))
            return false;
        done += band.count;
    }
    return true;
}

bool world_features(const World *world, const Sampling *sampling, FeatureKind kind,
                    const Extent *extent, FeatureSink *sink) {
    return node_features(world->height, sampling, kind, extent, sink);
}
