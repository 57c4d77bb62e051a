#include "base/hash.h"
#include "support/test.h"
#include "terrain/islands/blobs.h"

static const uint32_t COUNTS[] = {1, 2, 3, 5, 17, 100, 300};

static Voronoi *graph_of(uint32_t cell_count, uint64_t key) {
    Error error;
    Voronoi *graph = test_memory(1, sizeof *graph);
    EXPECT_OK(voronoi_create(graph, cell_count, key, &error), error);
    return graph;
}

static uint32_t nearest_of_all(const Voronoi *graph, VoronoiSite point) {
    uint32_t nearest = 0;
    int64_t least = INT64_MAX;
    for (uint32_t i = 0; i < graph->cell_count; i++) {
        int64_t x = graph->sites[i].x - point.x, y = graph->sites[i].y - point.y;
        if (x * x + y * y < least) {
            least = x * x + y * y;
            nearest = i;
        }
    }
    return nearest;
}

TEST(the_cell_found_is_that_of_the_nearest_site) {
    enum { ROW = 257 };
    uint64_t random = 1;
    int32_t xs[ROW];
    uint32_t cells[ROW];
    for (int i = 0; i < ROW; i++)
        xs[i] = i * (VORONOI_SIDE / (ROW - 1));
    for (size_t c = 0; c <= COUNT_OF(COUNTS); c++) {
        const Voronoi *graph = graph_of(c < COUNT_OF(COUNTS) ? COUNTS[c] : 8000, c);
        for (int row = 0; row < 20; row++) {
            int32_t y = row < 2 ? row * VORONOI_SIDE : (int32_t)(random_next(&random) >> 34);
            voronoi_find_along(graph, xs, ROW, y, cells);
            for (int i = 0; i < ROW; i++) {
                VoronoiSite point = {xs[i], y};
                uint32_t wanted = nearest_of_all(graph, point);
                EXPECT(voronoi_find(graph, point) == wanted && cells[i] == wanted,
                       "(%d, %d) is not in cell %u", point.x, point.y, wanted);
            }
        }
    }
}

/* Narrows [span[0], span[1]] to where slope * t <= limit. */
static void narrow(double span[2], double slope, double limit) {
    if (slope > 0)
        span[1] = MIN(span[1], limit / slope);
    else if (slope < 0)
        span[0] = MAX(span[0], limit / slope);
    else if (limit < 0)
        span[1] = -INFINITY;
}

/* Whether some of their bisector, inside the square, is nearer to them than to any other site. */
static bool share_an_edge(const Voronoi *graph, uint32_t first, uint32_t second) {
    VoronoiSite a = graph->sites[first], b = graph->sites[second];
    double x = (a.x + (double)b.x) / 2, y = (a.y + (double)b.y) / 2;
    double along_x = a.y - b.y, along_y = b.x - a.x, span[2] = {-INFINITY, INFINITY};
    narrow(span, along_x, VORONOI_SIDE - x);
    narrow(span, -along_x, x);
    narrow(span, along_y, VORONOI_SIDE - y);
    narrow(span, -along_y, y);
    for (uint32_t i = 0; i < graph->cell_count && span[0] < span[1]; i++) {
        double cx = graph->sites[i].x - a.x, cy = graph->sites[i].y - a.y;
        if (i != first && i != second)
            narrow(span, along_x * cx + along_y * cy,
                   (cx * cx + cy * cy) / 2 - (x - a.x) * cx - (y - a.y) * cy);
    }
    return span[0] < span[1];
}

TEST(neighbours_are_the_cells_that_share_an_edge) {
    for (size_t c = 0; c < 4 * COUNT_OF(COUNTS); c++) {
        const Voronoi *graph = graph_of(COUNTS[c / 4], c);
        for (uint32_t a = 0; a < graph->cell_count; a++) {
            for (uint32_t b = 0; b < graph->cell_count; b++) {
                int listed = 0;
                for (uint32_t i = graph->neighbour_starts[a]; i < graph->neighbour_starts[a + 1];
                     i++)
                    listed += graph->neighbours[i] == b;
                EXPECT(listed == (a != b && share_an_edge(graph, a, b)),
                       "cell %u of %u lists %u %d times", a, graph->cell_count, b, listed);
            }
        }
    }
}

TEST(a_few_sites_always_find_room) {
    for (uint64_t key = 0; key < 3000; key++) {
        Error error;
        Voronoi graph;
        EXPECT_OK(voronoi_create(&graph, 1 + key % 6, key, &error), error);
        EXPECT(graph.bucket_starts[graph.buckets_across * graph.buckets_across] == 1 + key % 6,
               "sites are missing");
        voronoi_free(&graph);
    }
}

/*  0 - 1 - 3 - 5
 *   \  |   |
 *     2  - 4        */
enum { CELLS = 6 };

static uint64_t spread(Blob blob, float heights[CELLS]) {
    static uint32_t starts[] = {0, 2, 5, 8, 11, 13, 14};
    static uint32_t neighbours[] = {1, 2, 0, 2, 3, 0, 1, 4, 1, 4, 5, 2, 3, 3};
    Voronoi graph = {.cell_count = CELLS, .neighbour_starts = starts, .neighbours = neighbours};
    Error error;
    BlobQueue queue;
    uint64_t random = 42;
    EXPECT_OK(blob_queue_create(&queue, CELLS, &error), error);
    blob_spread(&blob, &graph, &queue, &random, heights);
    blob_queue_free(&queue);
    return random;
}

static void expect_heights(const float *heights, const double *wanted) {
    for (int i = 0; i < CELLS; i++)
        EXPECT(fabs(heights[i] - wanted[i]) < 1e-7, "cell %d has %g, not %g", i, heights[i],
               wanted[i]);
}

static void expect_blob(Blob blob, const double *wanted) {
    float heights[CELLS] = {0};
    spread(blob, heights);
    expect_heights(heights, wanted);
}

TEST(a_smooth_blob_falls_with_each_cell_taken) {
    expect_blob((Blob){BLOB_SMOOTH, 0, 0.8, 0.5, 0}, (double[]){0.8, 0.4, 0.4, 0.2, 0.1, 0.05});
}

TEST(a_sharp_blob_falls_with_each_step_from_its_start) {
    expect_blob((Blob){BLOB_SHARP, 0, 0.8, 0.5, 0}, (double[]){0.8, 0.4, 0.4, 0.2, 0.2, 0.1});
}

TEST(a_blob_stops_at_a_hundredth) {
    expect_blob((Blob){BLOB_SMOOTH, 0, 0.08, 0.5, 0}, (double[]){0.08, 0.04, 0.04, 0.02, 0, 0});
    expect_blob((Blob){BLOB_SHARP, 5, 0.04, 0.5, 0}, (double[]){0, 0, 0, 0.02, 0, 0.04});
}

TEST(sharpness_draws_one_factor_a_cell_and_none_at_zero) {
    uint64_t random = 42;
    double m[CELLS];
    for (int i = 1; i < CELLS; i++)
        m[i] = random_between(&random, 0.9, 1.1);
    expect_blob((Blob){BLOB_SHARP, 0, 0.8, 0.5, 0.2},
                (double[]){0.8, 0.4 * m[1], 0.4 * m[2], 0.2 * m[1] * m[3], 0.2 * m[2] * m[4],
                           0.1 * m[1] * m[3] * m[5]});
    expect_blob((Blob){BLOB_SMOOTH, 0, 0.8, 0.5, 0.2},
                (double[]){0.8, 0.4 * m[1], 0.4 * m[2], 0.2 * m[3], 0.1 * m[4], 0.05 * m[5]});
    ck_assert(spread((Blob){BLOB_SHARP, 0, 0.8, 0.5, 0.2}, (float[CELLS]){0}) == random);
    ck_assert(spread((Blob){BLOB_SHARP, 0, 0.8, 0.5, 0}, (float[CELLS]){0}) == 42);
}

TEST(blobs_read_only_their_own_heights_and_add_up_to_one) {
    float heights[CELLS] = {0};
    spread((Blob){BLOB_SHARP, 0, 0.8, 0.5, 0}, heights);
    spread((Blob){BLOB_SHARP, 1, 0.8, 0.5, 0}, heights);
    expect_heights(heights, (double[]){1, 1, 0.8, 0.6, 0.4, 0.3});
}
