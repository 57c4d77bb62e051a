#include "layers/heights.h"

#include "layers/kernels/codes.h"

bool paint_float32(const Scene *scene, const Grid *window, Raster *raster, Error *error) {
    *raster = scene_describe_raster(scene, window, PIXEL_FLOAT32);
    raster->exact = true;
    return (raster->pixels = scene_heights(scene, window, error)) != NULL;
}

bool paint_depth(const Scene *scene, const Grid *window, Raster *raster, Error *error) {
    float *beds, *depths;
    if (!scene_bed_and_depth(scene, window, &beds, &depths, error))
        return false;
    *raster = scene_describe_raster(scene, window, PIXEL_FLOAT32);
    raster->exact = true;
    raster->pixels = depths;
    return true;
}

/* See Quantiser. The top is the last whole step that the format holds. */
static bool paint_codes(const Scene *scene, const Grid *window, PixelFormat format, double zero,
                        double steps_per_metre, uint32_t codes_per_step, Raster *raster,
                        Error *error) {
    const float *heights = scene_heights(scene, window, error);
    if (!heights || !scene_start_raster(scene, window, format, raster, error))
        return false;
    raster->exact = true;
    uint32_t largest = format == PIXEL_GREY16 ? 0xffff : 0xffffff;
    Quantiser quantiser = {zero, steps_per_metre, largest / codes_per_step, codes_per_step};
    if (format == PIXEL_GREY16)
        SIMD_CALL(codes_grey16)(&quantiser, heights, grid_count(window), raster->pixels);
    else
        SIMD_CALL(codes_rgb)(&quantiser, heights, grid_count(window), raster->pixels);
    return true;
}

bool paint_grey16(const Scene *scene, const Grid *window, Raster *raster, Error *error) {
    const double *range = scene->options.range;
    return paint_codes(scene, window, PIXEL_GREY16, range[0], 0xffff / (range[1] - range[0]), 1,
                       raster, error);
}

/* Bits far below the spacing cannot be seen, and do not compress. */
static double terrarium_step(const Scene *scene) {
    if (scene->options.precision > 0)
        return scene->options.precision;
    double step = 1;
    while (step > scene->spacing / 512 && step > 1.0 / 256)
        step /= 2;
    return step;
}

bool paint_terrarium(const Scene *scene, const Grid *window, Raster *raster, Error *error) {
    double step = terrarium_step(scene);
    return paint_codes(scene, window, PIXEL_RGB8, -32768, 1 / step, (uint32_t)(256 * step), raster,
                       error);
}

bool paint_terrain_rgb(const Scene *scene, const Grid *window, Raster *raster, Error *error) {
    return paint_codes(scene, window, PIXEL_RGB8, -10000, 10, 1, raster, error);
}
