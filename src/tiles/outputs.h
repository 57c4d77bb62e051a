/* Every layer in every format. One descriptor says all that the rest of the program needs to know
 * about each: how it is made, what its pixels or fields mean, and which options it reads. */
#pragma once

#include "formats/mesh/mesh.h"
#include "layers/vectors.h"

typedef enum { OUTPUT_RASTER, OUTPUT_MESH, OUTPUT_VECTOR } OutputKind;

/* The members of LayerOptions, as bits. Every output reads the seed. */
typedef enum {
    OPTION_SIZE = 1 << 0,
    OPTION_GRID = 1 << 1,
    OPTION_BUFFER = 1 << 2,
    OPTION_DETAIL = 1 << 3,
    OPTION_PRECISION = 1 << 4,
    OPTION_RANGE = 1 << 5,
    OPTION_COMPRESSION = 1 << 6,
    OPTION_SUN = 1 << 7, /* azimuth and altitude */
    OPTION_EXAGGERATION = 1 << 8,
    OPTION_INTERVAL = 1 << 9,
    OPTION_LATTICE = 1 << 10,
    OPTION_NORMALS = 1 << 11,
    OPTION_SKIRT = 1 << 12,
    OPTION_WATER = 1 << 13,
    OPTION_CHANNELS = 1 << 14,
    OPTION_TILING = 1 << 15,
} Option;

typedef struct {
    const char *extension, *content_type;
    const char *alias;      /* another extension that is accepted, or NULL */
    bool gzip;              /* worth compressing on the way to a client */
    unsigned options;       /* the Option bits that the format itself reads */
    RasterEncoder *encode;  /* for rasters */
    VectorWriter *write;    /* for vectors */
    const MeshFormat *mesh; /* for meshes that are written row by row */
} Format;

/* What a raster's pixels hold. This decides how they may be resampled and compressed. */
typedef enum {
    CONTENT_PICTURE, /* colours or greys to look at */
    CONTENT_HEIGHTS, /* heights, which are the same in every release */
    CONTENT_NUMBERS, /* other quantities, which may be interpolated */
    CONTENT_CLASSES, /* classes or whole shares, which may not */
} Content;

/* A property of a vector layer's features. Archives allow it no description but its type. */
typedef struct {
    const char *name, *type;
} Field;

typedef struct {
    const char *layer;
    const Format *format;
    OutputKind kind;
    unsigned options;    /* the Option bits that the layer reads */
    ChannelSet channels; /* those that a world must make to have this layer */
    bool on_maps;        /* map clients can show it as an 8-bit picture */

    /* Of a raster. */
    Painter *paint;
    PixelFormat pixels; /* see output_pixels */
    Content content;
    const char *encoding;    /* what TileJSON calls this packing of heights, or NULL */
    const char *unit;        /* of the quantity shown, or NULL */
    json_t *(*legend)(void); /* makes the key to its colours; NULL where it has none */

    /* Of a mesh whose format is not written row by row. */
    Renderer *render;

    /* Of a vector layer. */
    FeatureSource *features;
    FeatureSplitter *split; /* NULL where the features can only be made in one step */
    const Field *fields;    /* ends with a NULL name */
} Output;

/* A layer's rows stand together, its default format first. */
extern const Output OUTPUTS[];
extern const size_t OUTPUT_COUNT;

/* A NULL extension asks for the layer's default. The error is ERROR_NOT_FOUND. */
const Output *output_find(const char *layer, const char *extension, Error *error);

/* Whether a world has the layer. The error is ERROR_NOT_FOUND, and says what the world lacks. */
bool output_check_world(const Output *output, const World *world, Error *error);

bool output_reads(const Output *output, Option option);

/* The options that the output reads, with every other one zeroed. Equal results mean equal bytes.
 */
LayerOptions output_options(const Output *output, const LayerOptions *options);

/* The pixel format of a raster, which for `cover` follows the number of channels. */
PixelFormat output_pixels(const Output *output, const LayerOptions *options);

/* The value of `v` that makes a tile's URL immutable. For heights it is the world's fingerprint.
 * For all else it also covers the code that draws them. */
typedef struct {
    char text[32];
} OutputVersion;
OutputVersion output_version(const Output *output, const World *world);

/* Draws a window of a raster's scene, in either projection: see Painter. */
bool output_paint(const Output *output, const Scene *scene, const Grid *window, Raster *raster,
                  Error *error);

/* Appends the scene as one file. */
bool output_render(const Output *output, const Scene *scene, Buffer *out, Error *error);
