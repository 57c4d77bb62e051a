#include "layers/normal_map.h"

#include "base/budget.h"
#include "layers/kernels/codes.h"

bool paint_normal(const Scene *scene, const Grid *window, Raster *raster, Error *error) {
    Grid grown = grid_grown(window, 1);
    const float *heights = scene_heights(scene, &grown, error);
    if (!heights || !scene_start_raster(scene, window, PIXEL_RGB8, raster, error))
        return false;
    raster->exact = true;
    double exaggeration = scene->options.exaggeration > 0 ? scene->options.exaggeration : 1;
    size_t columns = (size_t)window->columns;
    ptrdiff_t stride = grown.columns;
    for (int row = 0; row < window->rows; row++) {
        if (!budget_check(error))
            return false;
        double gain = exaggeration / scene_ground_scale(scene, grid_position(window, 0, row).y);
        float across = (float)(gain / metres_from_units(2 * window->step_x));
        float down = (float)(gain / metres_from_units(2 * window->step_y));
        uint8_t *rgb = (uint8_t *)raster->pixels + 3 * columns * row;
        SIMD_CALL(codes_normal)
        (heights + (row + 1) * stride + 1, stride, across, down, columns, rgb);
    }
    return true;
}
