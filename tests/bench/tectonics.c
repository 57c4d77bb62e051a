/* What a new seed of `planet` or of a drawing spends before `landscape` does its own work. */
#include "bench/support/baseline.h"
#include "bench/support/report.h"
#include "support/globe.h"
#include "terrain/climate/climate.h"

#include <time.h>

enum { SIDE = 1024, TILE = 512, ROUNDS = 5 };

/* Of CPU, since the call before. */
static double lap_milliseconds(void) {
    static clock_t before;
    clock_t now = clock(), spent = now - before;
    before = now;
    return (double)spent * 1000 / CLOCKS_PER_SEC;
}

TEST(tectonics) {
    enum { PLANET, SOLVE, FILL, SKETCH, MEASURES };
    const World *planet = test_sphere("{'type': 'tectonics'}");
    const World *drawn = test_sphere("{'type': 'sketch', 'coasts': [[[0, 30], [30, 30], [15, 50]]],"
                                     "'ranges': [{'path': [[5, 33], [20, 40]]}]}");
    Samples whole = samples_on_grid(test_world_grid(SIDE));
    Samples tile = samples_on_grid(
        (Grid){test_place(0, 40), WORLD_UNITS >> 15, WORLD_UNITS >> 15, TILE, TILE});
    for (Channel channel = 0; channel < CHANNEL_COUNT; channel++)
        if (CLIMATE_CHANNELS & CHANNEL_BIT(channel))
            tile.channels[channel] =
                memset(test_memory(tile.count, sizeof(float)), 1, tile.count * sizeof(float));
    double baseline = baseline_milliseconds(), ratios[MEASURES][ROUNDS];
    for (uint64_t seed = 0; seed < ROUNDS; seed++) {
        Error error = {0};
        lap_milliseconds();
        const float *heights = test_heights(planet, seed, WORLD_METRES / SIDE, whole);
        ratios[PLANET][seed] = lap_milliseconds() / baseline;
        Climate *climate = climate_solve(
            &(ClimateGround){planet->recipe.climate, true, seed, whole.grid, heights}, &error);
        ratios[SOLVE][seed] = lap_milliseconds() / baseline;
        EXPECT_OK(climate && climate_fill(climate, &(Sampling){seed, 1200, &error}, &tile, heights),
                  error);
        ratios[FILL][seed] = lap_milliseconds() / baseline;
        test_height_at(drawn, seed, 0, 0);
        ratios[SKETCH][seed] = lap_milliseconds() / baseline;
        climate_free(climate);
    }
    const char *figures = test_format("a baseline tile takes %.1f ms", baseline);
    report_rounds("a new seed of `tectonics` at 1024 x 1024, in baseline tiles", ratios[PLANET],
                  ROUNDS, AT_MOST, 1.5, figures);
    report_rounds("solving its climate, in baseline tiles", ratios[SOLVE], ROUNDS, AT_MOST, 0.4,
                  figures);
    report_rounds("a tile's five climate channels, in baseline tiles", ratios[FILL], ROUNDS,
                  AT_MOST, 0.02, figures);
    report_rounds("a new seed of a `sketch`, in baseline tiles", ratios[SKETCH], ROUNDS, AT_MOST,
                  1.5, figures);
}
