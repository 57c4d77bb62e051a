/* The rivers and lakes of `planet`, as features, against its heights. */
#include "support/features.h"
#include "support/planet.h"
#include "terrain/sphere.h"

static bool is_within(Extent extent, Vertex at) {
    return at.x > extent.west && at.x < extent.east && at.y > extent.south && at.y < extent.north;
}

static FeatureList waters_of(const World *world, uint64_t seed, Grid grid) {
    return test_features(world, seed, FEATURES_RIVERS, extent_of_grid(grid),
                         metres_from_units(grid.step_x));
}

/* The vertex nearest to a place, of a line or else of a lake. */
static const Feature *nearest_feature(FeatureList list, Geometry geometry, Position *place) {
    const Feature *nearest = NULL;
    double least = INFINITY, x = metres_east(place->x), y = metres_north(place->y);
    for (const Feature *feature = list.features; feature < list.features + list.count; feature++)
        for (size_t i = 0; feature->geometry == geometry && i < feature->paths[0].count; i++) {
            Vertex at = feature->paths[0].vertices[i];
            if (hypot(at.x - x, at.y - y) < least && at.z > 1) {
                least = hypot(at.x - x, at.y - y);
                *place = position_from_metres(at.x, at.y);
                nearest = feature;
            }
        }
    return nearest;
}

/* A point every ground metre along a line. */
static Path every_metre(Path line, size_t most) {
    Vertex *points = test_memory(most, sizeof *points);
    size_t count = 0;
    double step = 1 / sphere_ground_scale(position_from_metres(0, line.vertices[0].y).y), along = 0;
    for (const Vertex *a = line.vertices, *b = a + 1; b < line.vertices + line.count; a++, b++) {
        double length = hypot(b->x - a->x, b->y - a->y);
        for (; along < length && count < most; along += step) {
            double t = along / length;
            points[count++] = (Vertex){a->x + (b->x - a->x) * t, a->y + (b->y - a->y) * t,
                                       a->z + (b->z - a->z) * t};
        }
        along -= length;
    }
    return (Path){points, count};
}

TEST(at_one_metre_a_river_falls_and_has_a_bed) {
    enum { RIVERS = 200 / TEST_STRIDE, SEEDS = 2 };
    const World *world = test_builtin("planet");
    uint64_t random = 1;
    size_t metres = 0;
    for (int rivers = 0; rivers < RIVERS;) {
        uint64_t seed = 1 + (uint64_t)rivers * SEEDS / RIVERS;
        Position place = planet_place(world, seed, 20, 6000, &random);
        /* Coarser maps show only larger rivers. */
        double spacing = rivers % 3 == 0 ? 600 : rivers % 3 == 1 ? 150 : 40;
        if (!nearest_feature(waters_of(world, seed, ground_grid(place, spacing, 64)), GEOMETRY_LINE,
                             &place))
            continue;
        Grid close = ground_grid(place, 1, 128);
        const Feature *river =
            nearest_feature(waters_of(world, seed, close), GEOMETRY_LINE, &place);
        EXPECT(river, "the river at %.0f, %.0f of seed %d is gone at 1 m", metres_east(place.x),
               metres_north(place.y), (int)seed);
        Path line = every_metre(river->paths[0], 200);
        double world_spacing = metres_from_units(close.step_x);
        const float *surface = test_values_at(world, seed, world_spacing, line, CHANNEL_COUNT);
        const float *depth = test_values_at(world, seed, world_spacing, line, CHANNEL_DEPTH);
        float lowest = INFINITY, climb = 0;
        for (size_t i = 0; i < line.count && line.vertices[i].z > 0.1; i++, metres++) {
            Vertex at = line.vertices[i];
            /* Its line runs on into the middle of a larger river, whose surface is its own. */
            if (fabs(surface[i] - at.z) > 0.3 && depth[i] > 1)
                break;
            climb = MAX(climb, surface[i] - lowest);
            EXPECT(climb <= 0.01 && depth[i] > 0,
                   "at %.1f, %.1f of seed %d a river has climbed %g m and is %g m deep", at.x, at.y,
                   (int)seed, climb, depth[i]);
            lowest = MIN(lowest, surface[i]);
        }
        rivers++;
    }
    ck_assert_uint_gt(metres, 50 * RIVERS);
}

/* A tributary that hangs above a trough must fall down its side, and not cross it on a dyke. */
TEST(rivers_do_not_run_on_embankments) {
    enum { SIDE = 192, ASIDE = 3 };
    const World *world = test_recipe(
        "{'format': 1, 'geometry': 'sphere', 'climate': {'wetness': 3}, 'height': {'type': "
        "'landscape', 'only': 'glacial', 'input': {'type': 'tectonics'}}}");
    uint64_t random = 4;
    size_t points = 0, perched = 0;
    for (int map = 0; map < 24; map++) {
        const Grid grid = ground_grid(planet_place(world, 1, 1200, 6000, &random), 60, SIDE);
        const float *heights = ground_heights(world, 1, grid);
        const Extent extent = extent_of_grid(grid);
        const double step = metres_from_units(grid.step_x);
        const Path line = test_line_vertices(waters_of(world, 1, grid), extent);
        for (const Vertex *at = line.vertices; at < line.vertices + line.count; at++) {
            const int x = (int)((at->x - extent.west) / step),
                      y = (int)((extent.north - at->y) / step);
            if (MIN(x, y) < ASIDE || MAX(x, y) >= SIDE - ASIDE)
                continue;
            const float *under = heights + y * SIDE + x;
            const int across[] = {ASIDE, ASIDE * SIDE, ASIDE * (SIDE + 1), ASIDE * (SIDE - 1)};
            bool above_both = false;
            for (size_t i = 0; i < COUNT_OF(across); i++)
                above_both |= at->z > MAX(under[across[i]], under[-across[i]]) + 20;
            perched += above_both;
            points++;
        }
    }
    ck_assert_uint_gt(points, 1000);
    ck_assert_uint_le(perched, points / 200);
}

static double side_of(Vertex a, Vertex b, Vertex point) {
    return (b.x - a.x) * (point.y - a.y) - (b.y - a.y) * (point.x - a.x);
}

static bool segments_cross(const Vertex *a, const Vertex *b) {
    return side_of(a[0], a[1], b[0]) * side_of(a[0], a[1], b[1]) < 0 &&
           side_of(b[0], b[1], a[0]) * side_of(b[0], b[1], a[1]) < 0;
}

static bool is_in_lake(FeatureList list, Vertex at) {
    bool inside = false;
    for (const Feature *lake = list.features; !inside && lake < list.features + list.count; lake++)
        for (size_t i = 0; lake->geometry == GEOMETRY_POLYGON && i < lake->paths[0].count; i++) {
            Vertex a = lake->paths[0].vertices[i],
                   b = lake->paths[0].vertices[(i + 1) % lake->paths[0].count];
            inside ^= (a.y > at.y) != (b.y > at.y) &&
                      at.x < a.x + (at.y - a.y) / (b.y - a.y) * (b.x - a.x);
        }
    return inside;
}

/* Every segment of every line, as a pointer to its first vertex. */
static size_t list_segments(FeatureList list, const Vertex ***segments) {
    size_t count = 0;
    for (size_t i = 0; i < list.count; i++)
        count += list.features[i].paths[0].count;
    *segments = test_memory(count + 1, sizeof(const Vertex *));
    count = 0;
    for (const Feature *line = list.features; line < list.features + list.count; line++)
        for (size_t i = 0; line->geometry == GEOMETRY_LINE && i + 1 < line->paths[0].count; i++)
            (*segments)[count++] = &line->paths[0].vertices[i];
    return count;
}

/* Rivers end in the middle of a closed basin, where the ground round about is all higher. */
static bool is_in_closed_basin(const World *world, Vertex at) {
    enum { SIDE = 64 };
    const float *heights =
        ground_heights(world, 1, ground_grid(position_from_metres(at.x, at.y), 1000, SIDE));
    float lowest = INFINITY;
    for (int i = 0; i < SIDE * SIDE; i++)
        lowest = MIN(lowest, heights[i]);
    return lowest > at.z - 15;
}

static bool is_end(const World *world, FeatureList list, Grid grid, Vertex at) {
    return at.z <= 0 || !is_within(extent_of_grid(grid), at) || is_in_lake(list, at) ||
           *test_values_at(world, 1, metres_from_units(grid.step_x), (Path){&at, 1},
                           CHANNEL_DEPTH) > 1 ||
           is_in_closed_basin(world, at);
}

TEST(lines_fall_and_join_up_and_never_cross) {
    const World *world = test_builtin("planet");
    uint64_t random = 2;
    size_t total = 0, crossings = 0;
    for (int map = 0; map < 45; map++) {
        Grid grid = ground_grid(planet_place(world, 1, 20, 6000, &random), map % 3 ? 35 : 400, 256);
        FeatureList list = waters_of(world, 1, grid);
        const Vertex **segments;
        size_t count = list_segments(list, &segments);
        for (size_t i = 0; i < count; i++) {
            const Vertex *here = segments[i];
            EXPECT(here[1].z <= here[0].z, "a line climbs at %.0f, %.0f", here->x, here->y);
            bool goes_on = false;
            for (size_t j = 0; j < count; j++) {
                goes_on |= segments[j]->x == here[1].x && segments[j]->y == here[1].y;
                crossings += j < i && segments_cross(here, segments[j]);
            }
            EXPECT(goes_on || is_end(world, list, grid, here[1]), "a river ends at %.0f, %.0f",
                   here[1].x, here[1].y);
        }
        total += count;
    }
    ck_assert_uint_gt(total, 5000);
    ck_assert_uint_eq(crossings, 0);
}

/* The samples of sea that a boat could reach from a place, on a map of 500 m a sample. */
static int sea_within_reach(const World *world, Vertex from) {
    enum { SIDE = 192 };
    const Grid grid = ground_grid(position_from_metres(from.x, from.y), 500, SIDE);
    Samples samples = samples_on_grid(grid);
    float *water = samples.channels[CHANNEL_WATER] = test_memory(samples.count, sizeof(float));
    const float *heights = test_heights(world, 1, metres_from_units(grid.step_x), samples);
    bool *is_seen = test_memory(samples.count, sizeof *is_seen);
    int *queue = test_memory(samples.count + 1, sizeof *queue), count = 1, sea = 0;
    queue[0] = SIDE / 2 * (SIDE + 1);
    for (int next = 0; next < count; next++)
        for (int way = 0; way < 9; way++) {
            const int x = queue[next] % SIDE + way % 3 - 1, y = queue[next] / SIDE + way / 3 - 1,
                      at = y * SIDE + x;
            if (MIN(x, y) < 0 || MAX(x, y) >= SIDE || is_seen[at] ||
                (heights[at] > 0 && water[at] < 0.2f))
                continue;
            is_seen[at] = true;
            queue[count++] = at;
            sea += heights[at] <= 0;
        }
    return sea;
}

/* Finds where a river of 500 m3/s or more comes down to the sea's level, on a map round a place. */
static bool find_mouth(const World *world, double spacing, Vertex *place) {
    const FeatureList list =
        waters_of(world, 1, ground_grid(position_from_metres(place->x, place->y), spacing, 128));
    for (const Feature *line = list.features; line < list.features + list.count; line++) {
        *place = line->paths[0].vertices[line->paths[0].count - 1];
        if (line->geometry == GEOMETRY_LINE && place->z <= 0 && line->properties[1].number >= 500)
            return true;
    }
    return false;
}

TEST(large_rivers_reach_the_open_sea) {
    enum { MOUTHS = 30 / TEST_STRIDE };
    const World *world = test_builtin("planet");
    uint64_t random = 5;
    int mouths = 0, closed = 0;
    for (int maps = 0; mouths < MOUTHS; maps++) {
        ck_assert_int_lt(maps, 400);
        const Position coast = planet_place(world, 1, 1, 100, &random);
        Vertex place = {metres_east(coast.x), metres_north(coast.y), 0};
        if (!find_mouth(world, 3000, &place) || !find_mouth(world, 500, &place))
            continue;
        closed += sea_within_reach(world, place) < 1000;
        mouths++;
    }
    /* A few end in a lagoon. */
    ck_assert_int_le(closed, MOUTHS / 5);
}

TEST(a_lake_is_level_and_has_a_bed) {
    enum { SIDE = 96 };
    const World *world = test_builtin("planet");
    uint64_t random = 3;
    int lakes = 0;
    for (int tries = 0; lakes < 12; tries++) {
        ck_assert_int_lt(tries, 400);
        Position place = planet_place(world, 1, 50, 6000, &random);
        if (!nearest_feature(waters_of(world, 1, ground_grid(place, 300, 128)), GEOMETRY_POLYGON,
                             &place))
            continue;
        Grid grid = ground_grid(place, 15, SIDE);
        FeatureList list = waters_of(world, 1, grid);
        const Feature *lake = nearest_feature(list, GEOMETRY_POLYGON, &place);
        if (!lake)
            continue;
        Samples samples = samples_on_grid(grid);
        const float *depth = samples.channels[CHANNEL_DEPTH] =
            test_memory(samples.count, sizeof(float));
        const float *heights = test_heights(world, 1, metres_from_units(grid.step_x), samples);
        int inside = 0, level = 0;
        for (size_t i = 0; i < samples.count; i++) {
            Position at = samples_position(&samples, i);
            if (!is_in_lake((FeatureList){(Feature *)lake, 1},
                            (Vertex){metres_east(at.x), metres_north(at.y), 0}) ||
                depth[i] < 1)
                continue;
            inside++;
            level += fabs(heights[i] - lake->properties[1].number) < 0.02;
        }
        EXPECT(level >= 0.9 * inside, "%d of %d samples are at the level of the lake by %.0f, %.0f",
               level, inside, metres_east(place.x), metres_north(place.y));
        lakes += inside > 100;
    }
}
