/* The daemon's memory once ten times its cache has passed through. */
#include "bench/support/processes.h"
#include "bench/support/report.h"
#include "support/planet.h"
#include "support/relief.h"

#include <unistd.h>

enum { CACHE_MB = 256 };

/* Tiles of many sizes, which is what fragments a heap. */
TEST(resident_memory) {
    static const char *const LAYERS[] = {"terrarium", "terrain-rgb", "height"};
    Daemon daemon = daemon_start(test_format("--threads 2 --cache-mb %d", CACHE_MB));
    int socket = http_connect(&daemon), count = 0;
    for (size_t passed = 0; passed < 10 * MEGABYTE * CACHE_MB; count++)
        passed += fetch_cold(socket, test_format("/tiles/hills/%s/%d/%d/%d.png?size=%d",
                                                 LAYERS[count % 3], 10 + count % 11, count % 1024,
                                                 count / 1024, 128 << count % 4));
    close(socket);
    double peak = process_peak_megabytes(daemon.pid);
    report("peak resident MB beyond the cache's limit", peak - CACHE_MB, AT_MOST, 64,
           "%.0f MB with a cache of %d MB, after %d tiles", peak, CACHE_MB, count);
    daemon_stop(&daemon);
}

/* Scattered tiles of every zoom, which keep replacing the coarse plots that tiles share. */
TEST(resident_memory_of_the_planet) {
    enum { SMALL_CACHE_MB = 32 };
    const World *world = test_builtin("planet");
    Daemon daemon = daemon_start(test_format("--threads 2 --cache-mb %d", SMALL_CACHE_MB));
    int socket = http_connect(&daemon), count = 0;
    uint64_t random = 1;
    double early = 0;
    for (size_t passed = 0; passed < 10 * MEGABYTE * SMALL_CACHE_MB; count++) {
        const TileAddress tile =
            test_tile_at(planet_place(world, world->seed, 100, 9000, &random), 6 + count % 13);
        passed += fetch_cold(socket, test_format("/tiles/planet/%s/%d/%d/%d.png?size=512&buffer=%d",
                                                 count % 2 ? "relief" : "terrarium", tile.zoom,
                                                 (int)tile.x, (int)tile.y, count / 13 % 8));
        early = passed < 2 * MEGABYTE * SMALL_CACHE_MB ? process_peak_megabytes(daemon.pid) : early;
    }
    close(socket);
    double peak = process_peak_megabytes(daemon.pid);
    report("`planet`: peak resident memory at ten times the cache, against twice", peak / early,
           AT_MOST, 1.1, "%.0f MB and %.0f MB with a cache of %d MB, after %d tiles", peak, early,
           SMALL_CACHE_MB, count);
    daemon_stop(&daemon);
}
