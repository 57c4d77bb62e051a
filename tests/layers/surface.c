#include "ground/surface.h"
#include "support/plane.h"

enum { ZOOM = 9, SIZE = 32 };

static Ground ground_at(const Surface *surface, double x, double y) {
    Error error;
    Ground ground;
    Position position = surface_position(x, y);
    EXPECT_OK(surface_ground(surface, &position, 1, &ground, &error), error);
    return ground;
}

/* A vertex as the tile that starts at or before it gives it. Vertices count from the origin. */
static double tile_vertex(const World *world, int east, int north) {
    int column = east + (SIZE << ZOOM) / 2, row = (SIZE << ZOOM) / 2 - north;
    Scene scene = test_scene(world, (LayerOptions){.seed = 3, .size = SIZE, .grid = GRID_VERTEX},
                             (TileAddress){ZOOM, column / SIZE, row / SIZE});
    return test_scene_heights(&scene)[row % SIZE * (SIZE + 1) + column % SIZE];
}

TEST(bilinear_heights_follow_the_formula) {
    /* In cells: vertices, edges, insides and tile borders, on both sides of 0. */
    static const double PLACES[] = {0, 5, -7, 2.25, -0.4, -31.9, 32, -32, 32.5};
    const World *world = test_builtin("peaks");
    Surface surface = {world, 3, SURFACE_BILINEAR, .step = vertex_step(ZOOM, SIZE)};
    double spacing = WORLD_METRES / (SIZE << ZOOM);
    for (size_t k = 0; k < COUNT_OF(PLACES) * COUNT_OF(PLACES); k++) {
        double x = PLACES[k % COUNT_OF(PLACES)], y = PLACES[k / COUNT_OF(PLACES)];
        int i = (int)floor(x), j = (int)floor(y);
        double fx = x - i, fy = y - j;
        double a = tile_vertex(world, i, j) * (1 - fy) + tile_vertex(world, i, j + 1) * fy;
        double b = tile_vertex(world, i + 1, j) * (1 - fy) + tile_vertex(world, i + 1, j + 1) * fy;
        float height = ground_at(&surface, x * spacing, y * spacing).height;
        ck_assert_double_eq_tol(height, a * (1 - fx) + b * fx, 0.001);
        if (fx == 0 && fy == 0)
            ck_assert_double_eq(height, a);
    }
}

TEST(an_exact_height_is_the_full_detail_sample) {
    const char *name;
    for (size_t w = 0; (name = test_builtin_name(w)); w++) {
        const World *world = test_builtin(name);
        Surface surface = {.world = world, .seed = world->seed};
        for (int zoom = 12; zoom <= MAX_ZOOM; zoom += 6) {
            TileAddress tile = {zoom, 3u << zoom >> 4, 7u << zoom >> 4};
            Scene scene = test_scene(
                world, (LayerOptions){.seed = world->seed, .size = SIZE, .detail = DETAIL_FULL},
                tile);
            const float *heights = test_scene_heights(&scene);
            double side = WORLD_METRES / (1 << zoom);
            for (int i = 0; i < SIZE; i += 5)
                ck_assert_float_eq(ground_at(&surface,
                                             (tile.x + (i + 0.5) / SIZE) * side - WORLD_METRES / 2,
                                             WORLD_METRES / 2 - (tile.y + (i + 0.5) / SIZE) * side)
                                       .height,
                                   heights[i * SIZE + i]);
        }
    }
}

TEST(every_surface_gives_a_planes_height_normal_and_slope) {
    const World *world = test_plane(0.3, -0.4);
    for (int i = 0; i < 4; i++) {
        Surface surface = {world, 0, MIN(i, SURFACE_MESH), vertex_step(14, 64),
                           .lattice = i == 3 ? LATTICE_QUAD : LATTICE_TRI};
        Ground ground = ground_at(&surface, -123.4, 56.7);
        double normal[3], length = sqrt(1.25);
        ground_normal(&ground, normal);
        ck_assert_double_eq_tol(ground.height, 0.3 * -123.4 - 0.4 * 56.7, 1e-4);
        ck_assert_double_eq_tol(ground_slope(&ground), atan(0.5) * 180 / M_PI, 1e-3);
        ck_assert_double_eq_tol(normal[0], -0.3 / length, 1e-5);
        ck_assert_double_eq_tol(normal[1], 1 / length, 1e-5);
        ck_assert_double_eq_tol(normal[2], -0.4 / length, 1e-5);
    }
}

TEST(on_mesh_heights_lie_on_the_meshs_triangles) {
    static const double WEIGHTS[] = {0.2, 0.1, 0.7};
    const World *world = test_builtin("peaks");
    for (Lattice lattice = LATTICE_TRI; lattice <= LATTICE_QUAD; lattice++) {
        Scene scene = test_scene(world, (LayerOptions){.seed = 3, .size = SIZE, .lattice = lattice},
                                 (TileAddress){13, 4000, 3000});
        Surface surface = {world, 3, SURFACE_MESH, vertex_step(13, SIZE), .lattice = lattice};
        Mesh mesh = test_mesh(&scene);
        for (size_t first = 0; first < mesh.index_count; first += 3 * 7) {
            double at[3] = {0};
            for (int i = 0; i < 9; i++)
                at[i % 3] +=
                    WEIGHTS[i / 3] * mesh.vertices[mesh.indices[first + i / 3]].position[i % 3];
            float height =
                ground_at(&surface, mesh.extent.west + at[0], mesh.extent.north - at[2]).height;
            EXPECT(fabs(height - at[1]) < 0.003, "%g is not %g", height, at[1]);
        }
    }
}
