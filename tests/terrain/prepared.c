#include "terrain/prepared.h"
#include "base/budget.h"
#include "support/worlds.h"

#include <pthread.h>
#include <sched.h>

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

TEST(a_seed_larger_than_the_limit_is_built_once_and_then_makes_way) {
    const World *world = test_world("{'type': 'perlin'}");
    prepared_set_limit(PART_BYTES / 2);
    for (uint64_t job = 0; job < 6; job++) {
        budget_enter(&(Budget){0});
        for (uint64_t band = 0; band < 9; band++)
            get(world, job / 3, band % 3);
        budget_leave();
        ck_assert_int_eq(alive, 3);
    }
    ck_assert_uint_eq(prepared_build_count(), 6);
    prepared_trim();
    ck_assert_int_eq(alive, 0);
}

/* A build that runs until it is let go or stopped. */
static _Atomic(Budget *) running_build;
static atomic_bool let_go;

static void *build_slowly(const Node *node, const Sampling *sampling, uint64_t part,
                          size_t *bytes) {
    running_build = budget_current();
    for (bool last = false; !last; sched_yield()) {
        last = let_go;
        if (!budget_check(sampling->error))
            return NULL;
    }
    return build(node, sampling, part, bytes);
}

typedef struct {
    const World *world;
    Budget budget;
    Error error;
    pthread_t thread;
} Getter;

static void *get_slowly(void *argument) {
    static const Preparation SLOW = {build_slowly, destroy};
    Getter *getter = argument;
    budget_enter(&getter->budget);
    lru_release(prepared_get(&SLOW, getter->world->height, &(Sampling){1, 0, &getter->error}, 0));
    budget_leave();
    return NULL;
}

static void start_builder_and_waiter(Getter *builder, Getter *waiter) {
    builder->world = waiter->world = test_world("{'type': 'perlin'}");
    pthread_create(&builder->thread, NULL, get_slowly, builder);
    while (!running_build)
        sched_yield();
    pthread_create(&waiter->thread, NULL, get_slowly, waiter);
    while (running_build->backers == 0)
        sched_yield();
}

static ErrorKind outcome_of(Getter *getter) {
    pthread_join(getter->thread, NULL);
    return getter->error.kind;
}

TEST(a_cancelled_builder_goes_on_for_a_waiter) {
    Getter builder = {0}, waiter = {0};
    start_builder_and_waiter(&builder, &waiter);
    budget_cancel(&builder.budget);
    let_go = true;
    ck_assert_int_eq(outcome_of(&waiter), ERROR_NONE);
    outcome_of(&builder);
    ck_assert_uint_eq(prepared_build_count(), 1);
}

TEST(a_waiter_can_be_cancelled_and_then_so_can_the_builder) {
    Getter builder = {0}, waiter = {0};
    start_builder_and_waiter(&builder, &waiter);
    budget_cancel(&waiter.budget);
    ck_assert_int_eq(outcome_of(&waiter), ERROR_CANCELLED);
    budget_cancel(&builder.budget);
    ck_assert_int_eq(outcome_of(&builder), ERROR_CANCELLED);
}

TEST(a_waiter_takes_over_from_a_builder_that_is_over_its_limit) {
    Getter builder = {.budget.cpu_limit = 1000}, waiter = {0};
    start_builder_and_waiter(&builder, &waiter);
    builder.budget.cpu_nanoseconds += (int64_t)2e12;
    ck_assert_int_eq(outcome_of(&builder), ERROR_TOO_LARGE);
    let_go = true;
    ck_assert_int_eq(outcome_of(&waiter), ERROR_NONE);
    ck_assert_uint_eq(prepared_build_count(), 2);
}
