/* On a sphere every slope and length is in ground metres. */
#include "base/mercator.h"
#include "base/scratch.h"
#include "ground/surface.h"
#include "layers/items.h"
#include "layers/normal_map.h"
#include "layers/shading.h"
#include "support/plane.h"

static const double LATITUDES[] = {0, 45, -60, 75};
static const double RISE_EAST = 0.1; /* in a world metre */

static const World *tilted_sphere(const char *more) {
    World *world =
        test_recipe(test_format("{'format': 1, 'geometry': 'sphere', 'height': 0 %s}", more));
    return test_lay_plane(world, RISE_EAST, 0, INFINITY);
}

static Position at_latitude(double degrees) {
    return position_from_metres(1, metres_from_latitude(degrees));
}

static double ground_scale(int64_t y) {
    return 1 / cosh(metres_north(y) / EARTH_RADIUS);
}

TEST(shading_and_normals_follow_each_row_s_ground_slope) {
    LayerOptions options = {.size = 64, .azimuth = 270, .altitude = 30, .exaggeration = 1};
    Scene scene = test_scene(tilted_sphere(""), options, (TileAddress){0});
    Error error;
    Raster shade, normals;
    EXPECT_OK(paint_hillshade(&scene, &scene.grid, &shade, &error) &&
                  paint_normal(&scene, &scene.grid, &normals, &error),
              error);
    for (int row = 0; row < 64; row++) {
        double slope = RISE_EAST / ground_scale(grid_position(&scene.grid, 0, row).y),
               up = 1 / hypot(1, slope);
        int at = 64 * row + 32;
        ck_assert_double_eq_tol(((uint8_t *)shade.pixels)[at],
                                1 + 254 * (0.5 + slope * sqrt(0.75)) * up, 0.51);
        ck_assert_double_eq_tol(((uint8_t *)normals.pixels)[3 * at], 127.5 - 127.5 * slope * up,
                                0.51);
    }
}

TEST(a_mesh_and_the_ground_under_a_point_have_the_true_size_and_slope) {
    const World *world = tilted_sphere("");
    for (size_t i = 0; i < COUNT_OF(LATITUDES); i++) {
        Position at = at_latitude(LATITUDES[i]);
        double scale = cos(LATITUDES[i] * M_PI / 180), slope = RISE_EAST / scale;
        Scene scene = test_scene(world, (LayerOptions){.size = 32, .lattice = LATTICE_QUAD},
                                 test_tile_at(at, 16));
        Error error;
        Mesh mesh = test_mesh(&scene);
        const MeshVertex *last = &mesh.vertices[mesh.vertex_count - 1];
        ck_assert_double_eq_tol(last->position[0], WORLD_METRES / 65536 * scale, 0.05);
        ck_assert_double_eq_tol(last->position[2], last->position[0], 1e-3);
        ck_assert_double_eq_tol(last->normal[0] / last->normal[1], -slope, 1e-4);
        for (SurfaceKind kind = SURFACE_EXACT; kind <= SURFACE_MESH; kind++) {
            Ground ground;
            EXPECT_OK(surface_ground(&(Surface){world, .kind = kind, .step = vertex_step(16, 32)},
                                     &at, 1, &ground, &error),
                      error);
            ck_assert_double_eq_tol(ground_slope(&ground), atan(slope) * 180 / M_PI, 1e-3);
        }
    }
}

typedef struct {
    FeatureSink sink;
    size_t count;
    Vertex all[4000];
} Points;

static bool collect(FeatureSink *sink, const Feature *feature, Error *error) {
    (void)error;
    Points *points = (Points *)sink;
    EXPECT(points->count < COUNT_OF(points->all), "too many items");
    points->all[points->count++] = feature->paths->vertices[0];
    return true;
}

TEST(items_have_the_same_density_and_distance_at_every_latitude) {
    enum { SIDE = 1000, SPACING = 20 };
    const World *world = tilted_sphere(", 'items': [{'kind': 'a', 'spacing': 20}]");
    double at_equator = 0;
    for (size_t i = 0; i < COUNT_OF(LATITUDES); i++) {
        double scale = cos(LATITUDES[i] * M_PI / 180);
        int64_t side = units_from_metres(SIDE / scale);
        Position corner = at_latitude(LATITUDES[i]);
        corner.x += WORLD_UNITS / 3;
        Scene scene =
            scene_of_region(world, &(LayerOptions){.size = 256}, corner, side, side, 1024, 1024);
        Points *points = test_memory(1, sizeof *points);
        points->sink.add = collect;
        Error error;
        EXPECT_OK(item_features(&scene, &points->sink, &error), error);
        scratch_release(0);
        at_equator = i ? at_equator : (double)points->count;
        ck_assert_double_gt(at_equator, 0.7 * SIDE * SIDE / (SPACING * SPACING));
        ck_assert_double_eq_tol((double)points->count / at_equator, 1, 0.04);
        for (const Vertex *a = points->all; a < points->all + points->count; a++)
            for (const Vertex *b = points->all; b < a; b++)
                EXPECT(hypot(a->x - b->x, a->y - b->y) * scale > SPACING / 2.0 - 0.05, "too close");
    }
}
