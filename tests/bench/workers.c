/* Cold tiles through the daemon's pool, with one worker and with two. */
#include "base/clock.h"
#include "base/pool.h"
#include "bench/support/baseline.h"
#include "bench/support/report.h"

enum { TILES = 300, ROUNDS = 41 };

typedef struct {
    PoolTask task;
    const Tiles *tiles;
    int index;
} Task;

static void render(PoolTask *queued) {
    const Task *task = (Task *)queued;
    tiles_render(task->tiles, benchmark_address(task->index));
}

/* Each worker has TILES to make, so that starting it weighs the same on both sides. */
static double tiles_a_second(const Tiles *tiles, int workers) {
    static Task tasks[2 * TILES];
    Error error;
    Pool *pool = pool_create((size_t)workers, COUNT_OF(tasks), &error);
    EXPECT_OK(pool, error);
    double start = clock_seconds();
    for (int i = 0; i < workers * TILES; i++) {
        tasks[i] = (Task){{.run = render}, tiles, i};
        EXPECT(!pool_submit(pool, &tasks[i].task, 0), "the queue is full");
    }
    pool_destroy(pool);
    return workers * TILES / (clock_seconds() - start);
}

TEST(two_workers) {
    Tiles tiles = benchmark_tiles();
    double one[ROUNDS], two[ROUNDS], ratios[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        one[round] = tiles_a_second(&tiles, 1);
        two[round] = tiles_a_second(&tiles, 2);
        ratios[round] = two[round] / one[round];
    }
    report_rounds("rate of two workers against one", ratios, ROUNDS, AT_LEAST, 1.9,
                  test_format("%.0f and %.0f benchmark tiles a second", median(two, ROUNDS),
                              median(one, ROUNDS)));
}
