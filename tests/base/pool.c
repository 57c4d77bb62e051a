#include "base/pool.h"
#include "support/test.h"

#include <semaphore.h>

typedef struct {
    PoolTask task;
    char name;
} Named;

static sem_t gate_reached, gate_open;
static char order[16];

static void record(PoolTask *task) {
    order[strlen(order)] = ((Named *)task)->name;
}

static void wait_at_gate(PoolTask *task) {
    (void)task;
    sem_post(&gate_reached);
    sem_wait(&gate_open);
}

static PoolTask *named(char name) {
    Named *task = test_memory(1, sizeof *task);
    *task = (Named){{.run = record}, name};
    return &task->task;
}

/* Its one worker is held in lane 'a' until the gate opens. */
static Pool *blocked_pool(size_t queue_limit, PoolTask *blocker) {
    Pool *pool = pool_create(1, queue_limit, &(Error){0});
    sem_init(&gate_reached, 0, 0);
    sem_init(&gate_open, 0, 0);
    blocker->run = wait_at_gate;
    ck_assert_ptr_null(pool_submit(pool, blocker, 'a'));
    sem_wait(&gate_reached);
    return pool;
}

TEST(a_new_lane_goes_before_one_that_has_had_its_turn) {
    Pool *pool = blocked_pool(10, named(0));
    for (const char *name = "123"; *name; name++)
        ck_assert_ptr_null(pool_submit(pool, named(*name), 'a'));
    ck_assert_ptr_null(pool_submit(pool, named('b'), 'b'));
    sem_post(&gate_open);
    pool_destroy(pool);
    ck_assert_str_eq(order, "b123");
}

TEST(a_full_queue_refuses_the_longest_lanes_newest) {
    Pool *pool = blocked_pool(3, named(0));
    PoolTask *tasks[] = {named('1'), named('2'), named('3'), named('4')};
    for (int i = 0; i < 3; i++)
        ck_assert_ptr_null(pool_submit(pool, tasks[i], 'a'));
    ck_assert_ptr_eq(pool_submit(pool, tasks[3], 'a'), tasks[3]);
    ck_assert_ptr_eq(pool_submit(pool, named('b'), 'b'), tasks[2]);
    ck_assert_uint_eq(pool_stats(pool).queued, 3);
    ck_assert_uint_eq(pool_stats(pool).running, 1);
    sem_post(&gate_open);
    pool_destroy(pool);
    ck_assert_str_eq(order, "b12");
}

TEST(only_a_waiting_task_can_be_withdrawn) {
    PoolTask *running = named(0), *waiting = named('1');
    Pool *pool = blocked_pool(3, running);
    pool_submit(pool, waiting, 'b');
    pool_submit(pool, named('2'), 'b');
    ck_assert(!pool_withdraw(pool, running));
    ck_assert(pool_withdraw(pool, waiting));
    sem_post(&gate_open);
    pool_destroy(pool);
    ck_assert_str_eq(order, "2");
}
