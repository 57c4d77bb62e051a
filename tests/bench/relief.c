/* The shaded colour map against plain heights. */
#include "bench/support/baseline.h"
#include "bench/support/report.h"

static void compare(const char *name, Tiles tiles) {
    Tiles relief = tiles, terrarium = tiles;
    relief.output = tiles_of(tiles.world, "relief", "png", 0).output;
    terrarium.output = tiles_of(tiles.world, "terrarium", "png", 0).output;
    Position center = world_center(tiles.world);
    Worst worst = {0};
    for (int zoom = 0; zoom <= MAX_ZOOM; zoom++)
        worst_note(&worst, tiles_cost(&relief, center, zoom), tiles_cost(&terrarium, center, zoom),
                   test_format("zoom %d", zoom));
    report_worst(test_format("`relief` against `terrarium` in %s, at the worst zoom", name), &worst,
                 3);
}

TEST(relief_against_terrarium) {
    const char *name;
    for (size_t i = 0; (name = test_builtin_name(i)); i++)
        compare(test_format("`%s`", name), tiles_of(test_builtin(name), "relief", "png", 0));
    compare("the benchmark tile's world", benchmark_tiles());
}
