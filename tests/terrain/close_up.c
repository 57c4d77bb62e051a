/* What a landscape shows from about 30 m down: soil, bare rock, mounds, terraces and cliffs. */
#include "support/relief.h"
#include "support/terrain_patch.h"

/* A wet island 24 km across, with one landform and a top near 1,100 m. */
static const World *island_of(const char *kind, const char *keys, double warmth) {
    return test_recipe(test_format(
        "{'format': 1, 'climate': {'latitude': 45, 'wetness': 4, 'warmth': %g}, 'height': {'type': "
        "'landscape', 'size': 32000, 'cells': 24, 'flow': 300, 'only': '%s', 'landforms': {'%s': "
        "{%s}}, 'input': {'type': 'add', 'inputs': [-200, {'type': 'quev', 'centers': ["
        "{'height': 1300, 'zoom': 8500}]}]}}}",
        warmth, kind, kind, keys));
}

static TerrainPatch patch_at(const World *world, double x, double spacing, int reach) {
    return terrain_patch(world, 1, position_from_metres(x, 0), spacing, reach);
}

/* The median of how far a sample lies from the mean of its four neighbours. */
static double bumpiness(const World *world) {
    const TerrainPatch patch = patch_at(world, 4000, 2, 200);
    const int side = patch_side(&patch);
    double *bends = test_memory((size_t)side * side, sizeof *bends);
    size_t count = 0;
    FOR_EACH_INNER_SAMPLE (&patch, index) {
        const float *at = patch.heights + index;
        bends[count++] = fabsf(at[0] - (at[1] + at[-1] + at[side] + at[-side]) / 4);
    }
    return median(bends, count);
}

TEST(soil_smooths_mountains_only_below_the_tree_line) {
    const double bare = bumpiness(island_of("alpine", "'soil': 0", 5));
    const double wooded = bumpiness(island_of("alpine", "'soil': 1", 5));
    EXPECT(wooded < bare / 2, "bare rock has bumps of %g m, and soil of %g m", bare, wooded);
    ck_assert_double_eq(bumpiness(island_of("alpine", "'soil': 1", -25)),
                        bumpiness(island_of("alpine", "'soil': 0", -25)));
}

/* Troughs would bring drumlins, and roughness jointed crags. */
TEST(mounds_stand_on_gentle_ground_and_leave_flats_between_them) {
    const TerrainPatch without =
        patch_at(island_of("glacial", "'relief': 0.1, 'trough': 0, 'roughness': 0, 'mounds': 0", 0),
                 9500, 4, 200);
    const TerrainPatch with =
        patch_at(island_of("glacial", "'relief': 0.1, 'trough': 0, 'roughness': 0, 'mounds': 1", 0),
                 9500, 4, 200);
    double raised = 0, untouched = 0, count = 0;
    FOR_EACH_INNER_SAMPLE (&without, index) {
        const float rise = with.heights[index] - without.heights[index];
        /* The cubic rings a little at their feet. */
        EXPECT(rise > -1 && rise < 40, "a mound is %g m high", rise);
        raised += rise > 2;
        untouched += rise == 0;
        count++;
    }
    EXPECT(raised > count / 5 && untouched > count / 10, "a share of %g is raised, and %g is not",
           raised / count, untouched / count);
}

/* The samples that stand half a metre above the middle of each line of 5 m through them. */
static int count_boulders(const World *world) {
    enum { REACH = 4 };
    const TerrainPatch patch = patch_at(world, 4000, 0.6, 400);
    const int side = patch_side(&patch), steps[] = {1, side, side + 1, side - 1};
    int count = 0;
    for (const float *at = patch.heights + REACH * (side + 1);
         at < patch.heights + side * side - REACH * (side + 1); at++) {
        bool stands = true;
        for (size_t i = 0; i < COUNT_OF(steps); i++)
            stands &= *at - (at[REACH * steps[i]] + at[-REACH * steps[i]]) / 2 > 0.5f;
        count += stands;
    }
    return count;
}

TEST(boulders_lie_on_bare_mountains_and_not_on_soil) {
    const int bare = count_boulders(island_of("alpine", "'soil': 0", 5));
    const int wooded = count_boulders(island_of("alpine", "'soil': 1", 5));
    EXPECT(bare > 4000 && wooded < bare / 6, "%d samples on bare rock, and %d on soil", bare,
           wooded);
}

static TerrainPatch plain_with_terraces(int height) {
    const World *world = test_recipe(test_format(
        "{'format': 1, 'climate': {'latitude': 45, 'wetness': 1.5}, 'height': {'type': "
        "'landscape', "
        "'size': 200000, 'cells': 24, 'only': 'floodplain', 'landforms': {'floodplain': "
        "{'height': %d, 'relief': 0.5, 'floor': 600, 'gorges': 0}}, 'input': {'type': 'add', "
        "'inputs': [-100, {'type': 'quev', 'centers': [{'height': 400, 'zoom': 60000}]}]}}}",
        height));
    return patch_at(world, 40000, 20, 400);
}

TEST(terraces_turn_the_sides_of_large_valleys_into_treads_and_risers) {
    const TerrainPatch even = plain_with_terraces(0), stepped = plain_with_terraces(12);
    int treads = 0, risers = 0;
    FOR_EACH_INNER_SAMPLE (&even, index) {
        const double before = patch_slope_degrees(&even, index),
                     after = patch_slope_degrees(&stepped, index);
        treads += before > 1 && after < before / 2;
        risers += before > 1 && after > 1.5 * before;
    }
    EXPECT(risers > 1000 && treads > 1000, "%d samples are treads, and %d risers", treads, risers);
}

static TerrainPatch steep_island(int cliff_height) {
    const World *world = test_recipe(test_format(
        "{'format': 1, 'climate': {'latitude': 45}, 'height': {'type': 'landscape', 'size': 9000, "
        "'cells': 32, 'flow': 100, 'only': 'cliff', 'landforms': {'cliff': {'height': %d}, "
        "'hills': {'floor': 1500}}, "
        "'input': {'type': 'add', 'inputs': [-300, "
        "{'type': 'quev', 'centers': [{'height': 700, 'exponent': 4, 'zoom': 2800}]}]}}}",
        cliff_height));
    return patch_at(world, 0, 10, 320);
}

/* A floor that the waves had spared would stand in the sea as a pier. */
TEST(the_waves_cut_back_floors_with_the_rock) {
    enum { HALF_PIER = 4 };
    const TerrainPatch before = steep_island(0), after = steep_island(80);
    const int side = patch_side(&after);
    int taken = 0, piers = 0;
    for (int at = HALF_PIER * side; at < (side - HALF_PIER) * side; at++) {
        taken += before.heights[at] > 0 && after.heights[at] < 0;
        for (int step = HALF_PIER; step <= HALF_PIER * side; step *= side)
            piers += after.heights[at] > 0 && after.heights[at] < 15 &&
                     after.heights[at] == before.heights[at] && after.heights[at - step] < 0 &&
                     after.heights[at + step] < 0 && before.heights[at - step] > 0 &&
                     before.heights[at + step] > 0;
    }
    ck_assert_int_gt(taken, 3000);
    ck_assert_int_eq(piers, 0);
}
