/* The rivers and lakes of the default world, as features, against its heights. */
#include "support/worlds.h"

enum { SIZE = 256, MOST_TILES = 1024 };

typedef struct {
    Path path; /* a lake's outer ring */
    double flow, level;
    bool is_lake;
} Shape;

typedef struct {
    FeatureSink sink;
    Scene scene;
    Extent extent;
    Shape *shapes;
    size_t count;
} Tile;

enum { MOST_SHAPES = 4000 };

static bool collect(FeatureSink *sink, const Feature *feature, Error *error) {
    (void)error;
    Tile *tile = (Tile *)sink;
    EXPECT(tile->count < MOST_SHAPES && feature->has_heights, "too many features, or no heights");
    size_t count = feature->paths[0].count;
    Vertex *copy =
        memcpy(test_memory(count, sizeof *copy), feature->paths[0].vertices, count * sizeof *copy);
    Shape *shape = &tile->shapes[tile->count++];
    *shape = (Shape){{copy, count}, .is_lake = feature->geometry == GEOMETRY_POLYGON};
    EXPECT(strcmp(feature->properties[0].text, shape->is_lake ? "lake" : "river") == 0 &&
               strcmp(feature->properties[1].name, shape->is_lake ? "level" : "flow") == 0,
           "wrong properties");
    shape->flow = shape->level = feature->properties[1].number;
    return true;
}

/* The tiles of one zoom, each made when first needed. */
typedef struct {
    const World *world;
    int zoom;
    Tile tiles[MOST_TILES];
    size_t count;
} Atlas;

static Atlas *atlas_of(const World *world, int zoom) {
    Atlas *atlas = test_memory(1, sizeof *atlas);
    atlas->world = world;
    atlas->zoom = zoom;
    return atlas;
}

static const Tile *tile_at(Atlas *atlas, Vertex at) {
    TileAddress address = test_tile_at(position_from_metres(at.x, at.y), atlas->zoom);
    for (const Tile *tile = atlas->tiles; tile < atlas->tiles + atlas->count; tile++)
        if (tile->scene.tile.x == address.x && tile->scene.tile.y == address.y)
            return tile;
    EXPECT(atlas->count < MOST_TILES, "too many tiles");
    double side = WORLD_METRES / (1 << atlas->zoom);
    double west = address.x * side - WORLD_METRES / 2, north = WORLD_METRES / 2 - address.y * side;
    Tile *tile = &atlas->tiles[atlas->count++];
    *tile = (Tile){
        {collect},
        test_scene(atlas->world, (LayerOptions){.seed = atlas->world->seed, .size = SIZE}, address),
        {west, north - side, west + side, north},
        test_memory(MOST_SHAPES, sizeof(Shape)),
        0};
    Error error;
    Sampling sampling = scene_sampling(&tile->scene, &error);
    EXPECT_OK(world_features(atlas->world, &sampling, FEATURES_RIVERS, &tile->extent, &tile->sink),
              error);
    return tile;
}

static Vertex near_center(const World *world, double metres, uint64_t *random) {
    return (Vertex){
        metres_from_longitude(world->center[0]) + random_between(random, -metres, metres),
        metres_from_latitude(world->center[1]) + random_between(random, -metres, metres), 0};
}

static float sample_at(const Tile *tile, Vertex at, float *water) {
    Position position = position_from_metres(at.x, at.y);
    Samples samples = samples_at_points(&position, 1);
    samples.channels[CHANNEL_WATER] = water;
    return *test_heights(tile->scene.world, tile->scene.options.seed, tile->scene.spacing, samples);
}

/* The line that carries on from a point, and the index of that point in it. */
static const Shape *line_from(const Tile *tile, Vertex at, size_t *index) {
    for (const Shape *shape = tile->shapes; shape < tile->shapes + tile->count; shape++)
        for (*index = 0; !shape->is_lake && *index + 1 < shape->path.count; ++*index) {
            Vertex vertex = shape->path.vertices[*index];
            if (fabs(vertex.y - at.y) < 1e-3 &&
                fabs(remainder(vertex.x - at.x, WORLD_METRES)) < 1e-3)
                return shape;
        }
    return NULL;
}

static bool is_in_lake(const Tile *tile, Vertex at) {
    bool inside = false;
    for (const Shape *shape = tile->shapes; !inside && shape < tile->shapes + tile->count; shape++)
        for (size_t i = 0; shape->is_lake && i < shape->path.count; i++) {
            Vertex a = shape->path.vertices[i],
                   b = shape->path.vertices[(i + 1) % shape->path.count];
            inside ^= (a.y > at.y) != (b.y > at.y) &&
                      at.x < a.x + (at.y - a.y) / (b.y - a.y) * (b.x - a.x);
        }
    return inside;
}

/* Follows a river to its end, and returns how often it changed tiles. */
static int follow(Atlas *atlas, Vertex at) {
    const Tile *tile = tile_at(atlas, at);
    const Shape *line;
    int crossings = 0;
    double flow = 0;
    for (size_t index; (line = line_from(tile, at, &index));) {
        EXPECT(line->flow >= flow, "the flow shrinks at %.0f, %.0f", at.x, at.y);
        flow = line->flow;
        for (; index < line->path.count; at = line->path.vertices[index++])
            EXPECT(line->path.vertices[index].z <= at.z, "a river climbs at %.0f, %.0f", at.x,
                   at.y);
        crossings += tile != tile_at(atlas, at);
        tile = tile_at(atlas, at);
    }
    float height = test_height_at(atlas->world, atlas->world->seed, at.x, at.y);
    EXPECT((at.z < 0 && height < 0.5) || is_in_lake(tile, at),
           "a river ends at %.0f, %.0f, %g, on ground %g m high, at zoom %d", at.x, at.y, at.z,
           height, atlas->zoom);
    return crossings;
}

TEST(rivers_run_down_across_tiles_to_the_sea_or_a_lake) {
    const World *world = test_builtin("continents");
    static const struct {
        int zoom;
        double metres;
    } AREAS[] = {{3, 1e7}, {6, 8e5}, {9, 6e4}};
    uint64_t random = 1;
    for (size_t i = 0; i < COUNT_OF(AREAS); i++) {
        Atlas *atlas = atlas_of(world, AREAS[i].zoom);
        int crossings = 0;
        for (int sources = 0; sources < 200;) {
            const Tile *tile = tile_at(atlas, near_center(world, AREAS[i].metres, &random));
            const Shape *shape = &tile->shapes[random_next(&random) % MAX(tile->count, 1)];
            if (tile->count && !shape->is_lake) {
                crossings += follow(atlas, shape->path.vertices[0]);
                sources++;
            }
        }
        ck_assert_int_gt(crossings, 30);
    }
}

TEST(rivers_lie_in_the_valleys_and_are_drawn_as_water) {
    const World *world = test_builtin("continents");
    uint64_t random = 2;
    for (int zoom = 3; zoom <= 15; zoom += 2) {
        Atlas *atlas = atlas_of(world, zoom);
        int low = 0, wet = 0, points = 0;
        while (points < 60) {
            const Tile *tile = tile_at(
                atlas,
                near_center(world, WORLD_METRES / (1 << zoom) * 3 / (zoom < 7 ? 2 : 1), &random));
            const Shape *shape = &tile->shapes[random_next(&random) % MAX(tile->count, 1)];
            if (!tile->count || shape->is_lake)
                continue;
            const Vertex *at =
                shape->path.vertices + random_next(&random) % (shape->path.count - 1);
            double east = at[1].x - at->x, north = at[1].y - at->y;
            double scale = 2 * tile->scene.spacing / hypot(east, north);
            float water, bed = sample_at(tile, *at, &water);
            float left =
                sample_at(tile, (Vertex){at->x - north * scale, at->y + east * scale, 0}, NULL);
            float right =
                sample_at(tile, (Vertex){at->x + north * scale, at->y - east * scale, 0}, NULL);
            low += bed <= (left + right) / 2 + 0.01;
            wet += water > 0;
            points++;
        }
        EXPECT(low >= 0.85 * points && wet >= 0.9 * points,
               "of %d points at zoom %d, %d are in a valley and %d wet", points, zoom, low, wet);
    }
}

TEST(rivers_do_not_run_on_over_the_sea) {
    const World *world = test_builtin("continents");
    uint64_t random = 4;
    Atlas *atlas = atlas_of(world, 8);
    for (int i = 0; i < 60; i++)
        tile_at(atlas, near_center(world, 6e5, &random));
    int low = 0, afloat = 0;
    for (const Tile *tile = atlas->tiles; tile < atlas->tiles + atlas->count; tile++)
        for (const Shape *line = tile->shapes; line < tile->shapes + tile->count; line++)
            for (size_t i = 0; !line->is_lake && i < line->path.count; i++) {
                Vertex at = line->path.vertices[i];
                if (at.z > 5 && at.z < 200) {
                    low++;
                    afloat += sample_at(tile, at, NULL) < -5;
                }
            }
    EXPECT(low > 200 && afloat < low / 50, "%d of %d low points are over the sea", afloat, low);
}

/* Such a line is far above the ground at zoom 11, the last before rivers get banks. */
TEST(a_river_in_a_deeper_valley_gets_no_embankment) {
    const World *world = test_builtin("continents");
    uint64_t random = 5;
    Atlas *atlas = atlas_of(world, 11);
    int strays = 0, raised = 0;
    for (size_t seen = 0; strays < 30; tile_at(atlas, near_center(world, 1e5, &random)))
        for (; seen < atlas->count; seen++) {
            const Tile *tile = &atlas->tiles[seen];
            for (const Shape *line = tile->shapes; line < tile->shapes + tile->count; line++) {
                Vertex at = line->path.vertices[line->path.count / 2];
                float ground = sample_at(tile, at, NULL);
                if (line->is_lake || at.z < ground + 50)
                    continue;
                strays++;
                raised += test_height_at(world, world->seed, at.x, at.y) > (ground + at.z) / 2;
            }
        }
    EXPECT(raised <= strays / 10, "%d of %d stand on an embankment", raised, strays);
}

TEST(lakes_are_level_at_the_height_they_state) {
    const World *world = test_builtin("continents");
    uint64_t random = 3;
    for (int zoom = 4; zoom <= 8; zoom += 2) {
        Atlas *atlas = atlas_of(world, zoom);
        int level = 0, points = 0;
        while (points < 100) {
            const Tile *tile = tile_at(atlas, near_center(world, 3e6, &random));
            for (const Shape *lake = tile->shapes; lake < tile->shapes + tile->count; lake++)
                for (int i = 0; lake->is_lake && lake->path.count > 24 && i < 10; i++) {
                    Vertex a = lake->path.vertices[random_next(&random) % lake->path.count];
                    Vertex b = lake->path.vertices[random_next(&random) % lake->path.count];
                    Vertex between = {(a.x + b.x) / 2, (a.y + b.y) / 2, 0};
                    double pixel = tile->scene.spacing;
                    between = (Vertex){(floor(between.x / pixel) + 0.5) * pixel,
                                       (floor(between.y / pixel) + 0.5) * pixel, 0};
                    float water, height = sample_at(tile, between, &water);
                    if (water == 1 && is_in_lake(tile, between)) {
                        level += fabs(height - lake->level) < 0.05;
                        points++;
                    }
                }
        }
        EXPECT(level >= 0.95 * points, "at zoom %d, %d of %d points are level", zoom, level,
               points);
    }
}

TEST(the_lowest_zooms_paint_their_rivers_and_state_their_lakes_levels) {
    const World *world = test_builtin("continents");
    for (int zoom = 0; zoom <= 2; zoom++) {
        const Tile *tile = tile_at(atlas_of(world, zoom), (Vertex){1e6, -1e6, 0});
        int counts[2] = {0}, right[2] = {0};
        for (const Shape *shape = tile->shapes; shape < tile->shapes + tile->count; shape++) {
            /* A coarse pixel is a mean, which takes in the shore too. */
            float water, height = sample_at(tile, shape->path.vertices[0], &water);
            counts[shape->is_lake]++;
            right[shape->is_lake] +=
                shape->is_lake ? shape->level > 0 && fabs(height - shape->level) < 400 : water > 0;
        }
        for (int i = 0; i < 2; i++)
            EXPECT(counts[i] > 0 && right[i] >= 0.9 * counts[i], "%d of %d %s at zoom %d", right[i],
                   counts[i], i ? "lakes" : "rivers", zoom);
    }
}
