/* `reliefd export`: its memory, its time against size, and what a kit costs. */
#include "bench/support/processes.h"
#include "bench/support/report.h"

/* `quarter` has a quarter of the size of `whole`. */
static void measure(const char *name, const char *file, const char *whole, const char *quarter) {
    ExportRun small = export_world("hills", file, quarter, 2),
              large = export_world("hills", file, whole, 2);
    report(test_format("%s: peak resident MB", name), large.megabytes, AT_MOST, 200,
           "%.0f MB at a quarter of the size", small.megabytes);
    report(test_format("%s: time against four of a quarter the size", name),
           large.seconds / small.seconds / 4, AT_MOST, 1.25, "%.1f s and %.1f s", large.seconds,
           small.seconds);
}

/* The least time of a few runs, which a busy machine spoils least. */
static double best_seconds(const char *world, const char *file, const char *flags) {
    double best = INFINITY;
    for (int round = 0; round < 3; round++)
        best = fmin(best, export_world(world, file, flags, 2).seconds);
    return best;
}

static void measure_kit(const char *world) {
    double kit = best_seconds(world, "kit.zip", "--engine unreal --spacing 4 --width 4033");
    double alone = best_seconds(world, "height.png",
                                "--spacing 4 --width 4033 --grid vertex --range fit --water bed");
    report(test_format("4033 kit of `%s`: time against its heightmap", world), kit / alone, AT_MOST,
           5, "%.1f s and %.1f s", kit, alone);
    static const char *const ENGINES[] = {"unreal", "blender"};
    for (size_t i = 0; i < COUNT_OF(ENGINES); i++) {
        const char *flags = test_format("--engine %s --spacing 4 --width 8129", ENGINES[i]);
        ExportRun run = export_world(world, "kit.zip", flags, 2);
        report(test_format("8129 kit of `%s` for %s: peak resident MB", world, ENGINES[i]),
               run.megabytes, AT_MOST, 300, "in %.0f s", run.seconds);
    }
}

TEST(kits_of_the_planet) {
    measure_kit("planet");
}

TEST(kits_of_flat_worlds) {
    measure_kit("continents");
    measure_kit("peaks");
}

TEST(exports) {
    measure("16,384 x 16,384 GeoTIFF", "region.tif", "--tiles 12/0-63/2000-2063 --zoom 12",
            "--tiles 12/0-31/2000-2031 --zoom 12");
    /* Small tiles keep the run short, and make the most of any cost for each tile. */
    measure("100,000 tiles in PMTiles", "pyramid.pmtiles",
            "--layer terrarium --size 64 --tiles 14/0-274/8000-8274 --zoom 0-14",
            "--layer terrarium --size 64 --tiles 14/0-136/8000-8136 --zoom 0-14");
}
