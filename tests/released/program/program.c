/* Calls every function of version 1.0.0's header, which lies beside it. */
#include "relief.h"

#include <stdio.h>
#include <string.h>

int main(void) {
    static const char RECIPE[] = "{\"format\": 1, \"seed\": 5, \"height\": {\"type\": \"perlin\"}}";
    static float tile[33 * 33], grid[6], points[2];
    relief_error error;
    relief_set_memory_limit(1 << 20);
    relief_world *worlds[] = {relief_open_builtin("volcano", &error),
                              relief_open_file("tests/released/recipes/erosion.json", &error),
                              relief_open_text(RECIPE, strlen(RECIPE), NULL, &error)};
    for (int i = 0; i < 3; i++) {
        uint64_t seed = relief_default_seed(worlds[i]) + relief_seed_from_text("alps");
        if (relief_sample_tile(worlds[i], seed, 10, 512, 512, 32, RELIEF_VERTEX_GRID, tile,
                               &error) ||
            relief_sample_grid(worlds[i], seed, -100, 9e6, 75, 3, 2, RELIEF_FULL_DETAIL, grid,
                               &error) ||
            relief_sample_points(worlds[i], seed, (const double[]){5, 6, 7000, -8000}, 2, points,
                                 &error))
            puts(error.message);
        printf("%a %a %a\n", tile[33 * 33 - 1], grid[5], points[1]);
        relief_close(worlds[i]);
    }
    return 0;
}
