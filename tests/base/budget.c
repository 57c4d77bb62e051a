/* Budgets, and the parallel loops that run under them. */
#include "base/parallel.h"
#include "base/pool.h"
#include "support/test.h"

#include <pthread.h>

static ErrorKind verdict_under(Budget *budget) {
    Error error = {0};
    budget_enter(budget);
    bool ok = budget_check(&error);
    budget_leave();
    ck_assert(ok == (error.kind == ERROR_NONE));
    return error.kind;
}

TEST(cancelling_reaches_children_unless_others_wait_for_them) {
    Budget job = {0}, piece = {.parent = &job}, other = {.parent = &job};
    budget_cancel(&other);
    ck_assert_int_eq(verdict_under(&other), ERROR_CANCELLED);
    ck_assert_int_eq(verdict_under(&piece), ERROR_NONE);
    budget_cancel(&job);
    ck_assert_int_eq(verdict_under(&piece), ERROR_CANCELLED);
    piece.backers = 1;
    ck_assert_int_eq(verdict_under(&piece), ERROR_NONE);

    budget_enter(&job);
    ck_assert_int_eq(verdict_under(NULL), ERROR_NONE);
    ck_assert_ptr_eq(budget_current(), &job);
    budget_leave();
}

TEST(a_childs_cpu_time_counts_against_its_parent) {
    Budget job = {.cpu_limit = 0.02}, piece = {.parent = &job};
    Error error;
    budget_enter(&piece);
    while (budget_check(&error)) {
    }
    budget_leave();
    ck_assert_int_eq(verdict_under(&job), ERROR_TOO_LARGE);
    ck_assert_int_eq(verdict_under(&(Budget){.cpu_limit = 0.02}), ERROR_NONE);
}

enum { STEPS = 1000, WORKERS = 3 };

typedef struct {
    int runs[STEPS];
    size_t failing;
    Budget *budget;
    pthread_barrier_t *meeting;
} Tally;

static bool count_step(void *context, size_t index, Error *error) {
    Tally *tally = context;
    EXPECT(budget_current() == tally->budget, "a step ran under another budget");
    if (tally->meeting && index <= WORKERS)
        pthread_barrier_wait(tally->meeting);
    tally->runs[index]++;
    return index != tally->failing || FAIL(error, ERROR_INVALID, "step %zu", index);
}

/* The first steps end only once four threads are in them. */
TEST(idle_workers_share_a_loop_and_each_step_runs_once) {
    Error error;
    Budget budget = {0};
    pthread_barrier_t meeting;
    pthread_barrier_init(&meeting, NULL, WORKERS + 1);
    Pool *pool = pool_create(WORKERS, 1, &error);
    Tally tally = {.failing = STEPS, .budget = &budget, .meeting = &meeting};
    budget_enter(&budget);
    EXPECT_OK(parallel_for(STEPS, count_step, &tally, &error), error);
    budget_leave();
    pool_destroy(pool);
    for (int i = 0; i < STEPS; i++)
        EXPECT(tally.runs[i] == 1, "step %d ran %d times", i, tally.runs[i]);
}

TEST(a_loop_stops_at_a_failure_or_a_cancel) {
    Error error;
    Tally tally = {.failing = 7};
    ck_assert(!parallel_for(STEPS, count_step, &tally, &error));
    ck_assert_str_eq(error.message, "step 7");
    ck_assert_int_eq(tally.runs[8], 0);

    Budget budget = {0};
    budget_cancel(&budget);
    budget_enter(&budget);
    ck_assert(!parallel_for(STEPS, count_step, &tally, &error));
    budget_leave();
    ck_assert_int_eq(error.kind, ERROR_CANCELLED);
    ck_assert_int_eq(tally.runs[0], 1);
}
