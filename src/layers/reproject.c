/* The painter draws the Mercator grids that the resampler asks for, and their pixels pass
 * through it as floats. */
#include "layers/reproject.h"

#include "base/scratch.h"
#include "ground/geographic.h"

#include <assert.h>

typedef struct {
    MercatorSource source;
    Painter *paint;
    const Scene *scene;
    Raster *result; /* takes what the painter says about its pixels */
} PaintedSource;

static const float *sample_pixels(const MercatorSource *source, const Grid *grid, double spacing,
                                  Error *error) {
    const PaintedSource *painted = (const PaintedSource *)source;
    Scene scene = scene_in_mercator(painted->scene, spacing);
    Raster raster;
    if (!painted->paint(&scene, grid, &raster, error))
        return NULL;
    painted->result->exact = raster.exact;
    painted->result->colours = raster.colours;
    if (raster.format == PIXEL_FLOAT32)
        return raster.pixels;
    size_t count = grid_count(grid) * (size_t)source->components;
    float *values = scratch_take(count, sizeof *values, error);
    for (size_t i = 0; values && i < count; i++)
        values[i] = ((const uint8_t *)raster.pixels)[i];
    return values;
}

bool paint_reprojected(Painter *paint, PixelFormat format, bool classes, const Scene *scene,
                       const Grid *window, Raster *raster, Error *error) {
    assert(format != PIXEL_GREY16);
    bool floats = format == PIXEL_FLOAT32;
    PaintedSource painted = {{sample_pixels, .components = floats ? 1 : (int)pixel_bytes(format),
                              .rows_per_spacing = floats ? 2 : 1, .classes = classes,
                              .sphere = scene->world->recipe.sphere},
                             paint,
                             scene,
                             raster};
    if (!scene_start_raster(scene, window, format, raster, error))
        return false;
    if (floats)
        return geographic_sample(&painted.source, window, raster->pixels, error);
    size_t count = grid_count(window) * pixel_bytes(format);
    float *values = scratch_take(count, sizeof *values, error);
    if (!values || !geographic_sample(&painted.source, window, values, error))
        return false;
    for (size_t i = 0; i < count; i++)
        ((uint8_t *)raster->pixels)[i] = (uint8_t)(values[i] + 0.5f);
    return true;
}
