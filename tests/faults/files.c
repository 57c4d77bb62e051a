/* Users' elevation files and files of points. The files are the fuzzer's seeds, which are small. */
#include "faults/sweep.h"
#include "formats/points/points.h"
#include "formats/upload.h"
#include "support/worlds.h"
#include "terrain/grid/facts.h"

#define SEEDS "tests/fuzz/seeds/"

static bool load_grid(const void *recipe, Buffer *result, Error *error) {
    World *world = world_parse(recipe, strlen(recipe), SEEDS, error);
    if (!world)
        return false;
    GridFacts facts = grid_facts(world->height);
    buffer_printf(result, "%g to %g at %g, %g", world->height->low, world->height->high,
                  metres_east(facts.west), metres_north(facts.north));
    world_release(world);
    return true;
}

/* TIFF and lossless WebP are left out: libtiff 4.5.0 and libwebp 1.2.4 crash when some of their own
 * small allocations fail. */
TEST(elevation_files) {
    static const char *const FILES[] = {"ascii_grid/degrees.asc", "picture/grey.jpg",
                                        "picture/progressive.jpg", "picture/lossy.webp"};
    for (size_t i = 0; i < COUNT_OF(FILES); i++)
        sweep(faults, FILES[i], load_grid,
              test_json(test_format(
                  "{'format': 1, 'height': {'type': 'grid', 'file': '%s', 'holes': 'fill'}}",
                  FILES[i])));
}

static bool read_points(const void *path, Buffer *result, Error *error) {
    Buffer body = {0};
    Upload upload = {0};
    PointFile file = {0};
    Warnings warnings = {0};
    PointOptions options = {.warnings = &warnings};
    bool ok =
        buffer_read_file(&body, path, MEGABYTE, error) &&
        upload_open(&upload, body.data, body.size, MEGABYTE, false, options.warnings, error) &&
        point_file_read(&file, upload.bytes, upload.size, options, error);
    if (ok)
        buffer_printf(result, "%zu points", point_file_count(&file));
    point_file_free(&file);
    buffer_free(&upload.unpacked);
    buffer_free(&body);
    return ok;
}

TEST(gpx_and_a_compressed_form) {
    sweep(faults, "GPX", read_points, SEEDS "points/track.gpx");
    sweep(faults, "a form", read_points, SEEDS "upload/form");
}
