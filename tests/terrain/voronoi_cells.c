#include "support/test.h"
#include "terrain/islands/voronoi.h"

static double distance_from(VoronoiSite site, double x, double y) {
    return hypot(site.x - x, site.y - y);
}

/* Polygons that each lie within their cell, and together fill the square, are the cells. */
TEST(the_polygons_are_the_cells) {
    static const uint32_t COUNTS[] = {1, 2, 3, 4, 5, 9, 17, 300};
    for (uint64_t key = 0; key < 10 * COUNT_OF(COUNTS); key++) {
        Error error;
        Voronoi graph;
        EXPECT_OK(voronoi_create(&graph, COUNTS[key % COUNT_OF(COUNTS)], key, &error), error);
        double area = 0;
        for (uint32_t cell = 0; cell < graph.cell_count; cell++) {
            CellCorner corners[MAX_CELL_CORNERS];
            int count = voronoi_polygon(&graph, cell, corners);
            VoronoiSite own = graph.sites[cell];
            for (int i = 0; i < count; i++) {
                CellCorner next = corners[(i + 1) % count];
                area += (corners[i].x * next.y - corners[i].y * next.x) / 2;
                double x = own.x + corners[i].x, y = own.y + corners[i].y;
                EXPECT(MIN(x, y) > -1 && MAX(x, y) < VORONOI_SIDE + 1, "cell %u is outside", cell);
                for (uint32_t other = 0; other < graph.cell_count; other++)
                    EXPECT(distance_from(own, x, y) < distance_from(graph.sites[other], x, y) + 1,
                           "a corner of cell %u lies in cell %u", cell, other);
            }
        }
        EXPECT(fabs(area / VORONOI_SIDE / VORONOI_SIDE - 1) < 1e-9, "the cells cover %g", area);
        voronoi_free(&graph);
    }
}
