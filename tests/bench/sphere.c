/* Nodes on a sphere against the same nodes in a flat world. */
#include "bench/support/report.h"
#include "bench/support/tiles.h"

TEST(sphere_against_flat) {
    const char *const NODES[][2] = {
        {"`perlin`", "{'type': 'perlin', 'octaves': 12}"},
        {"`perlin` from 10,000 km down", "{'type': 'perlin', 'tiling': 1e7, 'octaves': 18}"},
        {"scattered `quev`", "{'type': 'quev', 'scatter': {'exponent': [1.5, 3]}}"},
        {"`perlin` under a `warp`", "{'type': 'warp', 'x': {'type': 'perlin', 'octaves': 2}, 'y': "
                                    "0, 'input': {'type': 'perlin'}}"},
    };
    enum { ZOOM = 9 };
    const Position place = position_from_metres(0, metres_from_latitude(50));
    report_text("| ms for a `terrarium` tile at 50 degrees | flat | sphere |\n|---|---:|---:|\n");
    for (size_t i = 0; i < COUNT_OF(NODES); i++) {
        const World *sphere = test_recipe(
            test_format("{'format': 1, 'geometry': 'sphere', 'height': %s}", NODES[i][1]));
        Tiles on_flat = tiles_of(test_world(NODES[i][1]), "terrarium", "png", 0),
              on_sphere = tiles_of(sphere, "terrarium", "png", 0);
        report_text("| %s | %.2f | %.2f |\n", NODES[i][0], tiles_cost(&on_flat, place, ZOOM),
                    tiles_cost(&on_sphere, place, ZOOM));
    }
}
