/* The benchmark tile over HTTP while the cache is filling, against the same once it is full. Two
 * daemons take turns: one whose cache is far too large to fill, and one whose cache is small. */
#include "base/clock.h"
#include "bench/support/baseline.h"
#include "bench/support/processes.h"
#include "bench/support/report.h"

#include <unistd.h>

enum { ROUNDS = 15, ROUND_TILES = 100, WARMING_TILES = 500 };

typedef struct {
    Daemon daemon;
    int socket, fetched;
} Client;

/* The mean, so that work which is only put off still counts. */
static double milliseconds_a_tile(Client *client, int count) {
    double start = clock_seconds();
    for (int i = 0; i < count; i++) {
        TileAddress tile = benchmark_address(client->fetched++);
        fetch_cold(client->socket,
                   test_format("/tiles/benchmark/terrain-rgb/%d/%u/%u.png?size=%d&detail=full",
                               tile.zoom, tile.x, tile.y, BENCHMARK_SIZE));
    }
    return (clock_seconds() - start) * 1e3 / count;
}

static Client client_start(int cache_mb) {
    Client client = {.daemon = daemon_start(test_format("--threads 1 --cache-mb %d --worlds %s",
                                                        cache_mb, test_folder()))};
    client.socket = http_connect(&client.daemon);
    return client;
}

TEST(filling_cache) {
    test_write_text("benchmark.json", test_json("{'format': 1, 'height': " BENCHMARK_NODE "}"));
    Client filling = client_start(1024), full = client_start(64);
    double at_start = process_peak_megabytes(filling.daemon.pid);
    milliseconds_a_tile(&filling, 1);
    milliseconds_a_tile(&full, WARMING_TILES);
    double slow[ROUNDS], fast[ROUNDS], ratios[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        slow[round] = milliseconds_a_tile(&filling, ROUND_TILES);
        fast[round] = milliseconds_a_tile(&full, ROUND_TILES);
        ratios[round] = slow[round] / fast[round];
    }
    report_rounds(
        "time over HTTP while the cache fills, against when it is full", ratios, ROUNDS, AT_MOST,
        1.25,
        test_format("%.2f ms and %.2f ms; %.0f MB resident at start-up, with a cache of 1,024",
                    median(slow, ROUNDS), median(fast, ROUNDS), at_start));
    close(filling.socket);
    close(full.socket);
    daemon_stop(&filling.daemon);
    daemon_stop(&full.daemon);
}
