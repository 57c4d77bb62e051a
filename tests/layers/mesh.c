#include "layers/mesh.h"

#include "formats/mesh/glb.h"
#include "layers/globe_mesh.h"
#include "layers/normal_map.h"
#include "support/plane.h"

static const char HILLS[] = "{'type': 'perlin', 'scale': 900, 'tiling': 5000, 'octaves': 9}";
enum { SIZE = 32 };

static Mesh build(Scene scene) {
    return test_mesh(&scene);
}

static const float *corner(const Mesh *mesh, size_t triangle, int index) {
    return mesh->vertices[mesh->indices[3 * triangle + (size_t)index % 3]].position;
}

/* Twice the triangle's area, along its normal. */
static void face_normal(const Mesh *mesh, size_t triangle, double normal[3]) {
    const float *a = corner(mesh, triangle, 0), *b = corner(mesh, triangle, 1);
    const float *c = corner(mesh, triangle, 2);
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3, k = (i + 2) % 3;
        normal[i] = ((double)b[j] - a[j]) * (c[k] - a[k]) - ((double)b[k] - a[k]) * (c[j] - a[j]);
    }
}

TEST(triangles_are_equilateral_and_on_the_global_lattice) {
    const World *world = test_world(HILLS);
    const TileAddress tiles[] = {{0, 0, 0}, {9, 0, 511}, {13, 77, 5000}, {24, 16777215, 16777001}};
    for (size_t t = 0; t < COUNT_OF(tiles); t++) {
        Mesh mesh = build(test_scene(world, (LayerOptions){.size = 128}, tiles[t]));
        double side = WORLD_METRES / (1 << tiles[t].zoom), spacing = side / 128;
        for (size_t i = 0; i < mesh.index_count; i++) {
            const float *a = corner(&mesh, i / 3, (int)(i % 3));
            const float *b = corner(&mesh, i / 3, (int)(i % 3) + 1);
            double edge = hypot((double)a[0] - b[0], a[2] - b[2]) / spacing;
            EXPECT(fabs(edge - 1) < 2e-5, "an edge of %.7f spacings in tile %zu", edge, t);
            double row = (tiles[t].y * side + a[2]) / (spacing * sqrt(3) / 2);
            double column = a[0] / spacing - (llround(row) & 1 ? 0.5 : 0);
            EXPECT(fabs(row - rint(row)) < 1e-4 && fabs(column - rint(column)) < 1e-4,
                   "column %f, row %f", column, row);
        }
    }
}

TEST(quads_are_the_vertex_grid_split_from_south_west_to_north_east) {
    LayerOptions options = {.size = SIZE, .lattice = LATTICE_QUAD, .grid = GRID_VERTEX};
    Scene scene = test_scene(test_world(HILLS), options, (TileAddress){12, 100, 900});
    Mesh mesh = build(scene);
    const float *heights = test_scene_heights(&scene);
    ck_assert_uint_eq(mesh.vertex_count, (SIZE + 1) * (SIZE + 1));
    for (size_t i = 0; i < mesh.vertex_count; i++) {
        const MeshVertex *vertex = &mesh.vertices[i];
        size_t column = i % (SIZE + 1), row = i / (SIZE + 1);
        EXPECT(vertex->position[1] == heights[i] && vertex->texture[0] * SIZE == column &&
                   vertex->texture[1] * SIZE == row,
               "vertex %zu", i);
    }
    for (size_t i = 0; i < mesh.index_count; i++) {
        const float *a = corner(&mesh, i / 3, (int)(i % 3));
        const float *b = corner(&mesh, i / 3, (int)(i % 3) + 1);
        EXPECT((a[0] - b[0]) * (a[2] - b[2]) <= 0, "an edge from north-west to south-east");
    }
}

/* Meshes joined by the places of their vertices, counted in half columns and in rows. */
enum { WELD_SIDE = 256, WELD_MARGIN = 4 };
typedef struct {
    double column_width, row_height, first_south;
    const MeshVertex *vertices[WELD_SIDE * WELD_SIDE];
    uint16_t edges[WELD_SIDE * WELD_SIDE]; /* a bit for each direction in which one leaves */
    long vertex_count, triangle_count, shared_count;
} Weld;

static int edge_bit(int from, int to) {
    int rows = to / WELD_SIDE - from / WELD_SIDE, columns = to % WELD_SIDE - from % WELD_SIDE;
    EXPECT(rows >= -1 && rows <= 1 && columns >= -2 && columns <= 2, "an edge joins no neighbours");
    return (int)ldexp(1, (rows + 1) * 5 + columns + 2);
}

static int weld_vertex(Weld *weld, const MeshVertex *vertex, double east, double south) {
    double column = (east + vertex->position[0]) / weld->column_width * 2;
    double row = (south + vertex->position[2] - weld->first_south) / weld->row_height;
    EXPECT(fabs(column - rint(column)) < 1e-3 && fabs(row - rint(row)) < 1e-3, "off the lattice");
    int place = (int)(lround(row) + WELD_MARGIN) * WELD_SIDE + (int)lround(column) + WELD_MARGIN;
    const MeshVertex *known = weld->vertices[place];
    if (!known) {
        weld->vertices[place] = vertex;
        weld->vertex_count++;
    } else if (known != vertex) {
        weld->shared_count++;
        EXPECT(known->position[1] == vertex->position[1], "a shared vertex has two heights");
        for (int axis = 0; axis < 3; axis++)
            EXPECT(known->normal[axis] == vertex->normal[axis], "a shared vertex has two normals");
    }
    return place;
}

static void weld_mesh(Weld *weld, const Mesh *mesh, double east, double south) {
    for (size_t t = 0; t < mesh->index_count / 3; t++, weld->triangle_count++) {
        double normal[3];
        face_normal(mesh, t, normal);
        EXPECT(normal[1] > 0, "a triangle faces down");
        int places[3];
        for (size_t i = 0; i < 3; i++)
            places[i] = weld_vertex(weld, &mesh->vertices[mesh->indices[3 * t + i]], east, south);
        for (int i = 0; i < 3; i++) {
            int bit = edge_bit(places[i], places[(i + 1) % 3]);
            EXPECT(!(weld->edges[places[i]] & bit), "two triangles overlap");
            weld->edges[places[i]] |= (uint16_t)bit;
        }
    }
}

/* One piece without a hole has vertices - edges + faces = 1, and only the block's own outline. */
static void expect_one_sheet(const Weld *weld) {
    long outline = 0;
    for (int from = 0; from < WELD_SIDE * WELD_SIDE; from++)
        for (int bit = 0; bit < 15; bit++) {
            int to = from + (bit / 5 - 1) * WELD_SIDE + bit % 5 - 2;
            outline += (weld->edges[from] >> bit & 1) && !(weld->edges[to] & edge_bit(to, from));
        }
    long edges = (3 * weld->triangle_count + outline) / 2;
    ck_assert_int_eq(weld->vertex_count - edges + weld->triangle_count, 1);
    long strips = weld->triangle_count / (2 * 3 * SIZE);
    ck_assert_int_eq(outline, 2 * (3 * SIZE + strips));
    ck_assert_double_eq_tol(strips * weld->row_height, 3 * SIZE * weld->column_width,
                            weld->row_height);
    ck_assert_int_gt(weld->shared_count, 12 * SIZE);
}

TEST(a_block_of_tiles_welds_into_one_surface) {
    const World *world = test_world(HILLS);
    /* The second block crosses the antimeridian. */
    const TileAddress blocks[] = {{2, 0, 0}, {12, 4094, 1500}, {24, 9000001, 16777213}};
    for (size_t i = 0; i < 4 * COUNT_OF(blocks); i++) {
        LayerOptions options = {.size = SIZE, .lattice = i % 2, .normals = i / 2 % 2};
        TileAddress first = blocks[i / 4];
        double side = WORLD_METRES / (1 << first.zoom);
        Weld *weld = test_memory(1, sizeof *weld);
        weld->column_width = side / SIZE;
        weld->row_height = side / SIZE * (options.lattice == LATTICE_TRI ? sqrt(3) / 2 : 1);
        for (uint32_t n = 0; n < 9; n++) {
            uint32_t east = n % 3, south = n / 3;
            TileAddress tile = {first.zoom, (first.x + east) % (1u << first.zoom), first.y + south};
            Mesh mesh = build(test_scene(world, options, tile));
            if (n == 0)
                weld->first_south = mesh.vertices[0].position[2];
            weld_mesh(weld, &mesh, east * side, south * side);
        }
        expect_one_sheet(weld);
    }
}

TEST(a_region_across_the_antimeridian_is_the_mosaic_of_its_tiles) {
    const World *world = test_world(HILLS);
    LayerOptions options = {.size = SIZE};
    Scene west = test_scene(world, options, (TileAddress){12, 4095, 70});
    Mesh halves[] = {build(west), build(test_scene(world, options, (TileAddress){12, 0, 70}))};
    Mesh region = build(
        scene_of_region(world, &options, west.corner, 2 * west.width, west.height, 2 * SIZE, SIZE));
    ck_assert_uint_eq(region.index_count, 2 * halves[0].index_count);
    for (size_t half = 0; half < 2; half++)
        for (size_t i = 0; i < halves[half].vertex_count; i++) {
            size_t row = i / (SIZE + 1), column = i % (SIZE + 1) + half * SIZE;
            const MeshVertex *vertex = &region.vertices[row * (2 * SIZE + 1) + column];
            /* From the height to the end of the normal. */
            ck_assert_mem_eq(&vertex->position[1], &halves[half].vertices[i].position[1], 20);
        }
}

TEST(exact_normals_are_true_on_a_plane_in_any_region) {
    const World *world = test_plane(0.3, -0.4);
    const double expected[] = {-0.3 / sqrt(1.25), 1 / sqrt(1.25), -0.4 / sqrt(1.25)};
    uint64_t random = 5;
    for (int i = 0; i < 40; i++) {
        LayerOptions options = {.lattice = i % 2};
        double west = random_between(&random, -300, 0), north = random_between(&random, 0, 300);
        Mesh mesh = build(scene_of_region(world, &options, position_from_metres(west, north),
                                          units_from_metres(random_between(&random, 200, 400)),
                                          units_from_metres(random_between(&random, 100, 400)),
                                          2 + i, 1 + i % 7));
        for (const MeshVertex *v = mesh.vertices; v < mesh.vertices + mesh.vertex_count; v++) {
            double height = 0.3 * (west + v->position[0]) - 0.4 * (north - v->position[2]);
            EXPECT(fabs(v->position[1] - height) < 1e-3, "%f is not %f", v->position[1], height);
            for (int axis = 0; axis < 3; axis++)
                EXPECT(fabs(v->normal[axis] - expected[axis]) < 1e-5, "region %d, axis %d: %f", i,
                       axis, v->normal[axis]);
        }
    }
}

TEST(edge_mean_normals_show_about_half_the_slope) {
    LayerOptions options = {.size = SIZE, .normals = NORMALS_EDGE_MEAN};
    Mesh mesh = build(test_scene(test_plane(0.3, 0), options, (TileAddress){16, 32768, 32768}));
    /* Two edges rise by 0.3 and four by 0.15, of whose normals half points along the slope. */
    double steep = 1 / hypot(1, 0.3), gentle = 1 / hypot(1, 0.15);
    double slope = (2 * 0.3 * steep + 4 * 0.075 * gentle) / (2 * steep + 4 * gentle);
    ck_assert_double_eq_tol(slope, 0.148, 0.001);
    const float *normal = mesh.vertices[100].normal;
    ck_assert_double_eq_tol(-normal[0] / normal[1], slope, 1e-5);
    ck_assert_double_eq_tol(normal[2], 0, 1e-6);
}

TEST(a_skirt_is_a_closed_wall_that_faces_outwards) {
    for (int lattice = 0; lattice < 2; lattice++) {
        Scene scene =
            test_scene(test_world(HILLS), (LayerOptions){.size = SIZE, .lattice = lattice},
                       (TileAddress){13, 5, 6});
        Mesh bare = build(scene);
        scene.options.skirt = 50;
        Mesh mesh = build(scene);
        ck_assert_mem_eq(mesh.vertices, bare.vertices, bare.vertex_count * sizeof(MeshVertex));
        double area = 0, middle = scene.spacing * SIZE / 2, flux = 0, plan = 0, normal[3];
        for (size_t t = 0; t < mesh.index_count / 3; t++) {
            face_normal(&mesh, t, normal);
            plan += normal[1] / 2;
            if (t < bare.index_count / 3)
                continue;
            const float *at = corner(&mesh, t, 0);
            area += hypot(normal[0], normal[2]) / 2;
            flux += (normal[0] * (at[0] - middle) + normal[2] * (at[2] - middle)) / 2;
        }
        double outline = (double)(mesh.vertex_count - bare.vertex_count) * scene.spacing;
        ck_assert_double_eq_tol(area / (50 * outline), 1, 1e-4);
        /* By the divergence theorem, only for a closed wall that faces outwards. */
        ck_assert_double_eq_tol(flux / (2 * 50 * plan), 1, 1e-4);
    }
}

TEST(a_buffer_fits_the_texture_to_a_buffered_image) {
    Scene scene = test_scene(test_world("0"), (LayerOptions){.size = SIZE, .buffer = 1},
                             (TileAddress){10, 3, 4});
    Mesh mesh = build(scene);
    for (size_t i = 0; i < 2 * mesh.vertex_count; i++) {
        const MeshVertex *vertex = &mesh.vertices[i / 2];
        double texture = vertex->texture[i % 2],
               cells = vertex->position[i % 2 * 2] / scene.spacing;
        EXPECT(texture > 0 && texture < 1 && fabs(texture * (SIZE + 2) - 1 - cells) < 1e-4,
               "%f at %f cells", texture, cells);
    }
}

TEST(oversized_meshes_and_quantized_regions_are_refused) {
    const World *world = test_world("0");
    int64_t cell = (int64_t)1 << 40;
    Error error;
    Buffer out = {0};
    LayerOptions options = {0};
    Scene scene =
        scene_of_region(world, &options, (Position){0}, 2048 * cell, 512 * cell, 2048, 512);
    EXPECT_OK(mesh_check_size(&scene, &error), error);
    ck_assert(!render_mesh_quantized(&scene, &out, &error));
    EXPECT_CONTAINS(error.message, "exactly one tile");
    scene = scene_of_region(world, &options, (Position){0}, 2048 * cell, 513 * cell, 2048, 1);
    ck_assert(!mesh_render(&scene, &GLB_FORMAT, &out, &error));
    ck_assert_int_eq(error.kind, ERROR_TOO_LARGE);
    EXPECT_CONTAINS(error.message, "2048 x 513 cells");
}

static const uint8_t *normal_map(const World *world, LayerOptions options, TileAddress tile) {
    Scene scene = test_scene(world, options, tile);
    Error error;
    Raster raster;
    EXPECT_OK(paint_normal(&scene, &scene.grid, &raster, &error), error);
    return raster.pixels;
}

TEST(a_normal_map_holds_a_planes_normal_up_to_its_edges) {
    for (int factor = 1; factor <= 2; factor++) {
        LayerOptions options = {.size = SIZE, .exaggeration = factor == 1 ? 0 : factor};
        const uint8_t *pixels =
            normal_map(test_plane(0.3, -0.4), options, (TileAddress){16, 32768, 32767});
        const double normal[] = {-0.3 * factor, 0.4 * factor, 1};
        for (int i = 0; i < 3 * SIZE * SIZE; i++)
            EXPECT(pixels[i] == lround(127.5 + 127.5 * normal[i % 3] / hypot(0.5 * factor, 1)),
                   "byte %d is %d", i, pixels[i]);
    }
}

TEST(normal_maps_have_no_seam) {
    const World *world = test_world(HILLS);
    const uint8_t *whole =
        normal_map(world, (LayerOptions){.size = 2 * SIZE}, (TileAddress){11, 20, 30});
    for (uint32_t quarter = 0; quarter < 4; quarter++) {
        uint32_t east = quarter % 2, south = quarter / 2;
        const uint8_t *part = normal_map(world, (LayerOptions){.size = SIZE},
                                         (TileAddress){12, 40 + east, 60 + south});
        for (size_t row = 0; row < SIZE; row++)
            ck_assert_mem_eq(part + 3 * SIZE * row,
                             whole + 3 * SIZE * (2 * (south * SIZE + row) + east), 3 * SIZE);
    }
}
