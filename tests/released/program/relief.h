/* librelief: reliefd's heights, bit for bit, in your own process.
 *
 * Coordinates are EPSG:3857 metres (x east, y north), and heights are metres. Any number of threads
 * may sample one world at once. A function that fails returns NULL or -1, and fills in `error`
 * unless that is NULL. The floating-point environment must be the default: rounding to nearest,
 * and no flushing to zero. */
#ifndef RELIEF_H
#define RELIEF_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct relief_world relief_world;

typedef struct {
    char message[768];
} relief_error;

enum {
    RELIEF_VERTEX_GRID = 1, /* a tile has size + 1 samples a side, and shares its edges */
    RELIEF_FULL_DETAIL = 2  /* features finer than the spacing do not fade out */
};

/* A built-in world such as "continents", a recipe's file, or a recipe's text. `folder` is where
 * that text's files are, or NULL if it may read none. */
relief_world *relief_open_builtin(const char *name, relief_error *error);
relief_world *relief_open_file(const char *path, relief_error *error);
relief_world *relief_open_text(const char *json, size_t size, const char *folder,
                               relief_error *error);
void relief_close(relief_world *world); /* NULL is fine */

/* The recipe's own seed, and the seed that the server takes from `seed=TEXT`. */
uint64_t relief_default_seed(const relief_world *world);
uint64_t relief_seed_from_text(const char *text);

/* The samples of the server's height/ZOOM/X/Y.f32, north row first. `size` is a power of two from
 * 32 to 1024, and x wraps. */
int relief_sample_tile(const relief_world *world, uint64_t seed, int zoom, int64_t x, int64_t y,
                       int size, unsigned flags, float *heights, relief_error *error);

/* columns * rows samples, north row first. The first is at (west, north), and the others follow
 * east and south of it at `spacing` metres, which is at least a millimetre. The grid may be as
 * large as the world, with up to 65,537 samples a side. */
int relief_sample_grid(const relief_world *world, uint64_t seed, double west, double north,
                       double spacing, int columns, int rows, unsigned flags, float *heights,
                       relief_error *error);

/* What the server's /height gives for `count` points, stored as x0, y0, x1, y1, ... */
int relief_sample_points(const relief_world *world, uint64_t seed, const double *xy, size_t count,
                         float *heights, relief_error *error);

/* Bounds what all worlds keep for their seeds, such as graphs and drainage. It starts at 256 MB. */
void relief_set_memory_limit(size_t bytes);

#ifdef __cplusplus
}
#endif

#endif
