#include "layers/shading.h"

#include "base/scratch.h"
#include "layers/surroundings.h"

/* Rows of noise made at a time, so that they are still in the cache when they are read. */
enum { BAND_ROWS = 64 };

double fitting_exaggeration(double spacing) {
    return sqrt(1 + spacing / 100);
}

static double exaggeration_of(const Scene *scene) {
    double given = scene->options.exaggeration;
    return given > 0 ? given : fitting_exaggeration(scene->spacing);
}

static Lighting lighting_of(const Scene *scene, const Grid *grid) {
    double azimuth = scene->options.azimuth * (M_PI / 180);
    double altitude = scene->options.altitude * (M_PI / 180);
    double gain = exaggeration_of(scene) / 8;
    return (Lighting){
        .stride = grid->columns,
        .east_gain = (float)(gain / metres_from_units(grid->step_x)),
        .north_gain = (float)(gain / metres_from_units(grid->step_y)),
        .east = (float)(sin(azimuth) * cos(altitude)),
        .north = (float)(cos(azimuth) * cos(altitude)),
        .up = (float)sin(altitude),
    };
}

bool paint_hillshade(const Scene *scene, const Grid *window, Raster *raster, Error *error) {
    Grid grid = grid_grown(window, HILLSHADE_MARGIN);
    const float *heights = scene_heights(scene, &grid, error);
    if (!heights || !scene_start_raster(scene, window, PIXEL_GREY8, raster, error))
        return false;
    Lighting lighting = lighting_of(scene, &grid);
    heights += HILLSHADE_MARGIN * (lighting.stride + 1);
    size_t columns = (size_t)window->columns;
    for (int y = 0; y < window->rows; y++) {
        uint8_t *grey = (uint8_t *)raster->pixels + y * columns;
        SIMD_CALL(shade_hillshade)(&lighting, heights + y * lighting.stride, columns, grey);
    }
    return true;
}

/* Patches of wood and meadow, for the rows from `y`. Fine ones fade at any `detail`. */
static void sample_cover(const Scene *scene, const Grid *window, int y, float *cover) {
    Noise patches = noise_make(NOISE_PLAIN, 5000, 9, 2.9, 0.92);
    Grid band = grid_window(window, 0, y, window->columns, MIN(BAND_ROWS, window->rows - y));
    sample_centred_noise(&patches, hash_combine(scene->options.seed, hash_text("cover")),
                         2 * scene->spacing, &band, cover);
}

bool paint_relief(const Scene *scene, const Grid *window, Raster *raster, Error *error) {
    Sampling sampling = scene_sampling(scene, error);
    Samples samples = samples_on_grid(grid_grown(window, RELIEF_MARGIN));
    double exaggeration = exaggeration_of(scene);
    /* From afar, broad light brings out ranges. Close up it is taken away, since one hillside
     * would leave a whole tile dark. */
    double broad_light = 0.4 - 0.9 / (1 + scene->spacing / 8);
    ReliefRow row = {
        .lighting = lighting_of(scene, &samples.grid),
        .palette = &scene->world->palette,
        .ground_gain = (float)(fitting_exaggeration(scene->spacing) / exaggeration),
        .per_pixel = (float)(exaggeration / scene->spacing),
        .fine_light = (float)(1.3 - 0.8 * broad_light),
        .broad_light = (float)broad_light,
    };
    size_t columns = (size_t)window->columns;
    float *heights = scratch_take(samples.count, sizeof(float), error);
    samples.channels[CHANNEL_WATER] = scratch_take(samples.count, sizeof(float), error);
    float *cover = scratch_take(columns * BAND_ROWS, sizeof(float), error);
    Surroundings surroundings;
    if (!heights || !samples.channels[CHANNEL_WATER] || !cover ||
        !scene_start_raster(scene, window, PIXEL_RGB8, raster, error) ||
        !world_sample(scene->world, &sampling, &samples, heights) ||
        !surroundings_sample(&surroundings, scene, window, &row.lighting, error))
        return false;

    for (int y = 0; y < window->rows; y++) {
        if (y % BAND_ROWS == 0 && !row.palette->stop_count)
            sample_cover(scene, window, y, cover);
        surroundings_of_row(&surroundings, y, &row);
        ptrdiff_t first = (y + RELIEF_MARGIN) * row.lighting.stride + RELIEF_MARGIN;
        row.heights = heights + first;
        row.water = samples.channels[CHANNEL_WATER] + first;
        row.cover = cover + y % BAND_ROWS * columns;
        double north = metres_north(grid_position(window, 0, y).y);
        row.latitude = (float)MIN(1, fabs(north) / (WORLD_METRES / 2));
        SIMD_CALL(shade_relief)(&row, columns, (uint8_t *)raster->pixels + 3 * columns * y);
    }
    return true;
}
