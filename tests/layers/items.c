#include "layers/items.h"
#include "base/mercator.h"
#include "ground/surface.h"
#include "support/plane.h"

typedef struct {
    uint64_t id;
    Vertex at;
    const char *kind;
    double rotation, scale;
} Item;

typedef struct {
    FeatureSink sink;
    Item *all;
    size_t count;
} Items;

static bool collect(FeatureSink *sink, const Feature *feature, Error *error) {
    (void)error;
    Items *items = (Items *)sink;
    const Property *properties = feature->properties;
    items->all[items->count++] =
        (Item){feature->id, feature->paths[0].vertices[0], properties[0].text, properties[2].number,
               properties[3].number};
    return true;
}

static Items no_items(void) {
    return (Items){{collect}, test_memory(MAX_TILE_ITEMS, sizeof(Item)), 0};
}

static int by_id(const void *a, const void *b) {
    uint64_t first = ((const Item *)a)->id, second = ((const Item *)b)->id;
    return (first > second) - (first < second);
}

static void add_tile(Items *items, const World *world, GridKind grid, TileAddress tile) {
    Error error;
    Scene scene =
        test_scene(world, (LayerOptions){.seed = world->seed, .size = 32, .grid = grid}, tile);
    EXPECT_OK(item_features(&scene, &items->sink, &error), error);
    qsort(items->all, items->count, sizeof(Item), by_id);
}

static Items items_of(const World *world, GridKind grid, TileAddress tile) {
    Items items = no_items();
    add_tile(&items, world, grid, tile);
    return items;
}

static World *world_with(const char *rules) {
    return test_recipe(test_format(
        "{'format': 1, 'height': {'type': 'perlin', 'tiling': 3000}, 'items': [%s]}", rules));
}

TEST(a_tile_is_the_union_of_its_children) {
    const World *world = world_with("{'kind': 'a', 'spacing': 40}, {'kind': 'b', 'spacing': 90, "
                                    "'density': 0.5, 'scale': [1, 2]}");
    static const TileAddress TILES[] = {{14, 8191, 8192}, {15, 0, 0}, {16, 65535, 65535}};
    for (const TileAddress *tile = TILES; tile < TILES + COUNT_OF(TILES); tile++) {
        Items parent = items_of(world, GRID_CENTER, *tile), children = no_items();
        for (uint32_t i = 0; i < 4; i++)
            add_tile(&children, world, GRID_CENTER,
                     (TileAddress){tile->zoom + 1, 2 * tile->x + i % 2, 2 * tile->y + i / 2});
        ck_assert_uint_gt(parent.count, 100);
        ck_assert_uint_eq(parent.count, children.count);
        ck_assert_mem_eq(parent.all, children.all, parent.count * sizeof(Item));
        for (size_t i = 1; i < parent.count; i++)
            EXPECT(parent.all[i].id != parent.all[i - 1].id, "an id is used twice");
    }
    ck_assert_uint_eq(items_of(world, GRID_CENTER, (TileAddress){13, 1, 1}).count, 0);
}

TEST(items_stand_on_the_bilinear_ground_within_their_rule) {
    const World *world = world_with(
        "{'kind': 'a', 'spacing': 60, 'height': [450, 560], 'slope': [3, 20], 'scale': [2, 3]}");
    for (GridKind grid = GRID_CENTER; grid <= GRID_VERTEX; grid++) {
        Items items = items_of(world, grid, (TileAddress){14, 100, 9000});
        Surface surface = {world, world->seed, SURFACE_BILINEAR,
                           .step = vertex_step(14, grid == GRID_VERTEX ? 32 : 1024)};
        ck_assert_uint_gt(items.count, 50);
        for (const Item *item = items.all; item < items.all + items.count; item++) {
            Ground ground;
            Position position = surface_position(item->at.x, item->at.y);
            ck_assert(surface_ground(&surface, &position, 1, &ground, &(Error){0}));
            EXPECT(item->at.z == ground.height, "%g is not %g", item->at.z, ground.height);
            EXPECT(grid == GRID_VERTEX ||
                       (ground.height >= 450 && ground.height <= 560 &&
                        ground_slope(&ground) >= 3 && ground_slope(&ground) <= 20),
                   "outside the rule");
            EXPECT(item->scale >= 2 && item->scale <= 3 && item->rotation >= 0 &&
                       item->rotation < 360,
                   "out of range");
            for (const Item *other = items.all; other < item; other++)
                EXPECT(hypot(other->at.x - item->at.x, other->at.y - item->at.y) > 29.9,
                       "too close");
        }
    }
}

TEST(density_is_the_chance_of_a_place) {
    TileAddress tile = {14, 5, 5};
    double all =
        (double)items_of(world_with("{'kind': 'a', 'spacing': 25}"), GRID_CENTER, tile).count;
    double some = (double)items_of(world_with("{'kind': 'a', 'spacing': 25, 'density': 0.3}"),
                                   GRID_CENTER, tile)
                      .count;
    ck_assert_double_eq_tol(some / all, 0.3, 0.02);
}

/* The ground rises to the east from a coast at x = 0, and a lake lies beyond x = 1000. */
TEST(nothing_stands_in_the_sea_or_a_lake) {
    const World *world = test_lay_plane(world_with("{'kind': 'a', 'spacing': 30}"), 0.1, 0, 1000);
    ck_assert_uint_eq(items_of(world, GRID_CENTER, (TileAddress){14, 8191, 8192}).count, 0);
    Items items = items_of(world, GRID_CENTER, (TileAddress){14, 8192, 8192});
    ck_assert_uint_gt(items.count, 1000);
    for (size_t i = 0; i < items.count; i++)
        EXPECT(items.all[i].at.x <= 1000, "an item is at x = %g", items.all[i].at.x);
}

TEST(every_built_in_world_has_trees_and_rocks_on_land) {
    const char *name;
    for (size_t w = 0; (name = test_builtin_name(w)); w++) {
        const World *world = test_builtin(name);
        size_t trees = 0, rocks = 0;
        uint64_t random = 6;
        for (int tries = 0; tries < 3000 && !(trees && rocks); tries++) {
            /* A world that opens on the whole globe may have its land anywhere. */
            double reach = world->center[2] < 4 ? 8e6 : 20 * tries;
            double x =
                metres_from_longitude(world->center[0]) + reach * random_between(&random, -1, 1);
            double y =
                metres_from_latitude(world->center[1]) + reach * random_between(&random, -1, 1);
            if (test_height_at(world, world->seed, x, y) <= 0)
                continue;
            Items items =
                items_of(world, GRID_CENTER, test_tile_at(position_from_metres(x, y), 16));
            for (size_t i = 0; i < items.count; i++) {
                EXPECT(items.all[i].at.z > 0, "%s has an item in the sea", name);
                trees += strcmp(items.all[i].kind, "tree") == 0;
                rocks += strcmp(items.all[i].kind, "rock") == 0;
            }
        }
        EXPECT(trees && rocks, "%s has %zu trees and %zu rocks", name, trees, rocks);
    }
}

TEST(a_rule_too_dense_for_its_zoom_is_refused) {
    Error error;
    const char *recipe =
        test_json("{'format': 1, 'height': 1, 'items': [{'kind': 'a', 'spacing': 2}]}");
    ck_assert_ptr_null(world_parse(recipe, strlen(recipe), NULL, &error));
    EXPECT_CONTAINS(error.message, "$.items[0].min_zoom");
    EXPECT_CONTAINS(error.message, "use 16 or more");
}

TEST(a_rule_that_could_place_nothing_is_refused) {
    static const char *const CASES[][2] = {
        {"'temperature': [0, 9]", "needs a world with a climate"},
        {"'cover': {}", "would place nothing"},
        {"'cover': {'forrest': 1}", "forest"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Error error;
        const char *recipe = test_json(
            test_format("{'format': 1, 'height': 1, 'items': [{'kind': 'a', 'spacing': 20, %s}]}",
                        CASES[i][0]));
        ck_assert_ptr_null(world_parse(recipe, strlen(recipe), NULL, &error));
        EXPECT_CONTAINS(error.message, CASES[i][1]);
    }
}
