#include "ground/geographic.h"

#include "base/mercator.h"
#include "base/scratch.h"
#include "support/landscapes.h"
#include "support/worlds.h"
#include "tiles/outputs.h"

enum { COLUMNS = 720, ROWS = 360 };

/* Smooth over the whole sphere, poles included. */
static double wave(double longitude, double latitude) {
    return 1000 * sin(3 * latitude) + 500 * cos(latitude) * cos(longitude);
}

static bool sample_wave(const Node *node, const Sampling *sampling, const Samples *samples,
                        float *out) {
    (void)node, (void)sampling;
    for (size_t i = 0; i < samples->count; i++) {
        Position at = samples_position(samples, i);
        EXPECT(!samples->points, "the slow path was taken");
        out[i] = (float)wave(metres_east(at.x) / EARTH_RADIUS,
                             atan(sinh(metres_north(at.y) / EARTH_RADIUS)));
    }
    return true;
}

static const World *wavy_world(const char *geometry) {
    static const NodeType TYPE = {.name = "wave", .size = sizeof(Node), .sample = sample_wave};
    static const Node NODE = {.type = &TYPE, .low = -1500, .high = 1500, .cost = 1};
    World *world =
        test_recipe(test_format("{'format': 1, 'geometry': '%s', 'height': 0}", geometry));
    world->height = &NODE;
    return world;
}

static Scene whole_globe(const World *world, int columns) {
    LayerOptions options = {
        .seed = 1, .grid = GRID_VERTEX, .altitude = 45, .cover_count = 1, .range = {-9000, 9000}};
    Scene scene = scene_of_region(world, &options, geographic_position(-180, 90), WORLD_UNITS,
                                  WORLD_UNITS / 2, columns, columns / 2);
    scene.geographic = true;
    return scene;
}

static double wave_at(int column, int row) {
    return wave(2 * M_PI * column / COLUMNS - M_PI, M_PI / 2 - M_PI * row / ROWS);
}

TEST(a_sphere_is_resampled_truly_from_pole_to_pole) {
    Scene scene = whole_globe(wavy_world("sphere"), COLUMNS);
    const float *heights = scene_heights(&scene, &scene.grid, &(Error){0});
    ck_assert_ptr_nonnull(heights);
    for (int row = 0; row <= ROWS; row++)
        for (int column = 0; column <= COLUMNS; column++) {
            double error = heights[row * (COLUMNS + 1) + column] - wave_at(column, row);
            /* The spline is kept between its rows, which shaves a little off each crest. */
            EXPECT(fabs(error) < 0.03, "row %d, column %d is off by %g", row, column, error);
        }
}

TEST(a_flat_world_fades_to_an_even_cap) {
    Scene scene = whole_globe(wavy_world("flat"), COLUMNS);
    const float *heights = scene_heights(&scene, &scene.grid, &(Error){0});
    ck_assert_ptr_nonnull(heights);
    double edge_mean = 1000 * sin(3 * MAX_LATITUDE * M_PI / 180);
    for (int row = 0; row <= ROWS; row++)
        for (int column = 0; column <= COLUMNS; column++) {
            double latitude = 90 - 180.0 * row / ROWS,
                   height = heights[row * (COLUMNS + 1) + column];
            if (fabs(latitude) < 85)
                EXPECT(fabs(height - wave_at(column, row)) < 0.03, "row %d is off", row);
            else if (fabs(latitude) >= 88)
                EXPECT(fabs(height - edge_mean * copysign(1, latitude)) < 0.01, "row %d is %g", row,
                       height);
        }
}

TEST(every_raster_s_pixels_are_the_same_in_every_window) {
    const World *worlds[] = {test_builtin("hills"), test_recipe(SMALL_LANDSCAPE)};
    for (size_t w = 0; w < COUNT_OF(worlds); w++)
        for (const Output *output = OUTPUTS; output < OUTPUTS + OUTPUT_COUNT; output++) {
            Error error;
            if (output->kind != OUTPUT_RASTER || !output_check_world(output, worlds[w], &error) ||
                (output > OUTPUTS && output->paint == output[-1].paint))
                continue;
            Scene scene = whole_globe(worlds[w], 100);
            Grid window = grid_window(&scene.grid, 7, 1, 21, 9);
            Raster whole, part;
            EXPECT_OK(output_paint(output, &scene, &scene.grid, &whole, &error) &&
                          output_paint(output, &scene, &window, &part, &error),
                      error);
            ck_assert(whole.geographic);
            ck_assert_double_eq_tol(whole.extent.north, 90 + 1.8, 1e-9);
            for (size_t y = 0; y < 9; y++)
                EXPECT(!memcmp((uint8_t *)part.pixels + y * raster_row_bytes(&part),
                               (uint8_t *)whole.pixels + (y + 1) * raster_row_bytes(&whole) +
                                   7 * pixel_bytes(whole.format),
                               raster_row_bytes(&part)),
                       "%s differs in row %zu", output->layer, y);
            scratch_release(0);
        }
}
