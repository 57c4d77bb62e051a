#include "support/terrain_patch.h"

#include "terrain/sphere.h"

TerrainPatch terrain_patch(const World *world, uint64_t seed, Position middle, double spacing,
                           int reach) {
    const int side = 2 * reach + 1;
    const double metres = spacing / (world->recipe.sphere ? sphere_ground_scale(middle.y) : 1);
    const int64_t step = units_from_metres(metres);
    Samples samples = samples_on_grid(
        (Grid){{middle.x - reach * step, middle.y - reach * step}, step, step, side, side});
    float *depths = samples.channels[CHANNEL_DEPTH] = test_memory(samples.count, sizeof(float));
    float *kinds = samples.channels[CHANNEL_LANDFORM] = test_memory(samples.count, sizeof(float));
    return (TerrainPatch){reach, spacing, test_heights(world, seed, metres, samples), depths,
                          kinds};
}

int patch_index_towards(const TerrainPatch *patch, double bearing, double metres) {
    double steps = metres / patch->spacing;
    EXPECT(fabs(steps) < patch->reach, "%g m is outside the patch", metres);
    return patch_index(patch, (int)rint(steps * cos(bearing)), (int)rint(steps * sin(bearing)));
}

double patch_height_towards(const TerrainPatch *patch, double bearing, double metres) {
    double steps = metres / patch->spacing, x = steps * cos(bearing), y = steps * sin(bearing);
    EXPECT(fabs(steps) < patch->reach, "%g m is outside the patch", metres);
    const float *north = patch->heights + patch_index(patch, (int)floor(x), (int)floor(y));
    const float *south = north + patch_side(patch);
    x -= floor(x);
    y -= floor(y);
    return (north[0] * (1 - x) + north[1] * x) * (1 - y) + (south[0] * (1 - x) + south[1] * x) * y;
}

void patch_gradient(const TerrainPatch *patch, int index, double gradient[2]) {
    const float *at = patch->heights + index;
    gradient[0] = (at[1] - at[-1]) / (2 * patch->spacing);
    gradient[1] = (at[patch_side(patch)] - at[-patch_side(patch)]) / (2 * patch->spacing);
}

double patch_slope_degrees(const TerrainPatch *patch, int index) {
    double gradient[2];
    patch_gradient(patch, index, gradient);
    return atan(hypot(gradient[0], gradient[1])) * 180 / M_PI;
}

double patch_share_sloping(const TerrainPatch *patch, double least, double most) {
    int land = 0, sloping = 0;
    FOR_EACH_INNER_SAMPLE (patch, index) {
        if (patch->heights[index] <= 0 || patch->depths[index] > 0)
            continue;
        double slope = patch_slope_degrees(patch, index);
        land++;
        sloping += slope >= least && slope <= most;
    }
    EXPECT(land > 0, "the patch has no dry land");
    return (double)sloping / land;
}
