/* Blobs spread over a Voronoi graph, in one square region or in regions scattered over the world.
 * This file samples them; the parts are in ../islands. */
#include "terrain/coverage.h"
#include "terrain/islands/polygons.h"
#include "terrain/islands/regions.h"
#include "terrain/islands/relief.h"
#include "terrain/kernels/combine.h"

/* A scatter fades into its mean as features of this share of its widest region do. */
static const double ISLAND_SHARE = 1.0 / 8;

enum { CELL_COLUMNS = 512 }; /* found at once */

typedef struct {
    const Islands *islands;
    const IslandRelief *relief;
    double spacing;
    const Grid *grid;
    float *out;
} IslandCanvas;

/* Cells narrower than the spacing give way to their mean. */
static bool shows_cells(const IslandCanvas *canvas, const IslandRegion *region) {
    double width = metres_from_units(region->side) / canvas->relief->graph.buckets_across;
    return canvas->islands->surface == SURFACE_CELLS && width >= canvas->spacing;
}

static PyramidView surface_view(const IslandCanvas *canvas, const IslandRegion *region) {
    PyramidPlacement placement = {region->corner, region->side, region->side, false, FILTER_SPLINE};
    return pyramid_view(&canvas->relief->variants[region->variant].surface, &placement,
                        canvas->spacing);
}

static void draw_cells(const IslandCanvas *canvas, const IslandRegion *region, const Grid *offsets,
                       float *out) {
    const float *heights = canvas->relief->variants[region->variant].heights;
    for (int start = 0; start < offsets->columns; start += CELL_COLUMNS) {
        int count = MIN(CELL_COLUMNS, offsets->columns - start);
        int32_t xs[CELL_COLUMNS];
        uint32_t cells[CELL_COLUMNS];
        for (int i = 0; i < count; i++)
            xs[i] = region_coordinate(region, grid_position(offsets, start + i, 0).x);
        for (int row = 0; row < offsets->rows; row++) {
            int32_t y = region_coordinate(region, grid_position(offsets, 0, row).y);
            voronoi_find_along(&canvas->relief->graph, xs, count, y, cells);
            for (int i = 0; i < count; i++)
                out[(size_t)row * (size_t)canvas->grid->columns + start + i] += heights[cells[i]];
        }
    }
}

static bool draw_region(const IslandRegion *region, void *context) {
    const IslandCanvas *canvas = context;
    Position corner = region->corner;
    Run columns = columns_between(canvas->grid, corner.x, corner.x + region->side);
    Run rows = rows_between(canvas->grid, corner.y, corner.y + region->side);
    Grid offsets;
    if (!grid_part(canvas->grid, columns, rows, corner, &offsets))
        return true;
    size_t stride = (size_t)canvas->grid->columns;
    float *out = canvas->out + (size_t)rows.first * stride + columns.first;
    if (shows_cells(canvas, region)) {
        draw_cells(canvas, region, &offsets, out);
    } else {
        PyramidView view = surface_view(canvas, region);
        pyramid_on_grid(&view, &offsets, true, stride, out);
    }
    return true;
}

static void draw_points(const IslandCanvas *canvas, const Sampling *sampling,
                        const Samples *samples) {
    NearbyRegions nearby = {0};
    PyramidView views[MAX_NEARBY_REGIONS];
    unsigned viewed = 0; /* a bit for each view made */
    for (size_t i = 0; i < samples->count; i++) {
        Position position = samples_position(samples, i), offset;
        position.x = wrap_x(position.x);
        if (regions_near(canvas->islands, sampling, position, &nearby))
            viewed = 0;
        for (int r = 0; r < nearby.count; r++) {
            const IslandRegion *region = &nearby.regions[r];
            if (!region_holds(region, position, &offset))
                continue;
            if (shows_cells(canvas, region)) {
                canvas->out[i] += island_cell_height(canvas->relief, region, offset);
                continue;
            }
            if (!(viewed >> r & 1))
                views[r] = surface_view(canvas, region);
            viewed |= 1u << r;
            canvas->out[i] += pyramid_at(&views[r], offset);
        }
    }
}

/* Whether so many plots lie between a grid's samples that it is quicker to take them as points. */
static bool is_sparse(const Islands *islands, const Grid *grid) {
    double plots_per_unit = (double)islands->plots / (double)WORLD_UNITS;
    return (double)MAX(grid->step_x, grid->step_y) * plots_per_unit > 0.5;
}

static double scatter_mean(const Islands *islands, const IslandRelief *relief) {
    double plots_per_unit = (double)islands->plots / (double)WORLD_UNITS;
    double low = (double)islands->size[0] * plots_per_unit;
    double high = (double)islands->size[1] * plots_per_unit;
    return relief->mean * islands->chance * (low * low + low * high + high * high) / 3;
}

static bool sample(const Node *node, const Sampling *sampling, const Samples *samples, float *out) {
    const Islands *islands = (const Islands *)node;
    LruEntry *entry = prepared_get(&ISLAND_RELIEF, node, sampling, 0);
    if (!entry)
        return false;
    IslandCanvas canvas = {islands, lru_value(entry), sampling->spacing, &samples->grid, out};
    double island = metres_from_units(islands->size[1]) * ISLAND_SHARE;
    double weight = islands->plots ? detail_weight(island, sampling->spacing) : 1;
    double faded = (1 - weight) * scatter_mean(islands, canvas.relief) * islands->scale;

    SIMD_CALL(combine_fill)(out, samples->count, 0);
    if (weight > 0 && (samples->points || is_sparse(islands, canvas.grid)))
        draw_points(&canvas, sampling, samples);
    else if (weight > 0)
        regions_visit(islands, sampling, canvas.grid->origin, grid_last(canvas.grid), draw_region,
                      &canvas);
    lru_release(entry);
    SIMD_CALL(combine_scale)(out, samples->count, (float)(weight * islands->scale), (float)faded);
    SIMD_CALL(combine_clamp)(out, samples->count, (float)node->low, (float)node->high);
    return true;
}

const NodeType islands_node = {
    .name = "islands",
    .description = "Blobs spread over a Voronoi graph.",
    .size = sizeof(Islands),
    .keys = ISLANDS_KEYS,
    .schema = "{\"dependencies\": {\"scatter\": {\"properties\": {\"x\": false, \"y\": false}}}}",
    .flat_only = "its regions are squares of the map",
    .parse = islands_parse,
    .sample = sample,
    .features = islands_features,
};
