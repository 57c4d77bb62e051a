/* librelief: reliefd's heights and channels, bit for bit, in your own process.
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
    RELIEF_VERTEX_GRID = 1,   /* a tile has size + 1 samples a side, and shares its edges */
    RELIEF_FULL_DETAIL = 2,   /* features finer than the spacing do not fade out */
    RELIEF_WATER_SURFACE = 4, /* as water=surface: heights show the sea level at 0 */
    RELIEF_WATER_BED = 8,     /* as water=bed: heights show the beds of lakes and rivers */
    RELIEF_MAP_SPACING = 16   /* a grid's spacing is in EPSG:3857 metres, even on a sphere */
};

/* What can be sampled. Every world has them all, except those marked "landscape", which need that
 * node in the recipe. */
typedef enum {
    RELIEF_HEIGHT = 0,
    RELIEF_WATER = 1,       /* the share of the sample under a lake or a river, as a map draws it */
    RELIEF_DEPTH = 2,       /* metres of water: of the sea, a lake or a river */
    RELIEF_TEMPERATURE = 3, /* landscape: the yearly mean in degrees C */
    RELIEF_SUMMER = 4,      /* landscape: the mean of the warmest month */
    RELIEF_RAINFALL = 5,    /* landscape: mm a year */
    RELIEF_CLIMATE = 6,     /* landscape: the Koppen class, numbered as in the climate layer */
    RELIEF_LANDFORM = 7,    /* landscape: 0 for none, or the number that the manual gives */
    RELIEF_ICE = 8,         /* the share under an ice sheet, a glacier or sea ice */

    /* Weights from 0 to 1, which add up to 1. The cover layer has them times 255. */
    RELIEF_COVER_ROCK = 32,
    RELIEF_COVER_SOIL = 33,
    RELIEF_COVER_GRASS = 34,
    RELIEF_COVER_FOREST = 35,
    RELIEF_COVER_SAND = 36,
    RELIEF_COVER_SNOW = 37,
    RELIEF_COVER_WATER = 38
} relief_channel;

/* A channel, and room for one value of it for each sample. */
typedef struct {
    relief_channel channel;
    float *values;
} relief_output;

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

/* Each gives 1 or 0. */
int relief_is_sphere(const relief_world *world);
int relief_has_channel(const relief_world *world, relief_channel channel);

/* The metres of ground in one EPSG:3857 metre at `y`: the cosine of the latitude on a sphere, and 1
 * in a flat world. Multiply a tile's spacing by it to find slopes. */
double relief_ground_scale(const relief_world *world, double y);

/* Writes the x and y of a longitude and a latitude. Only a sphere has ground beyond 85.05 degrees.
 */
int relief_from_degrees(double longitude, double latitude, double xy[2], relief_error *error);

/* The samples of the server's height/ZOOM/X/Y.f32, north row first. `size` is a power of two from
 * 32 to 1024, and x wraps. */
int relief_sample_tile(const relief_world *world, uint64_t seed, int zoom, int64_t x, int64_t y,
                       int size, unsigned flags, float *heights, relief_error *error);

/* columns * rows samples, north row first. The first is at (west, north), and the others follow
 * east and south of it at `spacing` metres, which is at least a millimetre. The grid may be as
 * large as the world, with up to 65,537 samples a side. On a sphere, the spacing is in metres of
 * ground at the grid's middle row, unless RELIEF_MAP_SPACING is given. */
int relief_sample_grid(const relief_world *world, uint64_t seed, double west, double north,
                       double spacing, int columns, int rows, unsigned flags, float *heights,
                       relief_error *error);

/* What the server's /height gives for `count` points, stored as x0, y0, x1, y1, ... */
int relief_sample_points(const relief_world *world, uint64_t seed, const double *xy, size_t count,
                         float *heights, relief_error *error);

/* Like the three above, for any channels at once, which is quicker than one at a time. A point's
 * cover takes its slope from one EPSG:3857 metre to each side. */
int relief_sample_tile_channels(const relief_world *world, uint64_t seed, int zoom, int64_t x,
                                int64_t y, int size, unsigned flags, const relief_output *outputs,
                                size_t output_count, relief_error *error);
int relief_sample_grid_channels(const relief_world *world, uint64_t seed, double west, double north,
                                double spacing, int columns, int rows, unsigned flags,
                                const relief_output *outputs, size_t output_count,
                                relief_error *error);
int relief_sample_points_channels(const relief_world *world, uint64_t seed, const double *xy,
                                  size_t count, unsigned flags, const relief_output *outputs,
                                  size_t output_count, relief_error *error);

/* Bounds what all worlds keep for their seeds, such as graphs and drainage. It starts at 256 MB. */
void relief_set_memory_limit(size_t bytes);

#ifdef __cplusplus
}
#endif

#endif
