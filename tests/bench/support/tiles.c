#include "bench/support/tiles.h"

#include "base/resources.h"
#include "formats/compression/gzip.h"
#include "tiles/options.h"

#include <time.h>

double thread_milliseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec * 1e-6;
}

static int compare_numbers(const void *a, const void *b) {
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

double quantile(double *values, size_t count, double share) {
    qsort(values, count, sizeof *values, compare_numbers);
    return values[(size_t)(share * (double)count)];
}

Tiles tiles_of(const World *world, const char *layer, const char *extension, int size) {
    resources_keep_freed_memory(); /* as in the daemon */
    Error error = {0};
    Params none = {.error = &error};
    Tiles tiles = {.world = world, .output = output_find(layer, extension, &error)};
    EXPECT_OK(tiles.output, error);
    tiles.options = options_read(&none, world, tiles.output->kind);
    if (size)
        tiles.options.size = size;
    return tiles;
}

Buffer tiles_file(const Tiles *tiles, TileAddress tile) {
    Error error = {0};
    Buffer file = {0};
    Scene scene = scene_of_tile(tiles->world, &tiles->options, tile);
    EXPECT_OK(output_render(tiles->output, &scene, &file, &error), error);
    if (tiles->output->format->gzip)
        EXPECT_OK(gzip_compress(&file, tiles->options.compression, &error), error);
    return file;
}

Rendered tiles_render(const Tiles *tiles, TileAddress tile) {
    double start = thread_milliseconds();
    Buffer file = tiles_file(tiles, tile);
    Rendered rendered = {thread_milliseconds() - start, file.size};
    buffer_free(&file);
    return rendered;
}

double tiles_cost(const Tiles *tiles, Position position, int zoom) {
    double total = 0;
    for (int i = 0; i < 4; i++) {
        TileAddress tile = tile_beside(test_tile_at(position, zoom), -(i % 2), -(i / 2));
        double best = INFINITY;
        for (int attempt = 0; attempt < 3; attempt++)
            best = fmin(best, tiles_render(tiles, tile).milliseconds);
        total += best;
    }
    return total / 4;
}

TileAddress tile_beside(TileAddress tile, int east, int south) {
    uint32_t last = (1u << tile.zoom) - 1;
    return (TileAddress){tile.zoom, (tile.x + east) & last, (tile.y + south) & last};
}
