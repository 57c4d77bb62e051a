/* Builds the graph once, and for each variant spreads its blobs over it (blobs.h). The cells'
 * heights are then drawn as pixels and blurred, which is the smooth surface. */
#include "terrain/islands/relief.h"

#include "base/budget.h"

#include <stdlib.h>
#include <string.h>

/* The smooth surface sinks to 0 over this share of the region's side, to meet what is outside. */
static const double SHORE_SHARE = 0.08;

/* Two pixels across a cell. */
static int surface_side(uint32_t cell_count) {
    return MAX(2 * (int)ceil(sqrt(cell_count)), 64);
}

size_t island_relief_bytes(const Islands *islands) {
    int side = surface_side(islands->cell_count);
    size_t variant =
        sizeof(IslandVariant) + islands->cell_count * sizeof(float) + pyramid_bytes(side, side);
    return sizeof(IslandRelief) + voronoi_bytes(islands->cell_count) +
           islands->variant_count * variant;
}

/* What the variants share while they are made. */
typedef struct {
    BlobQueue queue;
    int side;
    uint32_t *pixel_cells;
    float *shore; /* of each column or row: from 0 at the edges to 1 inland */
    float *line;
} VariantWorkspace;

static bool open_workspace(VariantWorkspace *space, const Islands *islands, const Voronoi *graph,
                           Error *error) {
    int side = space->side = surface_side(graph->cell_count);
    if (!blob_queue_create(&space->queue, graph->cell_count, error) ||
        !(space->pixel_cells = allocate((size_t)side * (size_t)side, sizeof(uint32_t), error)) ||
        !(space->shore = allocate(2 * (size_t)side, sizeof(float), error)))
        return false;
    space->line = space->shore + side;
    for (int row = 0; row < side; row++) {
        if (!budget_check(error))
            return false;
        for (int column = 0; column < side; column++)
            space->pixel_cells[row * side + column] =
                voronoi_find(graph, (VoronoiSite){(int32_t)((column + 0.5) / side * VORONOI_SIDE),
                                                  (int32_t)((row + 0.5) / side * VORONOI_SIDE)});
        /* The spline reads two pixels at an edge, so both are 0. */
        double t = CLAMP((MIN(row, side - 1 - row) - 1) / (SHORE_SHARE * side), 0, 1);
        space->shore[row] = islands->surface == SURFACE_SMOOTH ? (float)(t * t * (3 - 2 * t)) : 1;
    }
    return true;
}

static void close_workspace(VariantWorkspace *space) {
    blob_queue_free(&space->queue);
    free(space->pixel_cells);
    free(space->shore);
}

static int32_t draw_coordinate(uint64_t *random, const double shares[2]) {
    return (int32_t)(random_between(random, shares[0], shares[1]) * VORONOI_SIDE);
}

static bool spread_blobs(const Islands *islands, const Voronoi *graph, VariantWorkspace *space,
                         uint64_t key, float *heights, Error *error) {
    for (size_t g = 0; g < islands->group_count; g++) {
        const BlobGroup *group = &islands->groups[g];
        for (int i = 0; i < group->count; i++) {
            uint64_t random = hash_combine(hash_combine(key, g), (uint64_t)i);
            Blob blob = group->blob;
            int32_t x = draw_coordinate(&random, group->x), y = draw_coordinate(&random, group->y);
            blob.start = voronoi_find(graph, (VoronoiSite){x, y});
            blob.peak = random_between(&random, group->peak[0], group->peak[1]);
            blob_spread(&blob, graph, &space->queue, &random, heights);
            if (!budget_check(error))
                return false;
        }
    }
    return true;
}

/* Each pixel is blurred with those around it, which takes the steps out of the cells' edges. */
static void draw_surface(const VariantWorkspace *space, const float *heights,
                         const PyramidLevel *level) {
    int side = space->side, last = side - 1;
    float *line = space->line;
    for (int row = 0; row < side; row++) {
        const uint32_t *cells = space->pixel_cells + row * side;
        const uint32_t *north = row > 0 ? cells - side : cells;
        const uint32_t *south = row < last ? cells + side : cells;
        for (int i = 0; i < side; i++)
            line[i] = heights[north[i]] + 2 * heights[cells[i]] + heights[south[i]];
        float *pixels = level->values + row * level->stride, weight = space->shore[row] / 16;
        for (int i = 0; i < side; i++)
            pixels[i] = (line[MAX(i - 1, 0)] + 2 * line[i] + line[MIN(i + 1, last)]) *
                        (weight * space->shore[i]);
    }
}

static bool make_variants(IslandRelief *relief, const Islands *islands, VariantWorkspace *space,
                          uint64_t key, Error *error) {
    for (uint32_t i = 0; i < relief->variant_count; i++) {
        IslandVariant *variant = &relief->variants[i];
        Pyramid *surface = &variant->surface;
        if (!(variant->heights = allocate(islands->cell_count, sizeof(float), error)) ||
            !budget_check(error) || !pyramid_create(surface, space->side, space->side, error) ||
            !spread_blobs(islands, &relief->graph, space, hash_combine(key, i), variant->heights,
                          error))
            return false;
        draw_surface(space, variant->heights, &surface->levels[0]);
        if (!pyramid_finish(surface, false, error))
            return false;
        relief->mean +=
            *surface->levels[surface->level_count - 1].values / (double)relief->variant_count;
    }
    return true;
}

static void destroy(void *value) {
    IslandRelief *relief = value;
    for (uint32_t i = 0; i < relief->variant_count; i++) {
        free(relief->variants[i].heights);
        pyramid_free(&relief->variants[i].surface);
    }
    voronoi_free(&relief->graph);
    free(relief);
}

static void *build(const Node *node, const Sampling *sampling, uint64_t part, size_t *bytes) {
    (void)part;
    const Islands *islands = (const Islands *)node;
    Error *error = sampling->error;
    IslandRelief *relief =
        allocate(1, sizeof *relief + islands->variant_count * sizeof(IslandVariant), error);
    if (!relief)
        return NULL;
    relief->variant_count = islands->variant_count;
    uint64_t key = node_key(node, sampling);
    VariantWorkspace space = {0};
    bool ok = voronoi_create(&relief->graph, islands->cell_count, hash_combine(key, 0), error) &&
              open_workspace(&space, islands, &relief->graph, error) &&
              make_variants(relief, islands, &space, hash_combine(key, 1), error);
    close_workspace(&space);
    if (!ok) {
        destroy(relief);
        return NULL;
    }
    *bytes = island_relief_bytes(islands);
    return relief;
}

const Preparation ISLAND_RELIEF = {build, destroy};

float island_cell_height(const IslandRelief *relief, const IslandRegion *region, Position offset) {
    VoronoiSite point = {region_coordinate(region, offset.x), region_coordinate(region, offset.y)};
    return relief->variants[region->variant].heights[voronoi_find(&relief->graph, point)];
}
