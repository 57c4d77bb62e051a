#include "terrain/prepared.h"
#include "support/worlds.h"

#include <pthread.h>

enum { THREADS = 8, PART_BYTES = 1000000, FAILING_PART = 99 };

static atomic_int alive;
static pthread_barrier_t all_started;

static void *build(const Node *node, const Sampling *sampling, uint64_t part, size_t *bytes) {
    (void)node;
    if (part == FAILING_PART) {
        error_set(sampling->error, ERROR_TOO_LARGE, "no such part");
        return NULL;
    }
    uint64_t *value = malloc(sizeof *value);
    *value = sampling->seed * 1000 + part;
    *bytes = PART_BYTES;
    alive++;
    return value;
}

static void destroy(void *value) {
    alive--;
    free(value);
}

static const Preparation NUMBER = {build, destroy};

static uint64_t get(const World *world, uint64_t seed, uint64_t part) {
    Error error;
    LruEntry *entry = prepared_get(&NUMBER, world->height, &(Sampling){seed, 0, &error}, part);
    EXPECT_OK(entry, error);
    uint64_t value = *(uint64_t *)lru_value(entry);
    lru_release(entry);
    return value;
}

static void *get_many(void *world) {
    pthread_barrier_wait(&all_started);
    for (uint64_t part = 0; part < 50; part++)
        EXPECT(get(world, 7, part) == 7000 + part, "a wrong part");
    return NULL;
}

TEST(threads_share_one_build_of_each_part) {
    World *world = test_world("{'type': 'perlin'}");
    pthread_t threads[THREADS];
    pthread_barrier_init(&all_started, NULL, THREADS);
    for (int i = 0; i < THREADS; i++)
        pthread_create(&threads[i], NULL, get_many, world);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    ck_assert_uint_eq(prepared_build_count(), 50);

    get(test_recipe("{'format': 1, 'title': 'the same node', 'height': {'type': 'perlin'}}"), 7, 0);
    ck_assert_uint_eq(prepared_build_count(), 50);
    get(test_world("{'type': 'perlin', 'octaves': 2}"), 7, 0);
    ck_assert_uint_eq(prepared_build_count(), 51);
}

TEST(cycling_through_seeds_stays_under_the_limit) {
    const World *world = test_world("{'type': 'perlin'}");
    prepared_set_limit(PART_BYTES * 7 / 2);
    for (uint64_t seed = 0; seed < 100; seed++)
        ck_assert_uint_eq(get(world, seed, 1), seed * 1000 + 1);
    ck_assert_int_eq(alive, 3);
}

TEST(a_failed_build_reports_its_cause) {
    Error error;
    ck_assert_ptr_null(
        prepared_get(&NUMBER, test_world("1")->height, &(Sampling){1, 0, &error}, FAILING_PART));
    ck_assert_str_eq(error.message, "no such part");
}
