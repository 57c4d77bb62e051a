#include "support/worlds.h"

/* Odd zooms look at the world's centre, where it has its features, and even ones anywhere. */
TEST(every_world_keeps_the_rule_at_every_zoom) {
    uint64_t random = 1;
    const char *name;
    for (size_t i = 0; (name = test_builtin_name(i)); i++) {
        const World *world = test_builtin(name);
        uint64_t other_seed = random_next(&random);
        for (int zoom = 0; zoom <= MAX_ZOOM; zoom += TEST_STRIDE) {
            Position anywhere = {(int64_t)(random_next(&random) >> 4),
                                 (int64_t)(random_next(&random) >> 4)};
            if (zoom % 2)
                expect_one_rule(world, world->seed, test_tile_at(world_center(world), zoom));
            else
                expect_one_rule(world, other_seed, test_tile_at(anywhere, zoom));
        }
    }
}
