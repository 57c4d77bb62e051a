/* The planet has every landform, and at the place that is found for each, the heights have the
 * shape that defines it. Nothing here uses the judges that chose the places. */
#include "support/terrain_patch.h"
#include "terrain/places/landmarks.h"
#include "terrain/sphere.h"

typedef struct {
    const World *world;
    uint64_t seed;
    const Landmark *landmark;
} Example;

/* Bearings are tried every 10 degrees. */
enum { BEARINGS = 36 };

static double bearing_of(int turn) {
    return turn * 2 * M_PI / BEARINGS;
}

static TerrainPatch patch_of(const Example *example, double spacing, int reach) {
    return terrain_patch(example->world, example->seed, example->landmark->position, spacing,
                         reach);
}

static void expect_between(const Example *example, const char *measure, double value, double least,
                           double most) {
    const Landmark *at = example->landmark;
    EXPECT(value >= least && value <= most, "seed %d, %s at %.5f,%.5f: %s is %g, not %g to %g",
           (int)example->seed, LANDFORM_NAMES[at->landform - 1],
           sphere_longitude(at->position.x) * 180 / M_PI,
           sphere_latitude(at->position.y) * 180 / M_PI, measure, value, least, most);
}

static double middle_of(const TerrainPatch *patch) {
    return patch->heights[patch_index(patch, 0, 0)];
}

typedef struct {
    double least, mean, most;
} Spread;

/* How far a ring lies below the middle. */
static Spread falls_at(const TerrainPatch *patch, double radius) {
    Spread falls = {INFINITY, 0, -INFINITY};
    for (int turn = 0; turn < BEARINGS; turn++) {
        double fall = middle_of(patch) - patch_height_towards(patch, bearing_of(turn), radius);
        falls =
            (Spread){fmin(falls.least, fall), falls.mean + fall / BEARINGS, fmax(falls.most, fall)};
    }
    return falls;
}

/* The greatest height within a distance on a bearing. */
static double top_towards(const TerrainPatch *patch, double bearing, double metres) {
    double top = -INFINITY;
    for (int step = 0; step * patch->spacing <= metres; step++)
        top = fmax(top, patch_height_towards(patch, bearing, step * patch->spacing));
    return top;
}

static double lower_wall(const TerrainPatch *patch, double bearing, double metres) {
    return fmin(top_towards(patch, bearing, metres), top_towards(patch, bearing + M_PI, metres));
}

/* The bearing across a valley: that on which its lower wall is highest. */
static double bearing_across(const TerrainPatch *patch, double metres) {
    double across = 0;
    for (int turn = 1; turn < BEARINGS / 2; turn++)
        if (lower_wall(patch, bearing_of(turn), metres) > lower_wall(patch, across, metres))
            across = bearing_of(turn);
    return across;
}

/* Metres from wall to wall, at a height that both reach. */
static double width_at(const TerrainPatch *patch, double across, double height) {
    int steps = 0;
    for (int side = 0; side < 2; side++)
        for (int step = 0;
             patch_height_towards(patch, across + side * M_PI, step * patch->spacing) < height;
             step++)
            steps++;
    return (steps - 1) * patch->spacing;
}

static void expect_alpine(const Example *example) {
    TerrainPatch patch = patch_of(example, 30, 70);
    expect_between(example, "the share sloping 20-55 degrees", patch_share_sloping(&patch, 20, 55),
                   0.5, 1);
    expect_between(example, "the fall in 2 km", falls_at(&patch, 2000).mean, 250, 2000);
    /* A sharp peak is steep right up to its top. */
    expect_between(example, "the gradient of the top 120 m", falls_at(&patch, 120).mean / 120, 0.18,
                   1.5);
}

/* At a tenth of its depth, a V has a fifth of the width that it has at half, and a parabola 0.45.
 */
static void expect_glacial(const Example *example) {
    TerrainPatch patch = patch_of(example, 30, 75);
    double across = bearing_across(&patch, 2200), floor = middle_of(&patch);
    double depth = lower_wall(&patch, across, 2200) - floor;
    expect_between(example, "the depth", depth, 250, 4000);
    /* A spur may stand in the way on one bearing. A V has the same share on them all. */
    double share = 0;
    for (int turn = 0; turn < BEARINGS / 2; turn++)
        if (lower_wall(&patch, bearing_of(turn), 2200) > floor + 0.7 * depth)
            share = fmax(share, width_at(&patch, bearing_of(turn), floor + depth / 10) /
                                    width_at(&patch, bearing_of(turn), floor + depth / 2));
    expect_between(example, "the floor's share of the width", share, 0.33, 1);
}

static void expect_fjord(const Example *example) {
    TerrainPatch patch = patch_of(example, 80, 65);
    double across = bearing_across(&patch, 4000), longest = 0;
    expect_between(example, "the floor", middle_of(&patch), -1500, -20);
    expect_between(example, "the lower wall", lower_wall(&patch, across, 4000), 300, 4000);
    for (int turn = 0; turn < BEARINGS; turn++)
        for (int metres = 0; metres <= 5000 && top_towards(&patch, bearing_of(turn), metres) < 0;
             metres += 250)
            longest = fmax(longest, metres);
    expect_between(example, "the longest reach of water", longest, 2000, 5000);
}

/* At a third of the way out, a cone has made a third of its fall, and a paraboloid a ninth. */
static void expect_hills(const Example *example) {
    TerrainPatch patch = patch_of(example, 8, 70);
    double near = falls_at(&patch, 70).mean, far = falls_at(&patch, 210).mean;
    expect_between(example, "the fall in 210 m", far, 6, 120);
    expect_between(example, "the near fall's share", near / far, 0, 0.29);
    expect_between(example, "the share sloping over 35 degrees",
                   patch_share_sloping(&patch, 35, 90), 0, 0.33);
}

/* The mean square of the differences between heights half the ridges' spacing apart, on a bearing.
 */
static double variogram(const TerrainPatch *patch, double bearing, double lag) {
    const int offset = patch_index_towards(patch, bearing, lag) - patch_index(patch, 0, 0);
    const int reach = patch->reach / 2;
    double sum = 0;
    for (int south = -reach; south <= reach; south++)
        for (int east = -reach; east <= reach; east++) {
            const float *at = patch->heights + patch_index(patch, east, south);
            sum += pow(at[offset] + at[-offset] - 2 * at[0], 2);
        }
    return sum;
}

static void expect_folds(const Example *example) {
    const double size = 7500;
    TerrainPatch patch = patch_of(example, size / 24, 48);
    double best = 0;
    for (int turn = 0; turn < BEARINGS / 2; turn++)
        best = fmax(best, variogram(&patch, bearing_of(turn), size / 2) /
                              variogram(&patch, bearing_of(turn) + M_PI / 2, size / 2));
    expect_between(example, "the waviness across over that along", best, 1.6, INFINITY);
    expect_between(example, "the ridge's height", falls_at(&patch, size / 2).most, 120, 2000);
}

static void expect_canyon(const Example *example) {
    TerrainPatch patch = patch_of(example, 40, 85);
    double floor = middle_of(&patch);
    double depth = lower_wall(&patch, bearing_across(&patch, 3300), 3300) - floor;
    int high = 0, level = 0, steep = 0;
    FOR_EACH_INNER_SAMPLE (&patch, index) {
        double slope = patch_slope_degrees(&patch, index);
        bool is_high = patch.heights[index] > floor + 0.7 * depth;
        high += is_high;
        level += is_high && slope < 6;
        steep += !is_high && slope > 30;
    }
    expect_between(example, "the depth", depth, 120, 3000);
    expect_between(example, "the level share of the rim", (double)level / high, 0.2, 1);
    expect_between(example, "the square km of steep wall", steep * 0.04 * 0.04, 0.5, 50);
}

/* Slopes are parted by whether they face with the wind, which blows down the steepest ones. */
static void expect_dunes(const Example *example) {
    TerrainPatch patch = patch_of(example, 3, 100);
    double wind[2] = {0}, gradient[2], lee = 0, windward = 0;
    FOR_EACH_INNER_SAMPLE (&patch, index) {
        patch_gradient(&patch, index, gradient);
        for (int axis = 0; axis < 2; axis++)
            wind[axis] -= gradient[axis] * pow(hypot(gradient[0], gradient[1]), 4);
    }
    int faces = 0, backs = 0, lees = 0;
    FOR_EACH_INNER_SAMPLE (&patch, index) {
        patch_gradient(&patch, index, gradient);
        double slope = patch_slope_degrees(&patch, index);
        bool is_lee = gradient[0] * wind[0] + gradient[1] * wind[1] < 0;
        lees += is_lee;
        faces += is_lee && slope > 25;
        lee += is_lee && slope > 25 ? slope : 0;
        backs += !is_lee;
        windward += is_lee ? 0 : slope;
    }
    expect_between(example, "the slip faces' share of the lee", (double)faces / lees, 0.2, 1);
    expect_between(example, "the slip faces' slope", lee / faces, 27, 38);
    expect_between(example, "the windward slope", windward / backs, 6, 22);
}

static void expect_volcano(const Example *example) {
    TerrainPatch patch = patch_of(example, 100, 72);
    Spread inner = falls_at(&patch, 2500), outer = falls_at(&patch, 7000);
    expect_between(example, "the least fall in 7 km", outer.least, 600, 6000);
    expect_between(example, "the least fall over the most", outer.least / outer.most, 0.5, 1);
    expect_between(example, "the inner fall's share", inner.mean / outer.mean, 0.2, 0.85);
}

static void expect_floodplain(const Example *example) {
    TerrainPatch patch = patch_of(example, 25, 70);
    int water = 0;
    double level = INFINITY;
    FOR_EACH_INNER_SAMPLE (&patch, index) {
        water += patch.depths[index] > 1;
        level = patch.depths[index] > 1 ? fmin(level, patch.heights[index]) : level;
    }
    expect_between(example, "the share sloping under 2 degrees", patch_share_sloping(&patch, 0, 2),
                   0.6, 1);
    expect_between(example, "the hectares of river", water * 0.0625, 5, 800);
    expect_between(example, "the height above the river", middle_of(&patch) - level, 0, 25);
}

/* Marks the deep water that is joined to a sample. */
static void flood(const TerrainPatch *patch, int start, bool *joined) {
    const int side = patch_side(patch);
    int *queue = test_memory((size_t)side * (size_t)side, sizeof *queue), count = 1;
    joined[queue[0] = start] = true;
    for (int next = 0; next < count; next++)
        for (int way = 0; way < 9; way++) {
            int x = queue[next] % side + way % 3 - 1, y = queue[next] / side + way / 3 - 1;
            if (x >= 0 && y >= 0 && x < side && y < side && !joined[y * side + x] &&
                (patch->depths[y * side + x] > 1 || patch->heights[y * side + x] <= 0))
                joined[queue[count++] = y * side + x] = true;
        }
}

/* The channels that cross a ring no higher than the middle. */
static int channels_down(const TerrainPatch *patch, const bool *joined, double radius) {
    enum { STEPS = 1440 };
    int down = 0;
    for (int step = 0; step < STEPS; step++) {
        if (joined[patch_index_towards(patch, step * 2 * M_PI / STEPS, radius)])
            continue;
        double surface = INFINITY;
        for (int on = step + 1, at;
             joined[at = patch_index_towards(patch, on * 2 * M_PI / STEPS, radius)]; on++)
            surface = fmin(surface, patch->heights[at]);
        down += surface <= middle_of(patch);
    }
    return down;
}

/* From a fork two channels lead down. Where rivers join, only one does. Wide ones part slowly. */
static void expect_delta(const Example *example) {
    TerrainPatch patch = patch_of(example, 100, 125);
    bool *joined = test_memory((size_t)patch_side(&patch) * (size_t)patch_side(&patch), 1);
    flood(&patch, patch_index(&patch, 0, 0), joined);
    int down = 0;
    for (int radius = 4000; radius <= 12000; radius += 4000)
        down = MAX(down, channels_down(&patch, joined, radius));
    expect_between(example, "the number of distributaries", down, 2, 8);
    expect_between(example, "the height", middle_of(&patch), 0, 25);
    expect_between(example, "the share sloping under 2 degrees", patch_share_sloping(&patch, 0, 2),
                   0.7, 1);
}

static double bearing_to_sea(const TerrainPatch *patch, double metres) {
    double seaward = 0;
    for (int turn = 1; turn < BEARINGS; turn++)
        if (patch_height_towards(patch, bearing_of(turn), metres) <
            patch_height_towards(patch, seaward, metres))
            seaward = bearing_of(turn);
    return seaward;
}

static void expect_beach(const Example *example) {
    TerrainPatch patch = patch_of(example, 1.5, 44);
    double seaward = bearing_to_sea(&patch, 40), sea = patch_height_towards(&patch, seaward, 40);
    expect_between(example, "the height", middle_of(&patch), 0, 3);
    expect_between(example, "the height 40 m out", sea, -5, 0);
    expect_between(example, "the gradient", (patch_height_towards(&patch, seaward, -10) - sea) / 50,
                   0.003, 0.1);
}

static void expect_cliff(const Example *example) {
    TerrainPatch patch = patch_of(example, 1.5, 44);
    Spread falls = falls_at(&patch, 45);
    double steepest = 0;
    for (int turn = 0; turn < BEARINGS; turn++)
        steepest =
            fmax(steepest,
                 patch_slope_degrees(&patch, patch_index_towards(&patch, bearing_of(turn), 3)));
    expect_between(example, "the slope", steepest, 50, 90);
    expect_between(example, "the foot", middle_of(&patch) - falls.most, -100, 0);
    expect_between(example, "the top", middle_of(&patch) - falls.least, 25, 400);
}

TEST(five_planets_have_every_landform_in_its_own_shape) {
    static void (*const EXPECTATIONS[LANDFORM_END])(const Example *) = {
        NULL,         expect_alpine, expect_glacial, expect_fjord,   expect_hills,
        expect_folds, expect_canyon, expect_dunes,   expect_volcano, expect_floodplain,
        expect_delta, expect_beach,  expect_cliff};
    const World *world = test_builtin("planet");
    for (uint64_t seed = 1; seed <= 5; seed += TEST_STRIDE) {
        Landmarks found;
        Error error = {0};
        EXPECT_OK(
            landmarks_find(world, &(LandmarkQuery){seed, .climates = ANY_CLIMATE}, &found, &error),
            error);
        for (Landform kind = LANDFORM_ALPINE; kind < LANDFORM_END; kind++) {
            const Landmark *landmark = found.items;
            while (landmark < found.items + found.count && landmark->landform != kind)
                landmark++;
            EXPECT(landmark < found.items + found.count, "seed %d has no %s", (int)seed,
                   LANDFORM_NAMES[kind - 1]);
            EXPECTATIONS[kind](&(Example){world, seed, landmark});
        }
    }
}
