/* Large blocks that a cold tile allocates, in any library, and frees before it is done. */
#include "bench/support/report.h"
#include "bench/support/tiles.h"

#include <malloc.h>
#include <sys/resource.h>

enum { LARGE_KB = 64 };

static _Thread_local bool watching;
static _Thread_local size_t large_blocks;

/* This takes the place of glibc's free for the whole program. */
void __libc_free(void *block); // NOLINT(bugprone-reserved-identifier)
__attribute__((visibility("default"))) void free(void *block) {
    if (watching && malloc_usable_size(block) >= (size_t)LARGE_KB * 1024)
        large_blocks++;
    __libc_free(block);
}

static long page_faults(void) {
    struct rusage usage;
    getrusage(RUSAGE_THREAD, &usage);
    return usage.ru_minflt;
}

typedef struct {
    size_t blocks;
    long pages;
} Appetite;

/* The first tiles grow the thread's scratch memory and prepare the seed. */
static void note_appetite(const Tiles *tiles, int zoom, Appetite *most) {
    TileAddress tile = test_tile_at(world_center(tiles->world), zoom);
    for (int i = 0; i < 3; i++)
        tiles_render(tiles, tile);
    long faults = page_faults();
    large_blocks = 0;
    watching = true;
    Buffer file = tiles_file(tiles, tile);
    watching = false;
    most->pages = MAX(most->pages, page_faults() - faults);
    most->blocks = MAX(most->blocks, large_blocks);
    buffer_free(&file);
}

TEST(large_allocations) {
    Appetite own = {0}, webp[2] = {0}; /* at the default size, and at 512 */
    const char *name;
    for (size_t i = 0; (name = test_builtin_name(i)); i++) {
        const World *world = test_builtin(name);
        for (const Output *output = OUTPUTS; output < OUTPUTS + OUTPUT_COUNT; output++) {
            const char *extension = output->format->extension;
            for (int large = 0; large <= (output->kind == OUTPUT_RASTER); large++) {
                Tiles tiles = tiles_of(world, output->layer, extension, large ? 512 : 0);
                Appetite *most = strcmp(extension, "webp") == 0 ? &webp[large] : &own;
                for (int zoom = 4; zoom <= 14; zoom += 5)
                    note_appetite(&tiles, zoom, most);
            }
        }
    }
    report(test_format("blocks of %d KB or more in a cold tile, besides its result", LARGE_KB),
           (double)own.blocks, AT_MOST, 0, "every world and layer, in every format but WebP");
    report("the same in WebP", (double)MAX(webp[0].blocks, webp[1].blocks), AT_MOST, 0,
           "libwebp's own; %ld fresh pages at the default size, and %ld at 512", webp[0].pages,
           webp[1].pages);
}
