#include "support/worlds.h"

#include "base/simd.h"
#include "terrain/sphere.h"

enum { SIZE = 32 };

const char *test_json(const char *text) {
    char *json = test_format("%s", text);
    for (char *quote = json; (quote = strchr(quote, '\''));)
        *quote = '"';
    return json;
}

static World *keep(World *world, const Error *error) {
    EXPECT(world, "%s", error->message);
    return *(World **)test_memory(1, sizeof(void *)) = world;
}

static const char *recipe_around(const char *height_node) {
    return test_json(test_format("{'format': 1, 'height': %s}", height_node));
}

World *test_recipe(const char *recipe) {
    Error error;
    const char *json = test_json(recipe);
    return keep(world_parse(json, strlen(json), test_folder(), &error), &error);
}

World *test_world(const char *height_node) {
    return test_recipe(recipe_around(height_node));
}

const char *test_world_error(const char *height_node) {
    Error error;
    const char *json = recipe_around(height_node);
    EXPECT(!world_parse(json, strlen(json), test_folder(), &error), "%.900s was accepted", json);
    return test_format("%s", error.message);
}

World *test_builtin(const char *name) {
    Error error;
    return keep(world_builtin(name, &error), &error);
}

const char *test_builtin_name(size_t index) {
    const char *file = builtin_worlds[index].name;
    return file ? test_format("%.*s", (int)strcspn(file, "."), file) : NULL;
}

Scene test_scene(const World *world, LayerOptions options, TileAddress tile) {
    return scene_of_tile(world, &options, tile);
}

Mesh test_mesh(const Scene *scene) {
    Error error;
    Mesh mesh;
    const MeshSource *source = mesh_open(scene, NULL, &error);
    EXPECT_OK(source && source->make(source, 0, source->rows, MESH_VERTICES | MESH_INDICES, &mesh,
                                     &error),
              error);
    return mesh;
}

float *test_heights(const World *world, uint64_t seed, double spacing, Samples samples) {
    Error error;
    float *heights = test_memory(samples.count, sizeof *heights);
    EXPECT_OK(world_sample(world, &(Sampling){seed, spacing, &error}, &samples, heights), error);
    return heights;
}

float *test_scene_heights(const Scene *scene) {
    Sampling sampling = scene_sampling(scene, NULL);
    return test_heights(scene->world, sampling.seed, sampling.spacing,
                        samples_on_grid(scene->grid));
}

float test_height_at(const World *world, uint64_t seed, double x, double y) {
    Position position = position_from_metres(x, y);
    return *test_heights(world, seed, 0, samples_at_points(&position, 1));
}

TileAddress test_tile_at(Position position, int zoom) {
    int shift = WORLD_BITS - zoom;
    return (TileAddress){zoom, (uint32_t)(wrap_x(position.x) >> shift),
                         (uint32_t)(CLAMP(position.y, 0, WORLD_UNITS - 1) >> shift)};
}

/* A grid's or some points' values: of each channel that the world makes, and last the heights. */
enum { HEIGHTS = CHANNEL_COUNT, PLANE_COUNT };
typedef struct {
    float *planes[PLANE_COUNT];
} Planes;

static Planes sample_planes(const Scene *scene, double spacing, Samples samples, ChannelSet asked) {
    Planes values = {0};
    for (int channel = 0; channel < CHANNEL_COUNT; channel++)
        if (asked & scene->world->height->channels & CHANNEL_BIT(channel))
            values.planes[channel] = samples.channels[channel] =
                test_memory(samples.count, sizeof(float));
    values.planes[HEIGHTS] = test_heights(scene->world, scene->options.seed, spacing, samples);
    return values;
}

static const ChannelSet EVERY_CHANNEL = CHANNEL_BIT(CHANNEL_COUNT) - 1;

static Planes tile_planes(const Scene *scene, TileAddress tile, int size, GridKind kind) {
    Grid grid = grid_of_tile(tile, size, kind);
    return sample_planes(scene, metres_from_units(grid.step_x), samples_on_grid(grid),
                         EVERY_CHANNEL);
}

/* Of the planes that both have. */
static void expect_same_bits(const Scene *scene, const char *property, const Planes *first,
                             size_t in_first, const Planes *second, size_t in_second) {
    for (int plane = 0; plane < PLANE_COUNT; plane++) {
        if (!first->planes[plane] || !second->planes[plane])
            continue;
        float a = first->planes[plane][in_first], b = second->planes[plane][in_second];
        EXPECT(a == b && signbit(a) == signbit(b),
               "%s: %s %.9g is not %.9g at %d/%u/%u, seed %llu of %.700s", property,
               plane == HEIGHTS ? "height" : CHANNELS[plane].name, a, b, scene->tile.zoom,
               scene->tile.x, scene->tile.y, (unsigned long long)scene->options.seed,
               (char *)scene->world->source.data);
    }
}

static void expect_edges_shared(const Scene *scene, TileAddress tile) {
    enum { SIDE = SIZE + 1 };
    uint32_t last = (1u << tile.zoom) - 1;
    Planes here = tile_planes(scene, tile, SIZE, GRID_VERTEX);
    Planes east = tile_planes(scene, (TileAddress){tile.zoom, (tile.x + 1) & last, tile.y}, SIZE,
                              GRID_VERTEX);
    for (size_t i = 0; i < SIDE; i++)
        expect_same_bits(scene, "east edge", &here, i * SIDE + SIZE, &east, i * SIDE);
    if (tile.y == last)
        return;
    Planes south =
        tile_planes(scene, (TileAddress){tile.zoom, tile.x, tile.y + 1}, SIZE, GRID_VERTEX);
    for (size_t i = 0; i < SIDE; i++)
        expect_same_bits(scene, "south edge", &here, (size_t)SIZE * SIDE + i, &south, i);
}

static void expect_children_agree(const Scene *scene) {
    TileAddress tile = scene->tile;
    Planes doubled = tile_planes(scene, tile, 2 * SIZE, GRID_CENTER);
    for (uint32_t quarter = 0; quarter < 4; quarter++) {
        uint32_t east = quarter % 2, south = quarter / 2;
        Planes child =
            tile_planes(scene, (TileAddress){tile.zoom + 1, 2 * tile.x + east, 2 * tile.y + south},
                        SIZE, GRID_CENTER);
        for (uint32_t row = 0; row < SIZE; row++)
            for (uint32_t column = 0; column < SIZE; column++)
                expect_same_bits(scene, "child", &child, row * SIZE + column, &doubled,
                                 (south * SIZE + row) * 2 * SIZE + east * SIZE + column);
    }
}

/* Where a world has drainage, samples far apart at full detail are slow, so fewer are compared. */
static void expect_full_detail_agrees(const Scene *scene) {
    size_t side = scene->world->height->channels & CHANNEL_BIT(CHANNEL_WATER) ? 3 : SIZE / 2 + 1,
           finer = 2 * side - 1;
    Grid tile = grid_of_tile(scene->tile, SIZE, GRID_VERTEX);
    Grid coarse = grid_window(&tile, 0, 0, (int)side, (int)side);
    Grid fine = {tile.origin, tile.step_x / 2, tile.step_y / 2, (int)finer, (int)finer};
    Planes parent = sample_planes(scene, 0, samples_on_grid(coarse), EVERY_CHANNEL);
    Planes child = sample_planes(scene, 0, samples_on_grid(fine), EVERY_CHANNEL);
    for (size_t row = 0; row < side; row++)
        for (size_t column = 0; column < side; column++)
            expect_same_bits(scene, "full detail", &parent, row * side + column, &child,
                             2 * row * finer + 2 * column);
}

static void expect_within_bounds(const Scene *scene, const Planes *values, size_t count) {
    const Node *root = scene->world->height;
    double slack = 1e-5 * MAX(fabs(root->low), fabs(root->high));
    for (size_t i = 0; i < count; i++) {
        float height = values->planes[HEIGHTS][i];
        EXPECT(height >= root->low - slack && height <= root->high + slack,
               "%g is outside [%g, %g] in %.700s", height, root->low, root->high,
               (char *)scene->world->source.data);
    }
}

static void expect_paths_agree(const Scene *scene, Grid window) {
    enum { POINTS = 37, STRIDE = 331 };
    Samples grid = samples_on_grid(window);
    Position points[POINTS];
    for (size_t i = 0; i < POINTS; i++) {
        points[i] = samples_position(&grid, i * STRIDE % grid.count);
        points[i].x += ((int64_t)(i % 3) - 1) * WORLD_UNITS;
    }

    Error error;
    SimdLevel before = simd_level();
    EXPECT_OK(simd_select("scalar", &error), error);
    Planes reference = sample_planes(scene, scene->spacing, grid, EVERY_CHANNEL);
    expect_within_bounds(scene, &reference, grid.count);
    for (SimdLevel level = SIMD_SCALAR; level < SIMD_COUNT; level++) {
        if (!simd_select(simd_name(level), &error))
            continue;
        /* What else is asked for must play no part, so the scalar kernel is asked for less. */
        ChannelSet asked =
            level == SIMD_SCALAR
                ? CHANNEL_BIT((scene->tile.zoom + scene->tile.x) % (CHANNEL_COUNT + 1))
                : EVERY_CHANNEL;
        Planes values =
            sample_planes(scene, scene->spacing, grid, level == SIMD_SCALAR ? 0 : asked);
        for (size_t i = 0; i < grid.count; i++)
            expect_same_bits(scene, simd_name(level), &reference, i, &values, i);
        values = sample_planes(scene, scene->spacing, samples_at_points(points, POINTS), asked);
        for (size_t i = 0; i < POINTS; i++)
            expect_same_bits(scene, "points", &reference, i * STRIDE % grid.count, &values, i);
    }
    EXPECT_OK(simd_select(simd_name(before), &error), error);
}

void expect_one_rule(const World *world, uint64_t seed, TileAddress tile) {
    Scene scene = test_scene(world, (LayerOptions){.seed = seed, .size = SIZE, .buffer = 1}, tile);
    expect_edges_shared(&scene, tile);
    expect_edges_shared(&scene, (TileAddress){tile.zoom, (1u << tile.zoom) - 1, tile.y});
    if (tile.zoom < MAX_ZOOM)
        expect_children_agree(&scene);
    expect_full_detail_agrees(&scene);
    expect_paths_agree(&scene, scene.grid);
    if (!world->recipe.sphere)
        return;
    /* Somewhere between the map's edge and the nearer pole. */
    Grid polar = grid_window(&scene.grid, 0, 0, SIZE / 2, SIZE / 2);
    int64_t height = polar.rows * polar.step_y, room = POLE_UNITS - WORLD_UNITS / 2 - height;
    int64_t past =
        (int64_t)(hash_to_unit(hash_combine(seed, tile.x + (uint64_t)tile.zoom)) * (double)room);
    polar.origin.y = tile.y < (1u << tile.zoom) / 2 ? -past - height : WORLD_UNITS + past;
    expect_paths_agree(&scene, polar);
}
