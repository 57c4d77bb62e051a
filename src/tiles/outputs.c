#include "tiles/outputs.h"

#include "base/scratch.h"
#include "base/text.h"
#include "formats/image/geotiff.h"
#include "formats/image/png.h"
#include "formats/image/raw.h"
#include "formats/image/webp.h"
#include "formats/mesh/glb.h"
#include "formats/mesh/obj.h"
#include "layers/climate_maps.h"
#include "layers/contours.h"
#include "layers/globe_mesh.h"
#include "layers/heights.h"
#include "layers/items.h"
#include "layers/landcover.h"
#include "layers/mesh.h"
#include "layers/normal_map.h"
#include "layers/reproject.h"
#include "layers/shading.h"
#include "layers/vectors.h"

#include <stdio.h>
#include <string.h>

/* Made by tiles.mk. */
extern const unsigned painter_checksum;

static const Format PNG = {"png", "image/png", .options = OPTION_COMPRESSION, .encode = png_encode};
static const Format WEBP = {"webp", "image/webp", .options = OPTION_COMPRESSION,
                            .encode = webp_encode};
static const Format TIF = {"tif", "image/tiff", .options = OPTION_COMPRESSION,
                           .encode = geotiff_encode};
static const Format F32 = {"f32", "application/octet-stream", .encode = raw_encode};
static const Format R16 = {"r16", "application/octet-stream", .encode = raw_encode};
static const Format GLB = {"glb", "model/gltf-binary",
                           .options = OPTION_LATTICE | OPTION_SKIRT | OPTION_BUFFER,
                           .mesh = &GLB_FORMAT};
static const Format OBJ = {"obj", "model/obj", .gzip = true,
                           .options =
                               OPTION_LATTICE | OPTION_SKIRT | OPTION_BUFFER | OPTION_COMPRESSION,
                           .mesh = &OBJ_FORMAT};
static const Format TERRAIN = {"terrain", "application/vnd.quantized-mesh", .gzip = true,
                               .options = OPTION_TILING | OPTION_COMPRESSION};
static const Format MVT = {"mvt",        "application/vnd.mapbox-vector-tile", .alias = "pbf",
                           .gzip = true, .options = OPTION_COMPRESSION,        .write = write_mvt};
static const Format GEOJSON = {"geojson", "application/geo+json", .gzip = true,
                               .options = OPTION_COMPRESSION, .write = write_geojson};

static const Field CONTOUR_FIELDS[] = {{"height", "Number"}, {"index", "Number"}, {0}};
static const Field RIVER_FIELDS[] = {
    {"kind", "String"}, {"flow", "Number"}, {"width", "Number"}, {"level", "Number"}, {0}};
static const Field CELL_FIELDS[] = {{"height", "Number"}, {0}};
static const Field ITEM_FIELDS[] = {
    {"kind", "String"}, {"height", "Number"}, {"rotation", "Number"}, {"scale", "Number"}, {0}};

/* Each layer's descriptor stands once, as a macro that the rows of its formats share. */
#define RASTER(name, painter, format, holds, reads)                                                \
    .layer = (name), .kind = OUTPUT_RASTER, .paint = (painter), .pixels = (format),                \
    .content = (holds),                                                                            \
    .options = OPTION_SIZE | OPTION_GRID | OPTION_BUFFER | OPTION_DETAIL | (reads)
#define VECTOR(name, source, properties, reads)                                                    \
    .layer = (name), .kind = OUTPUT_VECTOR, .features = (source), .fields = (properties),          \
    .options = OPTION_SIZE | (reads)

#define TERRARIUM                                                                                  \
    RASTER("terrarium", paint_terrarium, PIXEL_RGB8, CONTENT_HEIGHTS,                              \
           OPTION_WATER | OPTION_PRECISION),                                                       \
        .encoding = "terrarium", .on_maps = true
#define TERRAIN_RGB                                                                                \
    RASTER("terrain-rgb", paint_terrain_rgb, PIXEL_RGB8, CONTENT_HEIGHTS, OPTION_WATER),           \
        .encoding = "mapbox", .on_maps = true
#define HEIGHT_CODES                                                                               \
    RASTER("height", paint_grey16, PIXEL_GREY16, CONTENT_HEIGHTS, OPTION_WATER | OPTION_RANGE)
#define HEIGHT_FLOATS RASTER("height", paint_float32, PIXEL_FLOAT32, CONTENT_HEIGHTS, OPTION_WATER)
#define RELIEF                                                                                     \
    RASTER("relief", paint_relief, PIXEL_RGB8, CONTENT_PICTURE, OPTION_SUN | OPTION_EXAGGERATION), \
        .on_maps = true
#define HILLSHADE                                                                                  \
    RASTER("hillshade", paint_hillshade, PIXEL_GREY8, CONTENT_PICTURE,                             \
           OPTION_WATER | OPTION_SUN | OPTION_EXAGGERATION),                                       \
        .on_maps = true
#define NORMAL                                                                                     \
    RASTER("normal", paint_normal, PIXEL_RGB8, CONTENT_NUMBERS,                                    \
           OPTION_WATER | OPTION_EXAGGERATION),                                                    \
        .on_maps = true
#define IMAGERY RASTER("imagery", paint_imagery, PIXEL_RGB8, CONTENT_PICTURE, 0), .on_maps = true
#define COVER                                                                                      \
    RASTER("cover", paint_cover, PIXEL_RGB8, CONTENT_CLASSES, OPTION_CHANNELS),                    \
        .legend = cover_legend, .on_maps = true
#define DEPTH RASTER("depth", paint_depth, PIXEL_FLOAT32, CONTENT_NUMBERS, 0), .unit = "m"
#define TEMPERATURE(painter, format, holds)                                                        \
    RASTER("temperature", painter, format, holds, 0),                                              \
        .channels = CHANNEL_BIT(CHANNEL_TEMPERATURE), .unit = "C"
#define TEMPERATURE_MAP                                                                            \
    TEMPERATURE(paint_temperature_map, PIXEL_RGB8, CONTENT_PICTURE), .legend = temperature_legend, \
                                                                     .on_maps = true
#define TEMPERATURE_FLOATS TEMPERATURE(paint_temperature, PIXEL_FLOAT32, CONTENT_NUMBERS)
#define RAINFALL(painter, format, holds)                                                           \
    RASTER("rainfall", painter, format, holds, 0), .channels = CHANNEL_BIT(CHANNEL_RAINFALL),      \
                                                   .unit = "mm"
#define RAINFALL_MAP                                                                               \
    RAINFALL(paint_rainfall_map, PIXEL_RGB8, CONTENT_PICTURE), .legend = rainfall_legend,          \
                                                               .on_maps = true
#define RAINFALL_FLOATS RAINFALL(paint_rainfall, PIXEL_FLOAT32, CONTENT_NUMBERS)
#define CLIMATE                                                                                    \
    RASTER("climate", paint_climate, PIXEL_INDEX8, CONTENT_CLASSES, 0),                            \
        .channels = CHANNEL_BIT(CHANNEL_CLIMATE), .legend = climate_legend
#define MESH                                                                                       \
    .layer = "mesh", .kind = OUTPUT_MESH,                                                          \
    .options = OPTION_SIZE | OPTION_DETAIL | OPTION_WATER | OPTION_NORMALS
#define CONTOURS                                                                                   \
    VECTOR("contours", contour_features, CONTOUR_FIELDS,                                           \
           OPTION_DETAIL | OPTION_WATER | OPTION_INTERVAL),                                        \
        .split = contour_parts
#define RIVERS VECTOR("rivers", river_features, RIVER_FIELDS, 0)
#define CELLS VECTOR("cells", cell_features, CELL_FIELDS, 0)
#define ITEMS                                                                                      \
    VECTOR("items", item_features, ITEM_FIELDS, OPTION_GRID | OPTION_DETAIL), .split = item_parts

const Output OUTPUTS[] = {
    {TERRARIUM, .format = &PNG},
    {TERRARIUM, .format = &WEBP},
    {TERRAIN_RGB, .format = &PNG},
    {TERRAIN_RGB, .format = &WEBP},
    {HEIGHT_CODES, .format = &PNG},
    {HEIGHT_FLOATS, .format = &F32},
    {HEIGHT_CODES, .format = &R16},
    {HEIGHT_FLOATS, .format = &TIF},
    {RELIEF, .format = &PNG},
    {RELIEF, .format = &WEBP},
    {HILLSHADE, .format = &PNG},
    {HILLSHADE, .format = &WEBP},
    {NORMAL, .format = &PNG},
    {NORMAL, .format = &WEBP},
    {IMAGERY, .format = &PNG},
    {IMAGERY, .format = &WEBP},
    {COVER, .format = &PNG},
    {COVER, .format = &WEBP},
    {DEPTH, .format = &F32},
    {DEPTH, .format = &TIF},
    {TEMPERATURE_MAP, .format = &PNG},
    {TEMPERATURE_MAP, .format = &WEBP},
    {TEMPERATURE_FLOATS, .format = &F32},
    {TEMPERATURE_FLOATS, .format = &TIF},
    {RAINFALL_MAP, .format = &PNG},
    {RAINFALL_MAP, .format = &WEBP},
    {RAINFALL_FLOATS, .format = &F32},
    {RAINFALL_FLOATS, .format = &TIF},
    {CLIMATE, .format = &PNG, .on_maps = true},
    {CLIMATE, .format = &TIF},
    {MESH, .format = &GLB},
    {MESH, .format = &OBJ},
    {MESH, .format = &TERRAIN, .render = render_mesh_quantized},
    {CONTOURS, .format = &MVT},
    {CONTOURS, .format = &GEOJSON},
    {RIVERS, .format = &MVT},
    {RIVERS, .format = &GEOJSON},
    {CELLS, .format = &MVT},
    {CELLS, .format = &GEOJSON},
    {ITEMS, .format = &MVT},
    {ITEMS, .format = &GEOJSON},
};
const size_t OUTPUT_COUNT = COUNT_OF(OUTPUTS);

static void explain_missing(const char *layer, const char *extension, Error *error) {
    const char *layers[COUNT_OF(OUTPUTS) + 1] = {0}, *extensions[COUNT_OF(OUTPUTS) + 1] = {0};
    size_t layer_count = 0, extension_count = 0;
    for (const Output *output = OUTPUTS; output < OUTPUTS + OUTPUT_COUNT; output++) {
        if (text_find(layers, output->layer) < 0)
            layers[layer_count++] = output->layer;
        if (strcmp(output->layer, layer) == 0)
            extensions[extension_count++] = output->format->extension;
    }
    Suggestion suggestion;
    if (extension_count)
        error_set(error, ERROR_NOT_FOUND, "the layer %s has no format \"%.40s\"; %s", layer,
                  extension, text_suggest(&suggestion, extension, extensions));
    else
        error_set(error, ERROR_NOT_FOUND, "unknown layer \"%.40s\"; %s", layer,
                  text_suggest(&suggestion, layer, layers));
}

static bool has_extension(const Format *format, const char *extension) {
    return strcmp(format->extension, extension) == 0 ||
           (format->alias && strcmp(format->alias, extension) == 0);
}

const Output *output_find(const char *layer, const char *extension, Error *error) {
    for (const Output *output = OUTPUTS; output < OUTPUTS + OUTPUT_COUNT; output++)
        if (strcmp(output->layer, layer) == 0 &&
            (!extension || has_extension(output->format, extension)))
            return output;
    explain_missing(layer, extension, error);
    return NULL;
}

bool output_check_world(const Output *output, const World *world, Error *error) {
    return (world->height->channels & output->channels) == output->channels ||
           FAIL(error, ERROR_NOT_FOUND,
                "this world has no %s: that layer needs a recipe with a `landscape` node",
                output->layer);
}

bool output_reads(const Output *output, Option option) {
    return (output->options | output->format->options) & option;
}

LayerOptions output_options(const Output *output, const LayerOptions *options) {
#define MEMBER(option, name)                                                                       \
    { option, offsetof(LayerOptions, name), sizeof options->name }
    static const struct {
        Option option;
        size_t offset, size;
    } MEMBERS[] = {
        MEMBER(OPTION_SIZE, size),
        MEMBER(OPTION_GRID, grid),
        MEMBER(OPTION_BUFFER, buffer),
        MEMBER(OPTION_DETAIL, detail),
        MEMBER(OPTION_PRECISION, precision),
        MEMBER(OPTION_RANGE, range),
        MEMBER(OPTION_COMPRESSION, compression),
        MEMBER(OPTION_SUN, azimuth),
        MEMBER(OPTION_SUN, altitude),
        MEMBER(OPTION_EXAGGERATION, exaggeration),
        MEMBER(OPTION_INTERVAL, interval),
        MEMBER(OPTION_LATTICE, lattice),
        MEMBER(OPTION_NORMALS, normals),
        MEMBER(OPTION_SKIRT, skirt),
        MEMBER(OPTION_WATER, water),
        MEMBER(OPTION_TILING, tiling),
        MEMBER(OPTION_CHANNELS, cover_count),
        MEMBER(OPTION_CHANNELS, covers),
    };
#undef MEMBER
    LayerOptions kept = {.seed = options->seed};
    for (size_t i = 0; i < COUNT_OF(MEMBERS); i++)
        if (output_reads(output, MEMBERS[i].option))
            memcpy((char *)&kept + MEMBERS[i].offset, (const char *)options + MEMBERS[i].offset,
                   MEMBERS[i].size);
    return kept;
}

PixelFormat output_pixels(const Output *output, const LayerOptions *options) {
    return output_reads(output, OPTION_CHANNELS) ? cover_pixel_format(options) : output->pixels;
}

OutputVersion output_version(const Output *output, const World *world) {
    OutputVersion version;
    if (output->content == CONTENT_HEIGHTS)
        snprintf(version.text, sizeof version.text, "%s", world->fingerprint);
    else
        snprintf(version.text, sizeof version.text, "%s-%08x", world->fingerprint,
                 painter_checksum);
    return version;
}

bool output_paint(const Output *output, const Scene *scene, const Grid *window, Raster *raster,
                  Error *error) {
    if (!scene->geographic || output->content == CONTENT_HEIGHTS)
        return output->paint(scene, window, raster, error);
    return paint_reprojected(output->paint, output_pixels(output, &scene->options),
                             output->content == CONTENT_CLASSES, scene, window, raster, error);
}

static bool render(const Output *output, const Scene *scene, Buffer *out, Error *error) {
    if (output->format->mesh)
        return mesh_render(scene, output->format->mesh, out, error);
    if (output->kind == OUTPUT_MESH)
        return output->render(scene, out, error);
    if (output->kind == OUTPUT_VECTOR)
        return output->format->write(scene, output->layer, output->features, out, error);
    Raster raster;
    return output_paint(output, scene, &scene->grid, &raster, error) &&
           output->format->encode(&raster, scene->options.compression, out, error);
}

bool output_render(const Output *output, const Scene *scene, Buffer *out, Error *error) {
    ScratchMark mark = scratch_mark();
    bool ok = render(output, scene, out, error);
    scratch_release(mark);
    return ok && buffer_ok(out, error);
}
