/* Everything that a layer needs to draw one tile or region. */
#pragma once

#include "formats/image/raster.h"
#include "ground/lattice.h"
#include "ground/water.h"

enum { MAX_BUFFER = 16, MAX_COVER_CHANNELS = 4 };

typedef enum { NORMALS_EXACT, NORMALS_EDGE_MEAN } Normals;

/* The tile parameters of docs/http.md. Part of the cache key, so it has no padding. */
typedef struct {
    uint64_t seed;
    double range[2];
    double precision; /* metres; 0 to follow the spacing */
    double azimuth, altitude;
    double exaggeration; /* 0 for the layer's default */
    double interval;     /* metres between contours; 0 to suit the zoom */
    double skirt;        /* metres; 0 for none */
    int size, buffer;
    GridKind grid;
    Detail detail;
    Lattice lattice;
    Normals normals;
    Compression compression;
    WaterLevel water;
    Tiling tiling;
    int unused;
    int cover_count;                    /* 1, 3 or 4 */
    uint8_t covers[MAX_COVER_CHANNELS]; /* the CoverKind in each channel of a `cover` pixel */
} LayerOptions;

typedef struct {
    const World *world;
    LayerOptions options;
    /* In a region, only the zoom is set: that of the tiles which are as fine, or next finer. */
    TileAddress tile;

    /* Every y of this scene and of its windows is a latitude: see ground/geographic.h. */
    bool geographic;

    /* The tile or region without its buffer: its north-west corner, its size, and its cells. */
    Position corner;
    int64_t width, height;
    int columns, rows;

    Grid grid;      /* a raster's samples, with the buffer */
    double spacing; /* metres between them, whatever the detail */
} Scene;

/* `width` and `height` are rounded down to a whole number of units for each cell. */
Scene scene_of_region(const World *world, const LayerOptions *options, Position corner,
                      int64_t width, int64_t height, int columns, int rows);
Scene scene_of_tile(const World *world, const LayerOptions *options, TileAddress tile);

/* A geographic scene as its Mercator source must be painted: see MercatorSource. */
Scene scene_in_mercator(const Scene *scene, double spacing);

/* Without the buffer. In a geographic scene, north and south are metres along a meridian. */
Extent scene_extent(const Scene *scene);

Sampling scene_sampling(const Scene *scene, Error *error);

/* The metres that lengths and slopes count in one world metre, on the Mercator row `y`. */
double scene_ground_scale(const Scene *scene, int64_t y);

/* The heights of a grid at the scene's water level, in scratch memory; NULL on failure. */
float *scene_heights(const Scene *scene, const Grid *grid, Error *error);

/* Writes the bed and the water_depth of each sample of a Mercator grid into scratch memory. */
bool scene_bed_and_depth(const Scene *scene, const Grid *grid, float **beds, float **depths,
                         Error *error);

/* A raster with all but its pixels. */
Raster scene_describe_raster(const Scene *scene, const Grid *window, PixelFormat format);

/* Describes the pixels of `window`, and takes scratch memory for them. */
bool scene_start_raster(const Scene *scene, const Grid *window, PixelFormat format, Raster *raster,
                        Error *error);

/* Draws a window of a Mercator scene's grid. A pixel is the same in every window that holds it. The
 * caller releases the scratch memory. */
typedef bool Painter(const Scene *scene, const Grid *window, Raster *raster, Error *error);

/* Appends a whole file for a mesh. The caller releases the scratch memory. */
typedef bool Renderer(const Scene *scene, Buffer *out, Error *error);

/* Emits a vector layer's features. Lines and polygons may run past the scene, to be clipped by the
 * writer; a point is emitted only by the scene that it belongs to. */
typedef bool FeatureSource(const Scene *scene, FeatureSink *sink, Error *error);

/* Appends a whole file of a source's features. The caller releases the scratch memory. */
typedef bool VectorWriter(const Scene *scene, const char *layer, FeatureSource *source, Buffer *out,
                          Error *error);
