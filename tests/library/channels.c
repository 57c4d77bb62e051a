/* Prints channels of tests/library/globe.json, one line each, for the server's to be compared with.
 */
#include <jansson.h>
#include <relief.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIZE = 32, COUNT = SIZE * SIZE };

static void print(const char *name, const float *values, int count) {
    printf("%s", name);
    for (int i = 0; i < count; i++)
        printf(" %.9g", values[i]);
    putchar('\n');
}

static void require(int result, const relief_error *error) {
    if (result != 0) {
        puts(error->message);
        exit(1);
    }
}

int main(void) {
    static float values[7][COUNT];
    relief_error error;
    relief_world *globe = relief_open_file("tests/library/globe.json", &error);
    relief_world *flat = relief_open_builtin("hills", &error);
    require(!globe || !flat, &error);

    const char *const names[] = {"bed",      "depth", "temperature", "rainfall",
                                 "landform", "grass", "water"};
    const relief_output outputs[] = {
        {RELIEF_HEIGHT, values[0]},      {RELIEF_DEPTH, values[1]},
        {RELIEF_TEMPERATURE, values[2]}, {RELIEF_RAINFALL, values[3]},
        {RELIEF_LANDFORM, values[4]},    {RELIEF_COVER_GRASS, values[5]},
        {RELIEF_COVER_WATER, values[6]},
    };
    require(relief_sample_tile_channels(globe, 1, 9, 256, 148, SIZE, RELIEF_WATER_BED, outputs, 7,
                                        &error),
            &error);
    for (int i = 0; i < 7; i++)
        print(names[i], values[i], COUNT);

    double xy[4];
    require(relief_from_degrees(0.1, 60.05, xy, &error) ||
                relief_from_degrees(0, 90, xy + 2, &error),
            &error);
    require(relief_sample_points_channels(globe, 1, xy, 2, 0, outputs, 3, &error), &error);
    print("heights-at-points", values[0], 2);
    print("temperatures-at-points", values[2], 2);
    require(relief_sample_grid(globe, 1, xy[0], xy[1], 500, 3, 3, RELIEF_FULL_DETAIL, values[0],
                               &error),
            &error);
    print("grid", values[0], 9);
    printf("scales %.9g %.9g\n", relief_ground_scale(globe, xy[1]),
           relief_ground_scale(flat, xy[1]));
    printf("has %d %d %d %d\n", relief_is_sphere(globe), relief_is_sphere(flat),
           relief_has_channel(globe, RELIEF_CLIMATE), relief_has_channel(flat, RELIEF_CLIMATE));

    if (relief_sample_points_channels(flat, 1, xy, 1, 0, outputs, 3, &error))
        printf("refused %s\n", error.message);
    json_malloc_t jansson_malloc;
    json_get_alloc_funcs(&jansson_malloc, NULL);
    printf("allocator-untouched %d\n", jansson_malloc == malloc);
    relief_close(globe);
    relief_close(flat);
    return 0;
}
