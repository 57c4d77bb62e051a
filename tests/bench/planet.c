/* The default world, on land, in benchmark tiles of the same run. */
#include "support/planet.h"
#include "bench/support/baseline.h"
#include "bench/support/report.h"
#include "terrain/prepared.h"

/* A pan goes east over this many columns and rows of tiles. */
enum { PLACES = 6, PAN_COLUMNS = 6, PAN_ROWS = 2, POINTS = 1000 };

static double mean_cost(const Tiles *tiles, const Position *places, int zoom) {
    double total = 0;
    for (int i = 0; i < PLACES; i++) {
        const TileAddress first = test_tile_at(places[i], zoom);
        for (int step = 0; step < PAN_COLUMNS * PAN_ROWS; step++)
            total += tiles_render(tiles, tile_beside(first, step / PAN_ROWS, step % PAN_ROWS))
                         .milliseconds;
    }
    return total / (PLACES * PAN_COLUMNS * PAN_ROWS);
}

TEST(planet) {
    const World *world = test_builtin("planet");
    Tiles heights = tiles_of(world, "terrarium", "png", 512);
    Tiles relief = tiles_of(world, "relief", "png", 512), plain = benchmark_tiles();
    double unit = tiles_cost(&plain, (Position){0, 0}, BENCHMARK_ZOOM);

    double first = tiles_render(&heights, (TileAddress){0}).milliseconds;
    report("a new seed's first tile", first / unit, AT_MOST, 700, "%.0f ms and %.2f ms", first,
           unit);
    report("MB held for a seed", (double)prepared_stats().bytes / MEGABYTE, AT_MOST, 64,
           "%zu bytes", prepared_stats().bytes);

    uint64_t random = 1;
    Position places[POINTS];
    for (int i = 0; i < POINTS; i++)
        places[i] = planet_place(world, world->seed, 100, 9000, &random);
    for (int zoom = 0; zoom <= 18; zoom += 3) {
        tiles_render(&relief, test_tile_at(places[PLACES], zoom)); /* takes the scratch memory */
        double cost = mean_cost(&heights, places, zoom), painted = mean_cost(&relief, places, zoom);
        report(test_format("a `terrarium` tile at zoom %d", zoom), cost / unit, AT_MOST, 5,
               "%.1f ms", cost);
        report(test_format("`relief` against it"), painted / cost, AT_MOST, 2, "%.1f ms", painted);
    }

    report("MB held with the coarse plots that tiles share",
           (double)prepared_stats().bytes / MEGABYTE, AT_MOST, 64, "%zu bytes",
           prepared_stats().bytes);

    double start = thread_milliseconds();
    test_heights(world, world->seed, 0, samples_at_points(places, POINTS));
    double points = (thread_milliseconds() - start) * (10000.0 / POINTS);
    report("10,000 scattered points", points / unit, AT_MOST, 1000, "%.0f ms, from %d of them",
           points, POINTS);
}
