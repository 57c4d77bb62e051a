#include "tiles/outputs.h"

#include "base/scratch.h"
#include "base/text.h"
#include "formats/image/geotiff.h"
#include "formats/image/png.h"
#include "formats/image/raw.h"
#include "formats/image/webp.h"
#include "layers/contours.h"
#include "layers/heights.h"
#include "layers/items.h"
#include "layers/mesh.h"
#include "layers/normal_map.h"
#include "layers/shading.h"
#include "layers/vectors.h"

#include <string.h>

static const Format PNG = {"png", "image/png", .encode = png_encode};
static const Format WEBP = {"webp", "image/webp", .encode = webp_encode};
static const Format TIF = {"tif", "image/tiff", .encode = geotiff_encode};
static const Format F32 = {"f32", "application/octet-stream", .encode = raw_encode};
static const Format R16 = {"r16", "application/octet-stream", .encode = raw_encode};
static const Format GLB = {"glb", "model/gltf-binary", .gzip = false};
static const Format OBJ = {"obj", "model/obj", .gzip = true};
static const Format TERRAIN = {"terrain", "application/vnd.quantized-mesh", .gzip = true};
static const Format MVT = {"mvt", "application/vnd.mapbox-vector-tile", .gzip = true,
                           .write = write_mvt};
static const Format GEOJSON = {"geojson", "application/geo+json", .gzip = true,
                               .write = write_geojson};

const Output OUTPUTS[] = {
    {"terrarium", &PNG, OUTPUT_RASTER, .paint = paint_terrarium},
    {"terrarium", &WEBP, OUTPUT_RASTER, .paint = paint_terrarium},
    {"terrain-rgb", &PNG, OUTPUT_RASTER, .paint = paint_terrain_rgb},
    {"terrain-rgb", &WEBP, OUTPUT_RASTER, .paint = paint_terrain_rgb},
    {"height", &PNG, OUTPUT_RASTER, .paint = paint_grey16},
    {"height", &F32, OUTPUT_RASTER, .paint = paint_float32},
    {"height", &R16, OUTPUT_RASTER, .paint = paint_grey16},
    {"height", &TIF, OUTPUT_RASTER, .paint = paint_float32},
    {"relief", &PNG, OUTPUT_RASTER, .paint = paint_relief},
    {"relief", &WEBP, OUTPUT_RASTER, .paint = paint_relief},
    {"hillshade", &PNG, OUTPUT_RASTER, .paint = paint_hillshade},
    {"hillshade", &WEBP, OUTPUT_RASTER, .paint = paint_hillshade},
    {"normal", &PNG, OUTPUT_RASTER, .paint = paint_normal},
    {"normal", &WEBP, OUTPUT_RASTER, .paint = paint_normal},
    {"mesh", &GLB, OUTPUT_MESH, .render = render_mesh_glb},
    {"mesh", &OBJ, OUTPUT_MESH, .render = render_mesh_obj},
    {"mesh", &TERRAIN, OUTPUT_MESH, .render = render_mesh_quantized},
    {"contours", &MVT, OUTPUT_VECTOR, .features = contour_features},
    {"contours", &GEOJSON, OUTPUT_VECTOR, .features = contour_features},
    {"rivers", &MVT, OUTPUT_VECTOR, .features = river_features},
    {"rivers", &GEOJSON, OUTPUT_VECTOR, .features = river_features},
    {"cells", &MVT, OUTPUT_VECTOR, .features = cell_features},
    {"cells", &GEOJSON, OUTPUT_VECTOR, .features = cell_features},
    {"items", &MVT, OUTPUT_VECTOR, .features = item_features},
    {"items", &GEOJSON, OUTPUT_VECTOR, .features = item_features},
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

const Output *output_find(const char *layer, const char *extension, Error *error) {
    for (const Output *output = OUTPUTS; output < OUTPUTS + OUTPUT_COUNT; output++)
        if (strcmp(output->layer, layer) == 0 &&
            (!extension || strcmp(output->format->extension, extension) == 0))
            return output;
    explain_missing(layer, extension, error);
    return NULL;
}

static bool render(const Output *output, const Scene *scene, Buffer *out, Error *error) {
    if (output->kind == OUTPUT_MESH)
        return output->render(scene, out, error);
    if (output->kind == OUTPUT_VECTOR)
        return output->format->write(scene, output->layer, output->features, out, error);
    Raster raster;
    return output->paint(scene, &scene->grid, &raster, error) &&
           output->format->encode(&raster, scene->options.compression, out, error);
}

bool output_render(const Output *output, const Scene *scene, Buffer *out, Error *error) {
    ScratchMark mark = scratch_mark();
    bool ok = render(output, scene, out, error);
    scratch_release(mark);
    return ok && buffer_ok(out, error);
}
