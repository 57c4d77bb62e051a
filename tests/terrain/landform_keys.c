/* A landscape's `only` and `landforms` do what their descriptions say. */
#include "base/budget.h"
#include "support/terrain_patch.h"
#include "terrain/places/landmarks.h"

/* An island 200 km across, with a low shore in the west and mountains over the sea in the east. */
static const World *island_with(const char *keys) {
    return test_recipe(test_format(
        "{'format': 1, 'climate': {'latitude': 45}, 'height': {'type': 'landscape', 'size': "
        "300000, "
        "'cells': 40, %s 'input': {'type': 'add', 'inputs': [-500, {'type': 'quev', 'centers': ["
        "{'height': 660, 'exponent': 3, 'zoom': 125000}, "
        "{'x': 70000, 'height': 2200, 'exponent': 4, 'zoom': 28000}]}]}}}",
        keys));
}

/* Cliffs need a steep coast. This island is 6 km across, and has one all round. */
static const World *steep_island_with(const char *keys) {
    return test_recipe(test_format(
        "{'format': 1, 'climate': {'latitude': 45}, 'height': {'type': 'landscape', 'size': 9000, "
        "'cells': 32, %s 'input': {'type': 'add', 'inputs': [-300, "
        "{'type': 'quev', 'centers': [{'height': 700, 'exponent': 4, 'zoom': 2800}]}]}}}",
        keys));
}

static TerrainPatch patch_at(const World *world, double x, double spacing, int reach) {
    return terrain_patch(world, 1, position_from_metres(x, 0), spacing, reach);
}

static const double MOUNTAINS = 60000, LOWLAND = -50000;

/* Of the island's land. */
static double share_of(const World *world, Landform kind) {
    const TerrainPatch patch = patch_at(world, 0, 1250, 100);
    int land = 0, own = 0;
    FOR_EACH_INNER_SAMPLE (&patch, index) {
        land += patch.heights[index] > 0;
        own += patch.heights[index] > 0 && patch.landforms[index] == (float)kind;
    }
    return (double)own / land;
}

static Landmarks find(const World *world, Landform kind) {
    Landmarks found;
    Error error = {0};
    EXPECT_OK(landmarks_find(world, &(LandmarkQuery){1, kind, ANY_CLIMATE, 1}, &found, &error),
              error);
    return found;
}

static const World *island_of(const char *kind, const char *keys) {
    return island_with(test_format("'only': '%s', 'landforms': {'%s': {%s}},", kind, kind, keys));
}

TEST(only_gives_one_landform_all_the_land) {
    for (Landform kind = LANDFORM_ALPINE; kind < LANDFORM_END; kind++) {
        const char *name = LANDFORM_NAMES[kind - 1];
        const World *world = island_of(name, "");
        /* Behind a coast there are hills. */
        bool is_coast = kind == LANDFORM_BEACH || kind == LANDFORM_CLIFF;
        double share = share_of(world, is_coast ? LANDFORM_HILLS : kind);
        EXPECT(share > 0.8, "only %s gives a share of %g", name, share);
        if (kind == LANDFORM_CLIFF)
            world = steep_island_with("'only': 'cliff',");
        EXPECT(!is_coast || find(world, kind).count == 1, "only %s gives none", name);
    }
}

TEST(a_weight_of_0_removes_a_landform) {
    static const Landform PRESENT[] = {LANDFORM_ALPINE, LANDFORM_HILLS, LANDFORM_BEACH,
                                       LANDFORM_CLIFF};

    for (size_t i = 0; i < COUNT_OF(PRESENT); i++) {
        const char *name = LANDFORM_NAMES[PRESENT[i] - 1];
        const World *(*with)(const char *) =
            PRESENT[i] == LANDFORM_CLIFF ? steep_island_with : island_with;
        const World *usual = with(""),
                    *without = with(test_format("'landforms': {'%s': 0},", name));
        EXPECT(find(usual, PRESENT[i]).count == 1, "the island has no %s to remove", name);
        EXPECT(find(without, PRESENT[i]).count == 0 && share_of(without, PRESENT[i]) == 0,
               "%s is still there", name);
    }
}

TEST(a_greater_weight_spreads_a_landform) {
    double less = share_of(island_with("'landforms': {'alpine': 0.05},"), LANDFORM_ALPINE);
    double more = share_of(island_with("'landforms': {'alpine': 20},"), LANDFORM_ALPINE);
    EXPECT(more > 1.3 * less, "the share goes from %g to %g", less, more);
}

static void expect_ratio(const char *what, double more, double less, double least, double most) {
    EXPECT(more / less >= least && more / less <= most, "%s goes from %g to %g", what, less, more);
}

static double mean_slope(const char *kind, const char *keys, double x) {
    const TerrainPatch patch = patch_at(island_of(kind, keys), x, 30, 100);
    double sum = 0;
    FOR_EACH_INNER_SAMPLE (&patch, index)
        sum += patch_slope_degrees(&patch, index);
    return sum / pow(patch_side(&patch) - 2, 2);
}

TEST(slope_and_relief_steepen_the_land) {
    expect_ratio("the mean slope", mean_slope("alpine", "'slope': 40", MOUNTAINS),
                 mean_slope("alpine", "'slope': 12", MOUNTAINS), 1.4, 5);
    expect_ratio("the mean slope", mean_slope("hills", "'relief': 2", LOWLAND),
                 mean_slope("hills", "'relief': 0.3", LOWLAND), 2, 12);
}

static double level_share(const char *kind, const char *keys) {
    const TerrainPatch patch = patch_at(island_of(kind, keys), MOUNTAINS, 75, 150);
    return patch_share_sloping(&patch, 0, 4);
}

TEST(floor_and_plateau_make_level_ground) {
    expect_ratio("the level share", level_share("alpine", "'floor': 4000"),
                 level_share("alpine", "'floor': 0"), 2, INFINITY);
    expect_ratio("the level share", level_share("canyon", "'plateau': 1"),
                 level_share("canyon", "'plateau': 0"), 1.5, INFINITY);
}

/* How far heights differ from those 400 m away, which leaves out the slope of the land. */
static double dune_roughness(const char *keys) {
    const TerrainPatch patch = patch_at(island_of("dunes", keys), LOWLAND, 10, 150);
    double sum = 0;
    const int lag = 40, side = patch_side(&patch);
    for (int south = lag - patch.reach; south <= patch.reach - lag; south++)
        for (int east = lag - patch.reach; east <= patch.reach - lag; east++) {
            const float *at = patch.heights + patch_index(&patch, east, south);
            sum += fabsf(at[lag] + at[-lag] + at[lag * side] + at[-lag * side] - 4 * at[0]);
        }
    return sum;
}

TEST(larger_dunes_are_taller) {
    expect_ratio("the dunes' height", dune_roughness("'size': 600"), dune_roughness("'size': 200"),
                 2, 6);
}

static double found_height(const char *kind, Landform landform, const char *keys) {
    Landmarks found = find(island_of(kind, keys), landform);
    EXPECT(found.count == 1, "there is no %s with %s", kind, keys);
    return found.items[0].height;
}

static double cliff_top(int height) {
    const World *world =
        steep_island_with(test_format("'landforms': {'cliff': {'height': %d}},", height));
    Landmarks found = find(world, LANDFORM_CLIFF);
    EXPECT(found.count == 1, "there is no cliff of %d m", height);
    const TerrainPatch patch = terrain_patch(world, 1, found.items[0].position, 2, 20);
    double top = 0;
    FOR_EACH_INNER_SAMPLE (&patch, index)
        top = fmax(top, patch.heights[index]);
    return top;
}

TEST(height_raises_cones_and_cliffs_and_deepens_fjords) {
    double taller = found_height("volcano", LANDFORM_VOLCANO, "'height': 6000") -
                    found_height("volcano", LANDFORM_VOLCANO, "'height': 2000");
    /* The smallest cones have three eighths of the stated height. */
    expect_ratio("the cone's gain", taller, 4000, 0.2, 1.1);
    expect_ratio("the cliff", cliff_top(120), cliff_top(30), 1.5, 8);
    const Landmarks fjords = find(island_of("fjord", "'height': 200"), LANDFORM_FJORD);
    ck_assert_uint_eq(fjords.count, 1);
    expect_ratio("the fjord's floor",
                 *test_heights(island_of("fjord", "'height': 900"), 1, 0,
                               samples_at_points(&fjords.items[0].position, 1)),
                 fjords.items[0].height, 3, 7);
}

TEST(a_search_stops_when_it_is_cancelled) {
    const World *world = island_with("");
    ck_assert_uint_eq(find(world, LANDFORM_HILLS).count, 1);
    Budget budget = {0};
    Landmarks found;
    Error error = {0};
    budget_enter(&budget);
    budget_cancel(&budget);
    ck_assert(!landmarks_find(world, &(LandmarkQuery){1, .climates = ANY_CLIMATE}, &found, &error));
    budget_leave();
    ck_assert_int_eq(error.kind, ERROR_CANCELLED);
}

TEST(fans_rise_from_the_floors) {
    const TerrainPatch without =
        patch_at(island_of("alpine", "'floor': 4000, 'fans': 0"), MOUNTAINS, 50, 150);
    const TerrainPatch with =
        patch_at(island_of("alpine", "'floor': 4000, 'fans': 2"), MOUNTAINS, 50, 150);
    double rise = 0;
    int floor = 0;
    FOR_EACH_INNER_SAMPLE (&without, index) {
        bool is_level = patch_slope_degrees(&without, index) < 4;
        floor += is_level;
        rise += is_level ? with.heights[index] - without.heights[index] : 0;
    }
    EXPECT(floor > 1000 && rise / floor > 0.5, "%d level samples rise by %g m", floor,
           rise / floor);
}

/* 120 km of a continent of hills, which is large enough for bedrock to shape. */
static TerrainPatch continent_with(const char *keys) {
    const World *world = test_recipe(
        test_format("{'format': 1, 'height': {'type': 'landscape', 'size': 2000000, 'cells': 64, "
                    "'only': 'hills', "
                    "'landforms': {'hills': {%s}}, 'input': {'type': 'add', 'inputs': [-300, "
                    "{'type': 'quev', 'centers': [{'height': 1500, 'zoom': 600000}]}]}}}",
                    keys));
    return patch_at(world, 300000, 400, 150);
}

/* The share of it that one set of keys makes more than 100 m higher than another does. */
static double share_raised(const char *more, const char *less) {
    const TerrainPatch with = continent_with(more), without = continent_with(less);
    double raised = 0;
    FOR_EACH_INNER_SAMPLE (&with, index)
        raised += with.heights[index] - without.heights[index] > 100;
    return raised / pow(patch_side(&with) - 2, 2);
}

TEST(massifs_and_scarps_raise_a_small_part_of_the_land_by_much) {
    const char *neither = "'massifs': 0, 'scarps': 0";
    const double massifs = share_raised("'massifs': 1, 'scarps': 0", neither);
    const double scarps = share_raised("'massifs': 0, 'scarps': 2", neither);
    EXPECT(massifs > 0.01 && massifs < 0.3, "massifs raise a share of %g", massifs);
    EXPECT(scarps > 0.01 && scarps < 0.3, "scarps raise a share of %g", scarps);
}
