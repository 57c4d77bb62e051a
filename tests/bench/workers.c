/* Cold tiles through the daemon's pool, with one worker and with two. */
#include "base/clock.h"
#include "base/pool.h"
#include "bench/support/baseline.h"
#include "bench/support/report.h"

#include <semaphore.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { TILES = 300, ROUNDS = 41 }; /* each worker makes TILES in each round */

typedef struct {
    PoolTask task;
    int index;
} Task;

static Tiles tiles;
static atomic_int tasks_left;
static sem_t finished;

static void render(PoolTask *queued) {
    tiles_render(&tiles, benchmark_address(((Task *)queued)->index));
    if (--tasks_left == 0)
        sem_post(&finished);
}

/* A pool lasts for all the rounds, as a daemon's does. */
static Pool *start_pool(size_t workers) {
    Error error;
    Pool *pool = pool_create(workers, workers * TILES, &error);
    EXPECT_OK(pool, error);
    return pool;
}

static double tiles_a_second(Pool *pool, int count) {
    static Task tasks[2 * TILES];
    double start = clock_seconds();
    tasks_left = count;
    for (int i = 0; i < count; i++) {
        tasks[i] = (Task){{.run = render}, i};
        EXPECT(!pool_submit(pool, &tasks[i].task, 0), "the queue is full");
    }
    sem_wait(&finished);
    return count / (clock_seconds() - start);
}

/* A process with one worker, which answers each byte on the returned socket with a round's rate.
 * It shares nothing with this one but the machine, so the two show what the machine allows. */
static int start_twin(void) {
    int ends[2];
    EXPECT(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0, "cannot make a socket pair");
    pid_t pid = fork();
    EXPECT(pid >= 0, "cannot fork");
    close(ends[pid == 0]);
    if (pid > 0)
        return ends[1];
    Pool *pool = start_pool(1);
    for (char signal; read(ends[0], &signal, 1) == 1;)
        if (write(ends[0], &(double){tiles_a_second(pool, TILES)}, sizeof(double)) < 0)
            break;
    _exit(0);
}

static double tiles_a_second_beside(int twin, Pool *pool) {
    EXPECT(write(twin, "", 1) == 1, "the other process is gone");
    double own = tiles_a_second(pool, TILES), other;
    EXPECT(read(twin, &other, sizeof other) == sizeof other, "the other process is gone");
    return own + other;
}

TEST(two_workers) {
    tiles = benchmark_tiles();
    sem_init(&finished, 0, 0);
    int twin = start_twin();
    Pool *single = start_pool(1), *pair = start_pool(2);
    double one[ROUNDS], two[ROUNDS], apart[ROUNDS], gains[ROUNDS], shares[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        one[round] = tiles_a_second(single, TILES);
        two[round] = tiles_a_second(pair, 2 * TILES);
        apart[round] = tiles_a_second_beside(twin, single);
        gains[round] = two[round] / one[round];
        shares[round] = two[round] / apart[round];
    }
    close(twin);
    wait(NULL);
    pool_destroy(single);
    pool_destroy(pair);
    double together = median(two, ROUNDS);
    report_rounds(
        "rate of two workers against one", gains, ROUNDS, AT_LEAST, 1.9,
        test_format("%.0f and %.0f benchmark tiles a second", together, median(one, ROUNDS)));
    report_rounds("rate of two workers against two processes", shares, ROUNDS, AT_LEAST, 0.95,
                  test_format("%.0f and %.0f a second", together, median(apart, ROUNDS)));
}
