#include "support/worlds.h"

#include <pthread.h>

enum { THREADS = 8 };

static void *sample_scene(void *scene) {
    return test_scene_heights(scene);
}

TEST(eight_threads_give_what_one_gives) {
    const char *name;
    for (size_t i = 0; (name = test_builtin_name(i)); i++) {
        const World *world = test_builtin(name);
        Scene scenes[THREADS];
        pthread_t threads[THREADS];
        for (int t = 0; t < THREADS; t++) {
            scenes[t] = test_scene(world, (LayerOptions){.seed = world->seed, .size = 64},
                                   test_tile_at(world_center(world), 3 * t));
            ck_assert_int_eq(pthread_create(&threads[t], NULL, sample_scene, &scenes[t]), 0);
        }
        void *together[THREADS];
        for (int t = 0; t < THREADS; t++)
            pthread_join(threads[t], &together[t]);
        for (int t = 0; t < THREADS; t++)
            ck_assert_mem_eq(together[t], test_scene_heights(&scenes[t]), sizeof(float) * 64 * 64);
    }
}
