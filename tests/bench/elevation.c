/* An SRTM tile of 3,601 x 3,601 samples, imported as a user would, against `planet`. */
#include "base/mercator.h"
#include "bench/support/report.h"
#include "bench/support/tiles.h"
#include "support/exports.h"

enum { SIDE = 3601, FIRST_ZOOM = 9, LATER_TILES = 12 };

/* The heights of `peaks`, as big-endian metres. */
static void write_srtm_tile(const char *name) {
    const World *peaks = test_builtin("peaks");
    int64_t step = units_from_metres(30);
    Position corner = position_from_metres(metres_from_longitude(peaks->center[0]),
                                           metres_from_latitude(peaks->center[1]));
    const float *heights = test_heights(peaks, peaks->seed, 30,
                                        samples_on_grid((Grid){corner, step, step, SIDE, SIDE}));
    uint8_t *bytes = test_memory((size_t)SIDE * SIDE, 2);
    for (size_t i = 0; i < (size_t)SIDE * SIDE; i++) {
        uint16_t metres = (uint16_t)(int16_t)rintf(heights[i]);
        bytes[2 * i] = (uint8_t)(metres >> 8);
        bytes[2 * i + 1] = (uint8_t)metres;
    }
    test_write_file(name, bytes, (size_t)SIDE * SIDE * 2);
}

static Position center_of(const World *world) {
    return position_from_metres(metres_from_longitude(world->center[0]),
                                metres_from_latitude(world->center[1]));
}

/* The mean over a view of new tiles at the world's centre. */
static double later_milliseconds(const Tiles *tiles, int zoom) {
    TileAddress start = test_tile_at(center_of(tiles->world), zoom);
    double total = 0;
    for (int i = 0; i < LATER_TILES; i++)
        total += tiles_render(tiles, tile_beside(start, i % 4 - 2, i / 4 - 1)).milliseconds;
    return total / LATER_TILES;
}

TEST(elevation) {
    write_srtm_tile("N46E007.hgt");
    shell_ok("reliefd import N46E007.hgt -o place.json");
    double start = thread_milliseconds();
    Error error;
    World *place = world_load(test_format("%s/place.json", test_folder()), &error);
    EXPECT_OK(place, error);
    double loading = thread_milliseconds() - start;

    Tiles ours = tiles_of(place, "terrarium", "png", 512);
    Tiles planet = tiles_of(test_builtin("planet"), "terrarium", "png", 512);
    double first = tiles_render(&ours, test_tile_at(center_of(place), FIRST_ZOOM)).milliseconds;
    double new_seed =
        tiles_render(&planet, test_tile_at(center_of(planet.world), FIRST_ZOOM)).milliseconds;
    report("an SRTM tile's loading and first tile against a new seed of `planet`",
           (loading + first) / new_seed, AT_MOST, 3, "%.0f + %.0f ms against %.0f ms", loading,
           first, new_seed);

    Worst later = {0};
    for (int zoom = 11; zoom <= 17; zoom += 2)
        worst_note(&later, later_milliseconds(&ours, zoom), later_milliseconds(&planet, zoom),
                   test_format("zoom %d", zoom));
    report_worst("its later tiles against `planet`'s, at the worst zoom", &later, 1);
    world_release(place);
}
