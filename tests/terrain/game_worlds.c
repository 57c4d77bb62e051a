/* What `valley` and `isle` promise for any seed, in the 8 km round the origin. */
#include "support/terrain_patch.h"
#include "terrain/landscape/landforms.h"

enum { SEEDS = 12 };

/* Seeds of any size, and not only the small ones that people try first. */
static uint64_t seed_of(int number) {
    return number % 2 ? hash_mix((uint64_t)number) : (uint64_t)number + 1;
}

static void expect_playable(const char *name, const World *world, uint64_t seed,
                            double least_land) {
    const TerrainPatch patch = terrain_patch(world, seed, position_from_metres(0, 0), 20, 200);
    const double hectares = patch.spacing * patch.spacing / 1e4;
    double land = 0, river = 0, beach = 0, top = 0;
    FOR_EACH_INNER_SAMPLE (&patch, index) {
        land += patch.heights[index] > 0 ? hectares : 0;
        /* A lake is level, so this water is running. */
        river += patch.depths[index] > 0.3 && patch.depths[index + 1] > 0 &&
                         patch.heights[index] != patch.heights[index + 1]
                     ? hectares
                     : 0;
        beach += patch.landforms[index] == LANDFORM_BEACH ? hectares : 0;
        top = fmax(top, patch.heights[index]);
    }
    double gentle = patch_share_sloping(&patch, 0, 10);
    const char *which = test_format("%s with seed %ju", name, (uintmax_t)seed);
    EXPECT(land > least_land * 6400, "%s has %g ha of land", which, land);
    EXPECT(patch.heights[patch_index(&patch, 0, 0)] > 0, "%s has sea at the origin", which);
    EXPECT(gentle >= 0.25, "%s has only %g of its land under 10 degrees", which, gentle);
    EXPECT(river > 1, "%s has %g ha of river", which, river);
    EXPECT(beach > 5, "%s has %g ha of beach", which, beach);
    EXPECT(top > 250, "%s rises to %g m", which, top);
}

/* Land would lose its detail where the landscape ends, so all beyond `reach` must be sea. */
static void expect_whole(const char *name, const World *world, uint64_t seed, double reach) {
    const TerrainPatch patch = terrain_patch(world, seed, position_from_metres(0, 0), 80, 120);
    for (int south = -patch.reach; south <= patch.reach; south++)
        for (int east = -patch.reach; east <= patch.reach; east++) {
            float height = patch.heights[patch_index(&patch, east, south)];
            bool is_outside = MAX(abs(east), abs(south)) * patch.spacing > reach;
            EXPECT(height > world->range[0] && height < (is_outside ? 0 : world->range[1]),
                   "%s with seed %ju is %g m high at %g,%g", name, (uintmax_t)seed, height,
                   east * patch.spacing, -south * patch.spacing);
        }
}

TEST(the_isle_is_playable_and_has_sea_all_round) {
    const World *world = test_builtin("isle");
    for (int number = 0; number < SEEDS; number++) {
        expect_playable("isle", world, seed_of(number), 0.4);
        expect_whole("isle", world, seed_of(number), 5300);
    }
}

static double mean_height(const World *world, uint64_t seed, double x, double y) {
    const TerrainPatch patch = terrain_patch(world, seed, position_from_metres(x, y), 100, 8);
    double sum = 0;
    FOR_EACH_INNER_SAMPLE (&patch, index)
        sum += patch.heights[index];
    return sum / pow(patch_side(&patch) - 2, 2);
}

TEST(the_valley_is_playable_and_lies_between_mountains) {
    const World *world = test_builtin("valley");
    for (int number = 0; number < SEEDS; number++) {
        uint64_t seed = seed_of(number);
        expect_playable("valley", world, seed, 0.8);
        expect_whole("valley", world, seed, 7100);
        double floor = mean_height(world, seed, 0, 0);
        double wall =
            fmin(mean_height(world, seed, -3300, 1000), mean_height(world, seed, 3400, 1000));
        EXPECT(wall > floor + 100, "seed %ju: the floor is at %g m and a wall at %g m",
               (uintmax_t)seed, floor, wall);
    }
}
