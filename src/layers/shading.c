#include "layers/shading.h"

#include "base/budget.h"

/* Horn's sums weigh the differences across two steps four times over. */
enum { HORN_DIVISOR = 8 };

double shading_exaggeration(const Scene *scene, double ground_spacing) {
    double given = scene->options.exaggeration;
    return given > 0 ? given : steepening(ground_spacing);
}

Lighting shading_sun(const Scene *scene) {
    double azimuth = scene->options.azimuth * (M_PI / 180);
    double altitude = scene->options.altitude * (M_PI / 180);
    return (Lighting){.east = (float)(sin(azimuth) * cos(altitude)),
                      .north = (float)(cos(azimuth) * cos(altitude)),
                      .up = (float)sin(altitude)};
}

Lighting lighting_of_row(const Scene *scene, const Lighting *sun, const Grid *grid, int64_t y,
                         ptrdiff_t stride) {
    double scale = scene_ground_scale(scene, y);
    double gain = shading_exaggeration(scene, scene->spacing * scale) / HORN_DIVISOR / scale;
    Lighting lighting = *sun;
    lighting.stride = stride;
    lighting.east_gain = (float)(gain / metres_from_units(grid->step_x));
    lighting.north_gain = (float)(gain / metres_from_units(grid->step_y));
    return lighting;
}

bool paint_hillshade(const Scene *scene, const Grid *window, Raster *raster, Error *error) {
    Grid grid = grid_grown(window, HILLSHADE_MARGIN);
    const float *heights = scene_heights(scene, &grid, error);
    if (!heights || !scene_start_raster(scene, window, PIXEL_GREY8, raster, error))
        return false;
    Lighting sun = shading_sun(scene);
    ptrdiff_t stride = grid.columns;
    heights += HILLSHADE_MARGIN * (stride + 1);
    size_t columns = (size_t)window->columns;
    for (int y = 0; y < window->rows; y++) {
        if (!budget_check(error))
            return false;
        Lighting lighting =
            lighting_of_row(scene, &sun, window, grid_position(window, 0, y).y, stride);
        uint8_t *grey = (uint8_t *)raster->pixels + y * columns;
        SIMD_CALL(shade_hillshade)(&lighting, heights + y * stride, columns, grey);
    }
    return true;
}
