/* Channels and features pass up through combining nodes by what shows. */
#include "support/features.h"
#include "support/recipe_author.h"
#include "terrain/node_types.h"

/* An island with rivers and lakes. Its salt keeps it the same wherever it is in a tree. */
#define ISLAND                                                                                     \
    "{'type': 'erosion', 'salt': 3, 'size': 120000, 'cells': 32, 'lakes': 1, 'input': {'type': "   \
    "'add', 'inputs': [-300,"                                                                      \
    "{'type': 'quev', 'centers': [{'height': 1400, 'zoom': 30000}, {'x': 14000, 'height': -700, "  \
    "'zoom': 7000}]}]}}"

/* 0 at the origin, rising by 1 for every metre east, near enough within the extent. */
#define EASTING                                                                                    \
    "{'type': 'add', 'inputs': [-367879, {'type': 'quev', 'centers': [{'x': 367879, 'height': "    \
    "1e6, 'base': 2.718281828, 'exponent': 1, 'zoom': 367879}]}]}"

enum { SEED = 1, SIDE = 256 };
static const Extent EXTENT = {-40000, -40000, 40000, 40000};
static const double SPACING = 80000.0 / SIDE;

static FeatureList rivers_of(const World *world) {
    return test_features(world, SEED, FEATURES_RIVERS, EXTENT, SPACING);
}

static Path vertices_of(const World *world) {
    return test_line_vertices(rivers_of(world), EXTENT);
}

static Samples extent_samples(void) {
    int64_t step = units_from_metres(SPACING);
    Position first = position_from_metres(EXTENT.west + SPACING / 2, EXTENT.north - SPACING / 2);
    return samples_on_grid((Grid){first, step, step, SIDE, SIDE});
}

static float *channel_of(const World *world, Channel channel) {
    Samples samples = extent_samples();
    samples.channels[channel] = test_memory(samples.count, sizeof(float));
    test_heights(world, SEED, SPACING, samples);
    return samples.channels[channel];
}

static double total(const float *values) {
    double sum = 0;
    for (int i = 0; i < SIDE * SIDE; i++)
        sum += values[i];
    return sum;
}

/* In samples. */
static double lake_area(FeatureList list) {
    double area = 0;
    for (const Feature *lake = list.features; lake < list.features + list.count; lake++)
        for (size_t r = 0; lake->geometry == GEOMETRY_POLYGON && r < lake->path_count; r++) {
            const Path *ring = &lake->paths[r];
            double twice = 0;
            for (size_t i = 0; i < ring->count; i++) {
                Vertex a = ring->vertices[i], b = ring->vertices[(i + 1) % ring->count];
                twice += a.x * b.y - b.x * a.y;
            }
            area += (r == 0 ? 1 : -1) * fabs(twice) / 2;
        }
    return area / (SPACING * SPACING);
}

static double level_of_largest_lake(FeatureList list) {
    const Feature *largest = NULL;
    for (const Feature *lake = list.features; lake < list.features + list.count; lake++)
        if (lake->geometry == GEOMETRY_POLYGON &&
            (!largest || lake->paths->count > largest->paths->count))
            largest = lake;
    EXPECT(largest && strcmp(largest->properties[1].name, "level") == 0, "there is no lake");
    return largest->properties[1].number;
}

TEST(what_is_buried_has_no_water_and_no_rivers) {
    const World *island = test_world(ISLAND);
    EXPECT(total(channel_of(island, CHANNEL_WATER)) > 500 && vertices_of(island).count > 200,
           "the island is too dry for these tests");
    const char *const BURIED[] = {
        "{'type': 'blend', 'mask': 1, 'inputs': [" ISLAND ", 500]}",
        "{'type': 'blend', 'mask': 0, 'inputs': [500, " ISLAND "]}",
        "{'type': 'blend', 'mask': " ISLAND ", 'inputs': [0, 500]}",
        "{'type': 'warp', 'x': " ISLAND ", 'y': 0, 'input': 500}",
        "{'type': 'max', 'inputs': [" ISLAND ", 5000]}",
        "{'type': 'min', 'inputs': [-500, " ISLAND "]}",
        "{'type': 'multiply', 'inputs': [" ISLAND ", 0]}",
        "{'type': 'multiply', 'inputs': [-1, " ISLAND "]}",
        "{'type': 'clamp', 'max': -500, 'input': " ISLAND "}",
        "{'type': 'curve', 'points': [[-500, 900], [5000, 0]], 'input': " ISLAND "}",
    };
    for (size_t i = 0; i < COUNT_OF(BURIED); i++) {
        const World *world = test_world(BURIED[i]);
        EXPECT(total(channel_of(world, CHANNEL_WATER)) == 0 &&
                   total(channel_of(world, CHANNEL_DEPTH)) == 0 && rivers_of(world).count == 0,
               "water shows in %.60s", BURIED[i]);
    }
    const World *items = test_recipe(
        "{'format': 1, 'height': 5, 'items': [{'kind': 'a', 'spacing': 99, 'density': " ISLAND
        "}]}");
    ck_assert_uint_eq(rivers_of(items).count, 0);
}

TEST(rivers_lakes_and_depths_follow_what_is_done_to_the_heights) {
    const struct {
        const char *node;
        double gain, bias;
    } CASES[] = {
        {"{'type': 'add', 'inputs': [" ISLAND ", 1000]}", 1, 1000},
        {"{'type': 'multiply', 'inputs': [0.01, " ISLAND "]}", 0.01, 0},
        {"{'type': 'curve', 'points': [[-2000, -3900], [4000, 8100]], 'input': " ISLAND "}", 2,
         100},
        {"{'type': 'blend', 'mask': 0.75, 'inputs': [400, " ISLAND "]}", 0.75, 100},
        {"{'type': 'max', 'inputs': [-900, " ISLAND "]}", 1, 0},
    };
    const World *island = test_world(ISLAND);
    Path before = vertices_of(island);
    double level = level_of_largest_lake(rivers_of(island)),
           depth = total(channel_of(island, CHANNEL_DEPTH));
    EXPECT(depth > 100, "the island has no depths");
    for (size_t c = 0; c < COUNT_OF(CASES); c++) {
        const World *world = test_world(CASES[c].node);
        double gain = CASES[c].gain, bias = CASES[c].bias;
        Path after = vertices_of(world);
        ck_assert_uint_eq(after.count, before.count);
        for (size_t i = 0; i < after.count; i++) {
            Vertex from = before.vertices[i], to = after.vertices[i];
            EXPECT(to.x == from.x && to.y == from.y && fabs(to.z - (gain * from.z + bias)) < 0.01,
                   "%g became %g in %.60s", from.z, to.z, CASES[c].node);
        }
        ck_assert_double_eq_tol(level_of_largest_lake(rivers_of(world)), gain * level + bias, 0.03);
        ck_assert_double_eq_tol(total(channel_of(world, CHANNEL_DEPTH)) / depth, gain,
                                gain * 0.001);
    }
}

TEST(rivers_and_cells_move_with_a_warp) {
    const Extent slid = {EXTENT.west + 7000, EXTENT.south - 3000, EXTENT.east + 7000,
                         EXTENT.north - 3000};
    const char *const INPUTS[] = {[FEATURES_RIVERS] = ISLAND,
                                  [FEATURES_CELLS] = "{'type': 'islands', 'salt': 1, 'cells': 90}"};
    for (FeatureKind kind = 0; kind < COUNT_OF(INPUTS); kind++) {
        FeatureList before = test_features(test_world(INPUTS[kind]), SEED, kind, slid, SPACING);
        const World *world = test_world(
            test_format("{'type': 'warp', 'x': 7000, 'y': -3000, 'input': %s}", INPUTS[kind]));
        FeatureList after = test_features(world, SEED, kind, EXTENT, SPACING);
        EXPECT(after.count == before.count && after.count > 20, "%zu of %zu", after.count,
               before.count);
        for (size_t i = 0; i < after.count; i++) {
            Vertex from = *before.features[i].paths->vertices,
                   to = *after.features[i].paths->vertices;
            EXPECT(hypot(to.x + 7000 - from.x, to.y - 3000 - from.y) < 0.01 && to.z == from.z,
                   "a feature is astray");
        }
    }
}

/* Each vertex reads the input at one of the input's own vertices, by the warp's formula. */
TEST(rivers_bend_with_a_warp_of_noise) {
    const char *east =
        "{'type': 'perlin', 'salt': 1, 'scale': 12000, 'tiling': 22000, 'octaves': 2}";
    const char *north =
        "{'type': 'perlin', 'salt': 2, 'scale': 12000, 'tiling': 22000, 'octaves': 2}";
    const Extent wide = {-60000, -60000, 60000, 60000};
    Path before = test_line_vertices(
        test_features(test_world(ISLAND), SEED, FEATURES_RIVERS, wide, SPACING), wide);
    Path after = vertices_of(test_world(
        test_format("{'type': 'warp', 'x': %s, 'y': %s, 'input': " ISLAND "}", east, north)));
    const float *x = test_values_at(test_world(east), SEED, SPACING, after, CHANNEL_COUNT);
    const float *y = test_values_at(test_world(north), SEED, SPACING, after, CHANNEL_COUNT);
    EXPECT(after.count > vertices_of(test_world(ISLAND)).count * 0.8, "only %zu vertices",
           after.count);
    for (size_t i = 0; i < after.count; i++) {
        Vertex at = after.vertices[i];
        bool found = false;
        for (const Vertex *from = before.vertices; !found && from < before.vertices + before.count;
             from++)
            found = hypot(at.x + x[i] - from->x, at.y + y[i] - from->y) < SPACING / 40 &&
                    from->z == at.z;
        EXPECT(found, "the vertex at %g, %g is not the input's", at.x, at.y);
    }
}

TEST(a_lake_that_is_partly_buried_is_cut) {
    const char *cone =
        "{'type': 'quev', 'centers': [{'x': 16000, 'height': 9000, 'exponent': 20, 'zoom': 3000}]}";
    const World *island = test_world(ISLAND),
                *world =
                    test_world(test_format("{'type': 'max', 'inputs': [" ISLAND ", %s]}", cone));
    double drawn_loss =
        total(channel_of(island, CHANNEL_DEPTH)) - total(channel_of(world, CHANNEL_DEPTH));
    double before = lake_area(rivers_of(island)), after = lake_area(rivers_of(world));
    EXPECT(drawn_loss > 90 && after > before / 5,
           "the cone must cover a part of the lake: %g, %g of %g", drawn_loss, after, before);
    /* At this spacing, a sample in a lake has the full depth of 3 m. */
    ck_assert_double_eq_tol((before - after) / (drawn_loss / 3), 1, 0.1);
    ck_assert_double_eq(level_of_largest_lake(rivers_of(world)),
                        level_of_largest_lake(rivers_of(island)));
}

static const World *west_half_of(const char *node) {
    return test_world(test_format(
        "{'type': 'blend', 'low': -1, 'high': 1, 'mask': " EASTING ", 'inputs': [%s, 0]}", node));
}

TEST(lines_and_cells_end_where_a_blend_turns_to_its_other_input) {
    const World *mask = test_world(EASTING);
    Path all = vertices_of(test_world(ISLAND)), west = vertices_of(west_half_of(ISLAND));
    const float *of_all = test_values_at(mask, SEED, SPACING, all, CHANNEL_COUNT),
                *of_west = test_values_at(mask, SEED, SPACING, west, CHANNEL_COUNT);
    size_t shown = 0;
    for (size_t i = 0; i < all.count; i++)
        shown += of_all[i] <= 0;
    for (size_t i = 0; i < west.count; i++)
        EXPECT(of_west[i] <= 0, "a river at x = %g", west.vertices[i].x);
    EXPECT(west.count <= shown && west.count > shown * 0.95 && shown > 50, "%zu of %zu", west.count,
           shown);

    const char *cells = "{'type': 'islands', 'salt': 1, 'cells': 400, 'size': 60000}";
    const World *world = west_half_of(cells);
    ck_assert_uint_eq(test_features(test_world(cells), SEED, FEATURES_CELLS, EXTENT, SPACING).count,
                      400);
    ck_assert_double_eq_tol(test_features(world, SEED, FEATURES_CELLS, EXTENT, SPACING).count, 200,
                            20);
}

#define COLD_HILL                                                                                  \
    "{'type': 'landscape', 'salt': 1, 'size': 90000, 'cells': 16, 'input': {'type': 'quev', "      \
    "'centers': [{'height': 3000, 'zoom': 20000}]}}"

TEST(the_air_is_not_buried_and_classes_are_not_mixed) {
    const World *hill = test_world(COLD_HILL);
    EXPECT(total(channel_of(hill, CHANNEL_LANDFORM)) > 0, "the hill has no landforms");
    for (int tenths = 3; tenths <= 10; tenths += 7) {
        const World *world = test_world(test_format(
            "{'type': 'blend', 'mask': %g, 'inputs': [" COLD_HILL ", 500]}", tenths / 10.0));
        for (Channel channel = 0; channel < CHANNEL_COUNT; channel++) {
            const float *before = channel_of(hill, channel), *after = channel_of(world, channel);
            bool is_air = channel >= CHANNEL_TEMPERATURE && channel <= CHANNEL_CLIMATE;
            double share = is_air                        ? 1
                           : channel == CHANNEL_LANDFORM ? tenths < 5
                                                         : 1 - tenths / 10.0;
            for (int i = 0; i < SIDE * SIDE; i++)
                EXPECT(fabs(after[i] - share * before[i]) <= 1e-6 * fabsf(before[i]),
                       "%s: %g became %g", CHANNELS[channel].name, before[i], after[i]);
        }
    }
}

TEST(a_channel_that_no_node_makes_has_its_fallback) {
    const World *world = test_world(ISLAND);
    ck_assert_uint_eq(world->height->channels,
                      CHANNEL_BIT(CHANNEL_WATER) | CHANNEL_BIT(CHANNEL_DEPTH));
    ck_assert_double_eq(total(channel_of(world, CHANNEL_RAINFALL)), 800.0 * SIDE * SIDE);
}

/* The share of a world's river vertices that are drawn as water, and whose height is among those of
 * the ground within a sample of them. */
static double share_on_the_ground(const World *world, Path vertices) {
    enum { AROUND = 9 };
    Vertex *around = test_memory(vertices.count * AROUND, sizeof *around);
    for (size_t i = 0; i < vertices.count * AROUND; i++) {
        int east = (int)(i % 3) - 1, north = (int)(i / 3 % 3) - 1;
        Vertex at = vertices.vertices[i / AROUND];
        around[i] = (Vertex){at.x + east * SPACING, at.y + north * SPACING, 0};
    }
    const float *ground = test_values_at(world, SEED, SPACING,
                                         (Path){around, vertices.count * AROUND}, CHANNEL_COUNT);
    const float *water = test_values_at(world, SEED, SPACING, vertices, CHANNEL_WATER);
    double good = 0;
    for (size_t i = 0; i < vertices.count; i++, ground += AROUND) {
        double low = INFINITY, high = -INFINITY, z = vertices.vertices[i].z;
        for (int k = 0; k < AROUND; k++) {
            low = fmin(low, ground[k]);
            high = fmax(high, ground[k]);
        }
        double slack = (high - low) / 2 + 1e-5 * fabs(z) + 0.01;
        good += water[i] > 0 && z >= low - slack && z <= high + slack;
    }
    return good / (double)vertices.count;
}

static bool takes_an_input(const NodeType *type) {
    for (const Key *key = type->keys; key->name; key++)
        if (strncmp(key->name, "input", 5) == 0)
            return true;
    return false;
}

TEST(rivers_lie_on_the_ground_of_random_recipes) {
    const World *island = test_world(ISLAND);
    double alone = share_on_the_ground(island, vertices_of(island));
    EXPECT(alone > 0.8, "only %g of the island's own rivers are on the ground", alone);
    for (size_t t = 0; t < NODE_TYPE_COUNT; t++) {
        const char *type = NODE_TYPES[t]->name;
        Author author = {.random = hash_text(type), .size = 20000, .input = ISLAND};
        /* The input of amplify must be a grid, which has no rivers. */
        if (!takes_an_input(NODE_TYPES[t]) || !author_knows(type) || strcmp(type, "amplify") == 0)
            continue;
        for (int tried = 0, seen = 0; seen < 4; tried++) {
            EXPECT(tried < 60, "%s buries every river", type);
            World *world = author_write(&author, type);
            Path vertices = vertices_of(world);
            double share = vertices.count >= 40 ? share_on_the_ground(world, vertices) : NAN;
            EXPECT(!(share < alone - 0.15), "%g of %zu vertices, and %g alone, in %.1500s", share,
                   vertices.count, alone, (char *)world->source.data);
            seen += !isnan(share);
            world_release(world);
        }
    }
}
