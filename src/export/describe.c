#include "export/describe.h"

#include "tiles/metadata.h"
#include "tiles/options.h"

/* Every option that changes a tile's bytes, but for the seed. 0 stands for a default that follows
 * the zoom or the layer. */
static json_t *describe_options(const LayerOptions *options) {
    return json_pack("{si ss si ss ss s[ff] ss sf sf sf sf ss ss sf ss}", "size", options->size,
                     "grid", GRID_NAMES[options->grid], "buffer", options->buffer, "detail",
                     DETAIL_NAMES[options->detail], "precision",
                     DETAIL_NAMES[options->precision > 0], "range", options->range[0],
                     options->range[1], "compression", COMPRESSION_NAMES[options->compression],
                     "azimuth", options->azimuth, "altitude", options->altitude, "exaggeration",
                     options->exaggeration, "interval", options->interval, "lattice",
                     LATTICE_NAMES[options->lattice], "normals", NORMALS_NAMES[options->normals],
                     "skirt", options->skirt, "water", WATER_NAMES[options->water]);
}

/* Adds the keys that every export has to `own`, which it releases. */
static json_t *describe(const Plan *plan, json_t *own) {
    json_t *all = tileset_metadata(plan->name, plan->world, plan->output, &plan->options);
    json_t *origin = json_pack("{ss ss so sO}", "generator", "reliefd " RELIEFD_VERSION, "v",
                               output_version(plan->output, plan->world).text, "parameters",
                               describe_options(&plan->options), "recipe", plan->world->json);
    bool ok = json_object_update(all, own) == 0 && json_object_update(all, origin) == 0;
    json_decref(own);
    json_decref(origin);
    if (ok)
        return all;
    json_decref(all);
    return NULL;
}

bool describe_tileset(const Plan *plan, Tileset *tileset, Error *error) {
    const TilePyramid *pyramid = &plan->pyramid;
    Share tiles = plan_tiles(plan);
    *tileset = (Tileset){.extension = plan->output->format->extension,
                         .content_type = plan->output->format->content_type,
                         .gzipped = plan_gzips_tiles(plan),
                         .rows_from_south = plan->scheme == SCHEME_TMS && !plan->container->served,
                         .count = tiles.end - tiles.first,
                         .min_zoom = pyramid->min_zoom,
                         .max_zoom = pyramid->max_zoom};
    /* A shard of PMTiles or MBTiles is served alone, so it gives its own zooms. Shards of a tar
     * unpack into one folder, so they give those of the whole. */
    if (plan->container->served) {
        tileset->min_zoom = pyramid_tile(pyramid, tiles.first).zoom;
        tileset->max_zoom = pyramid_tile(pyramid, tiles.end - 1).zoom;
    }
    double *bounds = tileset->bounds, *center = tileset->center;
    area_bounds(pyramid->area, bounds);
    area_center(pyramid->area, center);
    tileset->metadata = describe(
        plan, json_pack("{ss si si s[ffff] s[ffi]}", "scheme",
                        tileset->rows_from_south ? "tms" : "xyz", "minzoom", tileset->min_zoom,
                        "maxzoom", tileset->max_zoom, "bounds", bounds[0], bounds[1], bounds[2],
                        bounds[3], "center", center[0], center[1], tileset->min_zoom));
    return tileset->metadata || FAIL_NO_MEMORY(error);
}

json_t *describe_region(const Plan *plan) {
    Grid window = plan_window(plan);
    Extent extent = plan_extent(plan);
    double spacing[2];
    region_spacing(&plan->region, spacing);
    json_t *region =
        describe(plan, json_pack("{ss si si ss s[ffff] s[ff]}", "format", plan->extension, "width",
                                 window.columns, "height", window.rows, "crs",
                                 plan->region.geographic ? "EPSG:4326" : "EPSG:3857", "extent",
                                 extent.west, extent.south, extent.east, extent.north, "spacing",
                                 spacing[0], spacing[1]));
    json_object_del(region, "tileSize");
    return region;
}
