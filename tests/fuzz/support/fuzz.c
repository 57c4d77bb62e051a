#include "fuzz/support/fuzz.h"

#include "base/scratch.h"
#include "base/text.h"
#include "terrain/grid/heightmap.h"

#include <sys/mman.h>
#include <unistd.h>

enum { SIDE = 3, COUNT = SIDE * SIDE };

void require_clear_refusal(const Error *error) {
    REQUIRE(error->kind == ERROR_INVALID || error->kind == ERROR_NOT_FOUND ||
                error->kind == ERROR_TOO_LARGE,
            "kind %d: %s", error->kind, error->message);
    Error printable = *error;
    text_make_printable(printable.message);
    REQUIRE(error->message[0] && strcmp(printable.message, error->message) == 0, "%s",
            printable.message);
}

bool is_json(const Buffer *text) {
    json_t *value = json_loadb((const char *)text->data, text->size, 0, NULL);
    json_decref(value);
    return value != NULL;
}

static void sample(const World *world, double spacing, Samples samples, float *heights) {
    Error error = {0};
    Sampling sampling = {.seed = world->seed, .spacing = spacing, .error = &error};
    ScratchMark mark = scratch_mark();
    REQUIRE(world_sample(world, &sampling, &samples, heights), "%s", error.message);
    scratch_release(mark);
}

static void require_sound_grid(const World *world, Grid grid, double spacing) {
    Position points[COUNT];
    for (int i = 0; i < COUNT; i++)
        points[i] = grid_position(&grid, i % SIDE, i / SIDE);
    float on_grid[COUNT], at_points[COUNT];
    sample(world, spacing, samples_on_grid(grid), on_grid);
    sample(world, spacing, samples_at_points(points, COUNT), at_points);

    double low = world->height->low, high = world->height->high;
    double rounding = 1e-3 + 1e-4 * MAX(fabs(low), fabs(high));
    for (int i = 0; i < COUNT; i++) {
        REQUIRE(on_grid[i] >= low - rounding && on_grid[i] <= high + rounding,
                "%g is outside %g to %g", on_grid[i], low, high);
        REQUIRE(memcmp(&on_grid[i], &at_points[i], sizeof(float)) == 0, // NOLINT: the bits count
                "%a on the grid, %a as a point", on_grid[i], at_points[i]);
    }
}

void require_sound_heights(const World *world, uint64_t choice) {
    int zoom = (int)(choice % (MAX_ZOOM + 1));
    int64_t step = WORLD_UNITS / 256 >> zoom, places = WORLD_UNITS / step;
    Position middle = {WORLD_UNITS / 2 - step, WORLD_UNITS / 2 - step};
    Position anywhere = {(int64_t)(hash_combine(choice, 1) % (uint64_t)places) * step,
                         (int64_t)(hash_combine(choice, 2) % (uint64_t)places) * step};
    require_sound_grid(world, (Grid){middle, step, step, SIDE, SIDE}, 0);
    Footprint footprint = world->height->footprint;
    if (footprint.size >= SIDE)
        require_sound_grid(
            world,
            (Grid){footprint.corner, footprint.size / SIDE, footprint.size / SIDE, SIDE, SIDE}, 0);
    require_sound_grid(world, (Grid){anywhere, step, step, SIDE, SIDE}, metres_from_units(step));
}

bool is_slow_heightmap(const uint8_t *bytes, size_t size) {
    Buffer file = {.data = (uint8_t *)bytes, .size = size};
    HeightmapFormat format = {.name = "", .path = "", .nodata = NAN, .most_bytes = MEGABYTE};
    Heightmap map = {0};
    Error error = {0};
    heightmap_decode(&file, &format, &map, &error);
    pyramid_free(&map.pyramid);
    return error.kind == ERROR_TOO_LARGE;
}

void fuzz_grid(const char *keys, const uint8_t *bytes, size_t size) {
    /* A file in memory, which the recipe finds by its number. */
    int file = memfd_create("grid", 0);
    REQUIRE(file >= 0 && write(file, bytes, size) == (ssize_t)size, "cannot write the file");
    /* A few files are also amplified, which takes a hundred times as long as reading them. */
    uint64_t seed = hash_bytes(bytes, size);
    bool amplifies = seed % 128 == 0;
    Buffer recipe = {0};
    buffer_printf(
        &recipe, "{\"format\": 1, \"height\": %s{\"type\": \"grid\", \"file\": \"%d\", %s}%s}",
        amplifies ? "{\"type\": \"amplify\", \"input\": " : "", file, keys, amplifies ? "}" : "");
    Error error;
    World *world = world_parse(recipe.data, recipe.size, "/proc/self/fd", &error);
    if (world)
        require_sound_heights(world, seed);
    else
        require_clear_refusal(&error);
    world_release(world);
    buffer_free(&recipe);
    close(file);
}
