#include "tiles/outputs.h"

#include "base/budget.h"
#include "base/scratch.h"
#include "support/landscapes.h"
#include "support/worlds.h"
#include "tiles/options.h"

static const char *const OTHER_VALUES[][2] = {
    {"grid", "vertex"},    {"buffer", "2"},      {"detail", "full"},   {"precision", "full"},
    {"range", "0,4000"},   {"azimuth", "10"},    {"altitude", "20"},   {"compression", "small"},
    {"exaggeration", "3"}, {"interval", "7"},    {"lattice", "quad"},  {"normals", "edge-mean"},
    {"skirt", "5"},        {"water", "surface"}, {"channels", "soil"},
};

static LayerOptions options_with(const Output *output, const World *world,
                                 const char *const pair[2]) {
    Error error = {0};
    Params params = {.error = &error};
    params_add(&params, "size", "32");
    if (pair)
        params_add(&params, pair[0], pair[1]);
    LayerOptions options = options_read(&params, world, output->kind);
    EXPECT_OK(params_close(&params), error);
    return options;
}

/* A world that has the layer, and a tile in which it has something to show. */
static Scene scene_for(const Output *output, const char *const pair[2]) {
    static const World *landscape, *islands;
    const World **world = output->channels ? &landscape : &islands;
    *world = *world             ? *world
             : output->channels ? test_recipe(SMALL_LANDSCAPE)
                                : test_builtin("islands");
    int zoom = output->channels ? 15 : strcmp(output->layer, "items") == 0 ? 16 : 7;
    return test_scene(*world, options_with(output, *world, pair),
                      test_tile_at(world_center(*world), zoom));
}

static uint64_t hash_of_tile(const Output *output, const Scene *scene) {
    Error error;
    Buffer file = {0};
    EXPECT_OK(output_render(output, scene, &file, &error), error);
    uint64_t hash = hash_bytes(file.data, file.size);
    buffer_free(&file);
    return hash;
}

TEST(an_option_that_is_not_in_the_key_changes_no_byte) {
    for (const Output *output = OUTPUTS; output < OUTPUTS + OUTPUT_COUNT; output++) {
        Scene plain = scene_for(output, NULL);
        LayerOptions plain_key = output_options(output, &plain.options);
        uint64_t hash = hash_of_tile(output, &plain);
        int unread = 0;
        for (size_t i = 0; i < COUNT_OF(OTHER_VALUES); i++) {
            Scene other = scene_for(output, OTHER_VALUES[i]);
            LayerOptions key = output_options(output, &other.options);
            if (hash_bytes(&key, sizeof key) != hash_bytes(&plain_key, sizeof key))
                continue;
            unread++;
            EXPECT(hash_of_tile(output, &other) == hash, "%s.%s reads %s", output->layer,
                   output->format->extension, OTHER_VALUES[i][0]);
        }
        ck_assert_int_gt(unread, 0);
    }
}

TEST(a_raster_has_the_pixels_that_its_descriptor_states) {
    for (const Output *output = OUTPUTS; output < OUTPUTS + OUTPUT_COUNT; output++) {
        if (output->kind != OUTPUT_RASTER)
            continue;
        Error error;
        Raster raster;
        Scene scene = scene_for(output, NULL);
        EXPECT_OK(output_paint(output, &scene, &scene.grid, &raster, &error), error);
        ck_assert_int_eq(raster.format, output_pixels(output, &scene.options));
        ck_assert_int_eq(raster.exact, output->content != CONTENT_PICTURE);
        scratch_release(0);
    }
}

TEST(every_layer_stops_when_its_job_is_cancelled) {
    Budget budget = {0};
    budget_cancel(&budget);
    budget_enter(&budget);
    for (const Output *output = OUTPUTS; output < OUTPUTS + OUTPUT_COUNT; output++) {
        if (strcmp(output->layer, "rivers") == 0)
            continue; /* `islands` has none, and so has nothing to do */
        Error error;
        Buffer file = {0};
        Scene scene = scene_for(output, NULL);
        EXPECT(!output_render(output, &scene, &file, &error) && error.kind == ERROR_CANCELLED,
               "%s.%s ran on", output->layer, output->format->extension);
        buffer_free(&file);
    }
    budget_leave();
}
