/* A globe's tile is the ordinary quad mesh, and a picture of where its water is. */
#include "layers/globe_mesh.h"

#include "base/scratch.h"
#include "formats/mesh/quantized_mesh.h"
#include "ground/geographic.h"
#include "layers/mesh.h"
#include "layers/reproject.h"

/* 255 where open water shows, and 0 on land and ice. */
static bool paint_open_water(const Scene *scene, const Grid *window, Raster *raster, Error *error) {
    Sampling sampling = scene_sampling(scene, error);
    Samples samples = samples_on_grid(*window);
    float *heights = scratch_take(samples.count, sizeof(float), error);
    float *water = samples.channels[CHANNEL_WATER] =
        scratch_take(samples.count, sizeof(float), error);
    float *ice = samples.channels[CHANNEL_ICE] = scratch_take(samples.count, sizeof(float), error);
    if (!heights || !water || !ice ||
        !scene_start_raster(scene, window, PIXEL_GREY8, raster, error) ||
        !world_sample(scene->world, &sampling, &samples, heights))
        return false;
    bool has_sea = !palette_paints_sea(&scene->world->palette);
    for (size_t i = 0; i < samples.count; i++) {
        float share = (has_sea && heights[i] <= 0 ? 1 : water[i]) * (1 - ice[i]);
        ((uint8_t *)raster->pixels)[i] = (uint8_t)(255 * CLAMP(share, 0, 1) + 0.5f);
    }
    return true;
}

static const uint8_t *water_mask(const Scene *tile, Error *error) {
    LayerOptions options = {
        .seed = tile->options.seed, .size = WATER_MASK_SIDE, .tiling = TILING_GEOGRAPHIC};
    Scene scene = scene_of_tile(tile->world, &options, tile->tile);
    Raster mask;
    return paint_reprojected(paint_open_water, PIXEL_GREY8, false, &scene, &scene.grid, &mask,
                             error)
               ? mask.pixels
               : NULL;
}

static bool is_whole_tile(const Scene *scene) {
    int64_t side = scene->width, north = scene->geographic ? NORTH_POLE_Y : 0;
    return scene->height == side && WORLD_UNITS % side == 0 && scene->corner.x % side == 0 &&
           (scene->corner.y - north) % side == 0;
}

bool render_mesh_quantized(const Scene *scene, Buffer *out, Error *error) {
    if (!is_whole_tile(scene))
        return FAIL(error, ERROR_INVALID,
                    "a .terrain file holds exactly one tile; use glb or obj for a region");
    Mesh mesh;
    const uint8_t *mask = NULL;
    return mesh_build_for_globe(scene, &mesh, error) &&
           (!scene->geographic || (mask = water_mask(scene, error))) &&
           quantized_mesh_encode(&mesh, mask, out, error);
}
