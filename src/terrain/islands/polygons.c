/* Goes through the buckets of each region's graph that lie near the extent, and emits the Voronoi
 * polygon of each of their sites. */
#include "terrain/islands/polygons.h"

#include "base/budget.h"
#include "terrain/islands/regions.h"
#include "terrain/islands/relief.h"

/* Cells show once those of the widest region are this many samples across. */
static const double LEAST_CELL_SAMPLES = 6;
static const double MAX_POLYGONS = 1100000;

/* Leaves the low bits of an id for the cell, and the whole under 2^53. */
enum { CELL_ID_BITS = 20, REGION_ID_BITS = 32 };

/* A cell lies within this many buckets of its site: a wider gap would have drawn a site. */
enum { CELL_REACH = 3 };

typedef struct {
    const Islands *islands;
    const IslandRelief *relief;
    const Extent *extent;
    Position north_west, south_east;
    FeatureSink *sink;
    const Sampling *sampling;
    NearbyRegions nearby;
} CellSearch;

/* The height at a cell's site, from 0 to 1. Where regions overlap, only the one that is highest
 * there keeps its cell, so this is false for the others. */
static bool height_at_site(CellSearch *search, const IslandRegion *region, uint32_t cell,
                           float *total) {
    VoronoiSite site = search->relief->graph.sites[cell];
    double units = (double)region->side / VORONOI_SIDE;
    Position position = {wrap_x(region->corner.x + (int64_t)(site.x * units)),
                         region->corner.y + (int64_t)(site.y * units)};
    regions_near(search->islands, search->sampling, position, &search->nearby);
    float highest = -1, sum = 0;
    bool kept = false;
    for (int i = 0; i < search->nearby.count; i++) {
        const IslandRegion *other = &search->nearby.regions[i];
        Position offset;
        if (!region_holds(other, position, &offset))
            continue;
        bool own = other->id == region->id;
        float height = own ? search->relief->variants[region->variant].heights[cell]
                           : island_cell_height(search->relief, other, offset);
        kept = height > highest ? own : kept;
        highest = MAX(highest, height);
        sum += height;
    }
    *total = MIN(sum, 1);
    return kept;
}

static bool emit_cell(CellSearch *search, const IslandRegion *region, uint32_t cell) {
    float share;
    if (!height_at_site(search, region, cell, &share))
        return true;
    const Voronoi *graph = &search->relief->graph;
    CellCorner corners[MAX_CELL_CORNERS];
    Vertex vertices[MAX_CELL_CORNERS];
    Path ring = {vertices, (size_t)voronoi_polygon(graph, cell, corners)};
    double metres = metres_from_units(region->side) / VORONOI_SIDE;
    Extent box = {INFINITY, INFINITY, -INFINITY, -INFINITY};
    for (size_t i = 0; i < ring.count; i++) {
        double x = metres_east(region->corner.x) + (graph->sites[cell].x + corners[i].x) * metres;
        double y = metres_north(region->corner.y) - (graph->sites[cell].y + corners[i].y) * metres;
        vertices[i] = (Vertex){x, y, 0};
        extent_include(&box, x, y);
    }
    const Extent *extent = search->extent;
    if (box.east < extent->west || box.west > extent->east || box.north < extent->south ||
        box.south > extent->north)
        return true;

    Property height = {.name = "height", .number = share * (float)search->islands->scale};
    Feature feature = {
        .geometry = GEOMETRY_POLYGON,
        .id = (region->id >> (64 - REGION_ID_BITS) << CELL_ID_BITS) + cell + 1,
        .paths = &ring,
        .path_count = 1,
        .properties = &height,
        .property_count = 1,
    };
    return search->sink->add(search->sink, &feature, search->sampling->error);
}

static int bucket_near(const Voronoi *graph, const IslandRegion *region, int64_t offset,
                       int margin) {
    double bucket = floor((double)offset / (double)region->side * graph->buckets_across) + margin;
    return (int)CLAMP(bucket, 0, graph->buckets_across - 1);
}

static bool emit_region(const IslandRegion *region, void *context) {
    CellSearch *search = context;
    const Voronoi *graph = &search->relief->graph;
    Position from = {search->north_west.x - region->corner.x,
                     search->north_west.y - region->corner.y};
    Position to = {search->south_east.x - region->corner.x,
                   search->south_east.y - region->corner.y};
    if (to.x < 0 || to.y < 0 || from.x > region->side || from.y > region->side)
        return true;
    int west = bucket_near(graph, region, from.x, -CELL_REACH);
    int east = bucket_near(graph, region, to.x, CELL_REACH);
    int south = bucket_near(graph, region, to.y, CELL_REACH);
    for (int row = bucket_near(graph, region, from.y, -CELL_REACH); row <= south; row++) {
        if (!budget_check(search->sampling->error))
            return false;
        const uint32_t *starts = graph->bucket_starts + row * graph->buckets_across;
        for (uint32_t cell = starts[west]; cell < starts[east + 1]; cell++)
            if (!emit_cell(search, region, cell))
                return false;
    }
    return true;
}

/* About how many cells a scatter has in an extent, were every plot occupied. */
static double scattered_cells(const Islands *islands, const Extent *extent) {
    double plot = WORLD_METRES / (double)islands->plots;
    return (extent->east - extent->west) / plot * (extent->north - extent->south) / plot *
           islands->cell_count;
}

bool islands_features(const Node *node, const Sampling *sampling, FeatureKind kind,
                      const Extent *extent, FeatureSink *sink) {
    const Islands *islands = (const Islands *)node;
    double cell_width = metres_from_units(islands->size[1]) / sqrt(islands->cell_count);
    if (kind != FEATURES_CELLS || cell_width < LEAST_CELL_SAMPLES * sampling->spacing)
        return true;
    if (islands->plots && scattered_cells(islands, extent) > MAX_POLYGONS)
        return FAIL(sampling->error, ERROR_TOO_LARGE,
                    "the area holds about %.3g cells; the limit is %.0f. Ask for a smaller area, "
                    "or for detail=auto",
                    scattered_cells(islands, extent), MAX_POLYGONS);
    LruEntry *entry = prepared_get(&ISLAND_RELIEF, node, sampling, 0);
    if (!entry)
        return false;
    CellSearch search = {.islands = islands,
                         .relief = lru_value(entry),
                         .extent = extent,
                         .north_west = position_from_metres(extent->west, extent->north),
                         .south_east = position_from_metres(extent->east, extent->south),
                         .sink = sink,
                         .sampling = sampling};
    bool ok = regions_visit(islands, sampling, search.north_west, search.south_east, emit_region,
                            &search);
    lru_release(entry);
    return ok;
}
