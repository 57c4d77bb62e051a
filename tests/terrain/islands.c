#include "support/worlds.h"
#include "terrain/prepared.h"

typedef struct {
    Vertex vertices[16];
    size_t count;
    uint64_t id;
    double height;
} Cell;

enum { MOST_CELLS = 5000 };
typedef struct {
    FeatureSink sink;
    Cell cells[MOST_CELLS];
    size_t count;
} Cells;

static bool keep_cell(FeatureSink *sink, const Feature *feature, Error *error) {
    (void)error;
    Cells *cells = (Cells *)sink;
    const Path *ring = feature->paths;
    EXPECT(cells->count < MOST_CELLS && ring->count >= 3 && ring->count <= 16, "odd cells");
    EXPECT(feature->id > 0 && feature->id < (uint64_t)1 << 53, "an id is out of range");
    EXPECT(strcmp(feature->properties[0].name, "height") == 0, "no height");
    Cell *cell = &cells->cells[cells->count++];
    *cell = (Cell){.count = ring->count, feature->id, feature->properties[0].number};
    memcpy(cell->vertices, ring->vertices, ring->count * sizeof(Vertex));
    return true;
}

static const Cells *cells_in(const World *world, double spacing, Extent extent) {
    Error error;
    Cells *cells = test_memory(1, sizeof *cells);
    cells->sink.add = keep_cell;
    EXPECT_OK(world_features(world, &(Sampling){1, spacing, &error}, FEATURES_CELLS, &extent,
                             &cells->sink),
              error);
    return cells;
}

/* Twice the area of the triangle from an edge to a point; positive inside. */
static double turn(const Cell *cell, size_t edge, double x, double y) {
    Vertex a = cell->vertices[edge], b = cell->vertices[(edge + 1) % cell->count];
    return (b.y - a.y) * (x - a.x) - (b.x - a.x) * (y - a.y);
}

static const Cell *cell_at(const Cells *cells, double x, double y) {
    for (const Cell *cell = cells->cells; cell < cells->cells + cells->count; cell++) {
        size_t edge = 0;
        while (edge < cell->count && turn(cell, edge, x, y) >= 0)
            edge++;
        if (edge == cell->count)
            return cell;
    }
    return NULL;
}

static const Extent EVERYWHERE = {-WORLD_METRES / 2, -WORLD_METRES / 2, WORLD_METRES / 2,
                                  WORLD_METRES / 2};

TEST(polygons_tile_the_region) {
    const World *world = test_world("{'type': 'islands', 'cells': 2000, 'size': 1000}");
    const Cells *cells = cells_in(world, 0, EVERYWHERE);
    ck_assert_uint_eq(cells->count, 2000);
    double area = 0;
    for (const Cell *cell = cells->cells; cell < cells->cells + cells->count; cell++) {
        for (size_t edge = 0; edge < cell->count; edge++)
            area += turn(cell, edge, 0, 0) / 2;
        EXPECT(cell == cells->cells || cell->id > cell[-1].id, "ids repeat");
    }
    ck_assert_double_eq_tol(area, 1e6, 0.001);
}

static const Cells *cells_at_edge(const World *world, double edge) {
    return cells_in(world, 0, (Extent){edge - 4e4, -6e4, edge + 4e4, 3e4});
}

TEST(flat_cells_have_the_heights_of_their_polygons_on_both_sides_of_the_antimeridian) {
    const World *world = test_world("{'type': 'islands', 'cells': 300, 'surface': 'cells', "
                                    "'scale': 700, 'x': 20030000, 'size': 90000}");
    double edge = WORLD_METRES / 2;
    const Cells *east = cells_at_edge(world, edge), *west = cells_at_edge(world, -edge);
    uint64_t random = 1;
    for (int i = 0; i < 1000; i++) {
        double x = random_between(&random, -4e4, 4e4), y = random_between(&random, -6e4, 3e4);
        const Cell *cell = cell_at(east, edge + x, y), *copy = cell_at(west, x - edge, y);
        EXPECT(!cell == (edge + x > 20075000 || y < -45000), "a hole or a stray at %g, %g", x, y);
        EXPECT(test_height_at(world, 1, edge + x, y) == (cell ? cell->height : 0),
               "the polygon at %g, %g has another height", x, y);
        EXPECT((cell ? cell->id : 0) == (copy ? copy->id : 0), "a cell has two ids");
    }
}

TEST(overlapping_regions_give_about_one_polygon_a_place) {
    const World *world = test_world("{'type': 'islands', 'cells': 600, 'surface': 'cells', "
                                    "'size': [45000, 60000], 'scatter': {'spacing': 30000}}");
    double edge = WORLD_METRES / 2, area = 0;
    const Cells *east = cells_at_edge(world, edge), *west = cells_at_edge(world, -edge);
    ck_assert_uint_eq(east->count, west->count);
    for (size_t i = 0; i < east->count; i++) {
        const Cell *cell = &east->cells[i];
        EXPECT(cell->id == west->cells[i].id, "a cell has two ids");
        for (size_t side = 0; side < cell->count; side++)
            area += turn(cell, side, edge, 0) / 2;
    }
    ck_assert_double_eq_tol(area / (8e4 * 9e4), 1, 0.1);
}

TEST(polygons_are_bounded_at_low_zooms) {
    const World *world = test_world("{'type': 'islands', 'scatter': {}}");
    ck_assert_uint_eq(cells_in(world, WORLD_METRES / 256, EVERYWHERE)->count, 0);
    ck_assert_uint_eq(cells_in(world, 200, (Extent){0, 0, 51200, 51200})->count, 0);
    ck_assert_uint_gt(cells_in(world, 180, (Extent){0, 0, 46080, 46080})->count, 1000);
    Error error;
    ck_assert(!world_features(world, &(Sampling){1, 0, &error}, FEATURES_CELLS, &EVERYWHERE, NULL));
    ck_assert_int_eq(error.kind, ERROR_TOO_LARGE);
}

TEST(a_placed_blob_peaks_at_its_place) {
    const World *world =
        test_world("{'type': 'islands', 'surface': 'cells', 'x': 5000, 'y': -7000, 'blobs': "
                   "[{'kind': 'sharp', 'peak': 0.5, 'sharpness': 0, 'x': 20000, 'y': 30000}]}");
    ck_assert_float_eq(test_height_at(world, 1, 25000, 23000), 500);
    ck_assert_float_eq(test_height_at(world, 1, -40000, -50000), 0);
}

static Samples across(double side, int count) {
    int64_t step = units_from_metres(side / count);
    return samples_on_grid(
        (Grid){position_from_metres(-side / 2, side / 2), step, step, count, count});
}

TEST(overlapping_blobs_reach_the_scale_and_no_more) {
    for (int flat = 0; flat < 2; flat++) {
        const World *world = test_world(
            test_format("{'type': 'islands', 'scale': 1, 'surface': '%s', 'blobs': [{'kind': "
                        "'sharp', 'peak': 1, 'decrement': 1, 'sharpness': 0.01, 'count': 30}]}",
                        flat ? "cells" : "smooth"));
        Samples samples = across(1e5, 100);
        const float *heights = test_heights(world, 1, 0, samples);
        for (size_t i = 0; i < samples.count; i++)
            EXPECT(heights[i] <= 1, "%.9g", heights[i]);
        ck_assert_float_eq_tol(heights[5050], 1, 1e-6);
    }
}

TEST(the_smooth_surface_is_continuous_even_at_the_edge_and_follows_the_cells) {
    static const char recipe[] = "{'type': 'islands', 'surface': '%s', 'blobs': [{'kind': 'sharp', "
                                 "'decrement': 0.97}]}";
    const World *smooth = test_world(test_format(recipe, "smooth"));
    const World *flat = test_world(test_format(recipe, "cells"));
    Samples line = samples_on_grid(
        (Grid){position_from_metres(-60000, 0), units_from_metres(1), 1, 120000, 1});
    const float *heights = test_heights(smooth, 1, 0, line);
    const float *cells = test_heights(flat, 1, 0, line);
    ck_assert(heights[0] == 0 && cells[10001] > 10);
    double difference = 0;
    for (size_t i = 1; i < line.count; i++) {
        EXPECT(fabsf(heights[i] - heights[i - 1]) < 0.5f, "a step at %zu m", i);
        difference += i >= 20000 && i < 100000 ? fabsf(heights[i] - cells[i]) / 80000 : 0;
    }
    ck_assert(difference > 1 && difference < 30);
}

TEST(a_scatter_keeps_its_mean_as_it_fades) {
    const World *world = test_world(
        "{'type': 'islands', 'cells': 1000, 'size': [50000, 100000], "
        "'scatter': {'spacing': 90000, 'chance': 0.7}, 'blobs': [{'kind': 'sharp', 'peak': 0.3}]}");
    static const double SPACINGS[] = {0, 4000, 9000, 1e6};
    Samples samples = across(2e7, 300);
    double means[COUNT_OF(SPACINGS)] = {0};
    for (size_t s = 0; s < COUNT_OF(SPACINGS); s++) {
        const float *heights = test_heights(world, 1, SPACINGS[s], samples);
        for (size_t i = 0; i < samples.count; i++)
            means[s] += heights[i] / (double)samples.count;
        ck_assert_double_eq_tol(means[s], means[0], 0.03 * means[0]);
    }
    ck_assert(means[0] > 10);
}

TEST(a_seed_is_prepared_once_in_the_memory_that_the_node_declares) {
    const World *world = test_world("{'type': 'islands', 'cells': 500, 'scatter': {}}");
    for (int zoom = 0; zoom < 12; zoom++)
        expect_one_rule(world, 5, test_tile_at(position_from_metres(0, 0), zoom));
    ck_assert_uint_eq(prepared_build_count(), 1);
    ck_assert_uint_le(prepared_stats().bytes, world->seed_bytes + 1000);
}
