/* The extension decides the kind of export, and with the layer its output. Then every parameter is
 * read, and last the area is placed and checked against that kind's limits. */
#include "export/plan.h"

#include "base/text.h"
#include "export/kit/kit.h"
#include "formats/archive/mbtiles.h"
#include "formats/archive/pmtiles.h"
#include "formats/archive/tar.h"
#include "formats/image/geotiff.h"
#include "formats/image/png_stream.h"
#include "formats/image/webp.h"
#include "ground/geographic.h"
#include "layers/items.h"
#include "layers/mesh.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static const Container CONTAINERS[] = {
    {"tar", "application/x-tar", tar_open, .served = false},
    {"pmtiles", "application/vnd.pmtiles", pmtiles_open, .served = true},
    {"mbtiles", "application/vnd.sqlite3", mbtiles_open, .served = true},
    {AS_CURL_CONFIG, .content_type = "text/plain; charset=utf-8"},
    {.extension = AS_FOLDER},
};

typedef struct {
    const char *extension, *default_layer;
    const RasterStream *stream;
} RegionFormat;

static const RegionFormat REGION_FORMATS[] = {
    {"png", "height", &PNG_STREAM}, {"tif", "height", &GEOTIFF_STREAM},
    {"r16", "height", &RAW_STREAM}, {"f32", "height", &RAW_STREAM},
    {"webp", "relief", NULL},       {"glb", "mesh", NULL},
    {"obj", "mesh", NULL},          {"geojson", "contours", NULL},
};

/* A raster layer with no tiles in `tif` is written as a GeoTIFF of its usual pixels. */
static bool choose_region_output(Plan *plan, const RegionFormat *format, const char *layer,
                                 Error *error) {
    layer = layer ? layer : format->default_layer;
    const Output *usual = output_find(layer, NULL, error);
    if (!usual)
        return false;
    Error missing;
    bool tiff = format->stream == &GEOTIFF_STREAM && usual->kind == OUTPUT_RASTER;
    plan->output = output_find(layer, format->extension, tiff ? &missing : error);
    if (!plan->output && !(plan->output = tiff ? usual : NULL))
        return false;
    plan->extension = format->extension;
    plan->content_type = tiff ? "image/tiff" : plan->output->format->content_type;
    plan->stream = format->stream;
    return true;
}

/* A kit counts as its heightmap, in bands, for all but the writing. */
static bool choose_kit_output(Plan *plan, const char *layer, const char *extension,
                              Params *params) {
    if (strcmp(extension, AS_KIT) != 0 || (layer && strcmp(layer, "kit") != 0))
        return FAIL(params->error, ERROR_NOT_FOUND,
                    "a kit is a zip, and holds its own choice of layers: ask for kit.zip, or on "
                    "the command line -o NAME.zip with no --layer");
    plan->engine = engine_read(params);
    plan->output = output_find("height", plan->engine->raw_heights ? "r16" : "png", params->error);
    plan->extension = AS_KIT;
    plan->content_type = "application/zip";
    plan->stream = &PNG_STREAM;
    return true;
}

static bool choose_output(Plan *plan, const char *layer, const char *extension, Params *params) {
    const char *known[COUNT_OF(REGION_FORMATS) + COUNT_OF(CONTAINERS) + 1] = {0}, **next = known;
    if (strcmp(extension, AS_KIT) == 0 || (layer && strcmp(layer, "kit") == 0))
        return choose_kit_output(plan, layer, extension, params);
    for (const RegionFormat *format = REGION_FORMATS;
         format < REGION_FORMATS + COUNT_OF(REGION_FORMATS); format++) {
        if (strcmp(format->extension, extension) == 0)
            return choose_region_output(plan, format, layer, params->error);
        *next++ = format->extension;
    }
    for (const Container *each = CONTAINERS; each < CONTAINERS + COUNT_OF(CONTAINERS); each++) {
        if (strcmp(each->extension, extension) == 0) {
            plan->container = each;
            plan->extension = each->extension;
            plan->content_type = each->content_type;
            plan->output = output_find(layer ? layer : "terrarium", params_text(params, "format"),
                                       params->error);
            return plan->output != NULL;
        }
        if (each->open)
            *next++ = each->extension;
    }
    *next = AS_KIT;
    Suggestion suggestion;
    return FAIL(params->error, ERROR_NOT_FOUND, "there is no export as \"%.40s\"; %s", extension,
                text_suggest(&suggestion, extension, known));
}

/* Takes range=fit out of the parameters, because the reader of tile options would refuse it. */
static bool take_fit(Params *params) {
    for (size_t i = 0; i < params->count; i++)
        if (strcasecmp(params->given[i].name, "range") == 0 &&
            strcmp(params->given[i].value, "fit") == 0) {
            params->given[i] = params->given[--params->count];
            return true;
        }
    return false;
}

static void read_shard(Plan *plan, Params *params) {
    const char *text = params_text(params, "shard");
    char copy[48] = "0/1";
    if (text)
        snprintf(copy, sizeof copy, "%s", strlen(text) < sizeof copy ? text : "");
    char *count = copy, *index = strsep(&count, "/");
    if (!count || !text_to_unsigned(index, &plan->shard) ||
        !text_to_unsigned(count, &plan->shard_count) || plan->shard >= plan->shard_count ||
        plan->shard_count > MAX_SHARDS)
        params_reject(params, "shard", "use I/N, where I counts from 0 to N-1 and N is at most %d",
                      MAX_SHARDS);
}

static void read_layout(Plan *plan, Params *params) {
    bool cog = params_choice(params, "layout", 0, (const char *const[]){"plain", "cog", NULL});
    if (cog && plan->stream != &GEOTIFF_STREAM)
        params_reject(params, "layout", "only a region in tif can be a Cloud Optimized GeoTIFF");
    else if (cog)
        plan->stream = &COG_STREAM;
}

static LayerOptions read_options(const Plan *plan, Params *params) {
    LayerOptions options = options_read(params, plan->world, plan->output->kind);
    bool stored = plan->container && strcmp(plan->extension, AS_CURL_CONFIG) != 0;
    if (stored && !params_text(params, "compression"))
        options.compression = COMPRESSION_SMALL;
    return options;
}

static bool plan_pyramid(Plan *plan, const Placement *placement, Params *params) {
    int zooms[2];
    if (!place_pyramid(placement, params, &plan->pyramid.area, zooms))
        return false;
    plan->pyramid.min_zoom = zooms[0];
    plan->pyramid.max_zoom = zooms[1];
    uint64_t count = pyramid_count(&plan->pyramid);
    return !plan->container->open || plan->shard_count <= count ||
           FAIL(params->error, ERROR_INVALID,
                "%" PRIu64 " shards are too many for %" PRIu64 " tiles: an archive cannot be empty",
                plan->shard_count, count);
}

/* The limits of the formats that need all their samples at once. */
static bool check_whole_size(const Plan *plan, const Scene *scene, Error *error) {
    const Grid *grid = &scene->grid;
    if (plan->output->kind == OUTPUT_MESH && !mesh_check_size(scene, error))
        return false;
    if (grid_count(grid) > MAX_WHOLE_SAMPLES)
        return FAIL(error, ERROR_TOO_LARGE,
                    "the region has %d x %d = %zu samples; the limit for %s is %d", grid->columns,
                    grid->rows, grid_count(grid), plan->extension, MAX_WHOLE_SAMPLES);
    return plan->output->kind != OUTPUT_RASTER || MAX(grid->columns, grid->rows) <= WEBP_MAX_SIDE ||
           FAIL(error, ERROR_TOO_LARGE,
                "the region has %d x %d samples; the limit for webp is %d a side", grid->columns,
                grid->rows, WEBP_MAX_SIDE);
}

/* Items start at a zoom, so a coarse region would silently have none. */
static bool check_items(const Scene *scene, Params *params) {
    const ItemRules *items = &scene->world->items;
    for (const ItemRule *rule = items->rules; rule < items->rules + items->count; rule++)
        if (rule->min_zoom > scene->tile.zoom)
            warnings_add(&params->warnings,
                         "items of the kind \"%s\" start at zoom %d, and this region has the "
                         "samples of zoom %d",
                         rule->kind, rule->min_zoom, scene->tile.zoom);
    double places = item_places(scene);
    return places <= MAX_REGION_PLACES ||
           FAIL(params->error, ERROR_TOO_LARGE,
                "the region has %.0f places for items; the limit is %d, so ask for a smaller area, "
                "a pyramid or a kit",
                places, MAX_REGION_PLACES);
}

static bool plan_region(Plan *plan, const Placement *placement, Params *params) {
    Error *error = params->error;
    if (placement->geographic && plan->output->kind != OUTPUT_RASTER)
        return FAIL(error, ERROR_INVALID,
                    "crs=EPSG:4326 is for rasters: GeoJSON is always in degrees, and a mesh in "
                    "metres");
    if (!place_region(placement, params, &plan->region))
        return false;
    Scene scene = plan_scene(plan);
    if (!plan->stream && !check_whole_size(plan, &scene, error))
        return false;
    if (strcmp(plan->output->layer, "items") == 0 && !check_items(&scene, params))
        return false;
    return plan->shard_count <= (plan->stream ? (uint64_t)scene.grid.rows : 1) ||
           FAIL(error, ERROR_INVALID,
                "the region cannot make %" PRIu64
                " shards: that takes png, tif, r16 or f32, and a row for each",
                plan->shard_count);
}

static void read_kit_options(Plan *plan, Params *params) {
    LayerOptions *options = &plan->options;
    if (params_text(params, "grid") && options->grid != GRID_VERTEX)
        params_reject(params, "grid", "engines need a vertex grid, so a kit always has one");
    if (options->buffer)
        params_reject(params, "buffer", "a kit has none; its neighbours share its edge samples");
    if (params_text(params, "water") && options->water != WATER_BED)
        params_reject(params, "water", "a kit has the beds in its heightmap, and water.png above");
    if (plan->shard_count > 1)
        params_reject(params, "shard", "a kit is made whole; shift makes its neighbours");
    options->grid = GRID_VERTEX;
    options->water = WATER_BED;
    plan->fit_range = !params_text(params, "range");
}

/* What is not given has a default, so a kit needs no parameter at all. */
static void complete_kit_placement(const Plan *plan, Placement *placement, Params *params) {
    static const double USUAL_SPACING = 4; /* metres; a level of 4 km at the usual widths */
    if (placement->zooms[0] != NO_ZOOM)
        return;
    bool centered = placement->area_count == 0 || params_text(params, "center");
    if (centered && placement->spacing == 0)
        placement->spacing = USUAL_SPACING;
    if (!placement->columns && !placement->rows && (centered || placement->spacing == 0))
        placement->columns = plan->engine->usual_width - 1;
}

static bool plan_kit(Plan *plan, Placement placement, Params *params) {
    Error *error = params->error;
    ExportRegion *region = &plan->region;
    if (placement.geographic)
        return FAIL(error, ERROR_INVALID, "a kit is in metres, so it takes no crs=EPSG:4326");
    complete_kit_placement(plan, &placement, params);
    if (!place_region(&placement, params, region))
        return false;
    if (MAX(region->columns, region->rows) >= MAX_KIT_SIDE)
        return FAIL(error, ERROR_TOO_LARGE, "the kit has %d x %d samples; the limit is %d a side",
                    region->columns + 1, region->rows + 1, MAX_KIT_SIDE);
    /* The sides of a square extent differ by their rounding, which is far below a micrometre. */
    if (fabs(metres_from_units(region->step_x - region->step_y)) > 1e-6)
        return FAIL(error, ERROR_INVALID,
                    "a kit needs square cells, and these are %.6g by %.6g m; leave out height",
                    metres_from_units(region->step_x), metres_from_units(region->step_y));
    region->step_y = region->step_x;
    kit_check(plan, &params->warnings);
    return true;
}

bool plan_read(Plan *plan, const char *name, const World *world, const char *layer,
               const char *extension, Params *params) {
    *plan = (Plan){.name = name, .world = world};
    if (params->error->kind != ERROR_NONE || !choose_output(plan, layer, extension, params) ||
        !output_check_world(plan->output, world, params->error))
        return false;
    plan->fit_range = take_fit(params) && plan_uses_range(plan);
    plan->options = read_options(plan, params);
    read_shard(plan, params);
    read_layout(plan, params);
    if (plan->engine)
        read_kit_options(plan, params);
    Placement placement = placement_read(params, world, &plan->options, plan->container != NULL);
    plan->scheme = placement.scheme;
    /* A mistyped name is reported first: it is the likely cause of a missing area. */
    if (!params_close(params))
        return false;
    if (plan->engine)
        return plan_kit(plan, placement, params);
    return (plan->container ? plan_pyramid : plan_region)(plan, &placement, params);
}

static void digest_text(Digest *digest, const char *text) {
    digest_add(digest, text ? text : "", text ? strlen(text) + 1 : 0);
}

Digest plan_identity(const Plan *plan) {
    const ExportRegion *region = &plan->region;
    const TilePyramid *pyramid = &plan->pyramid;
    /* A kit holds pictures too. */
    OutputVersion version = output_version(
        plan->engine ? output_find("imagery", NULL, &(Error){0}) : plan->output, plan->world);
    const char *const texts[] = {
        RELIEFD_VERSION,
        version.text,
        plan->name[0] == '~' ? "~" : plan->name,
        plan->output->layer,
        plan->output->format->extension,
        plan->extension,
        plan->engine ? plan->engine->name : NULL,
    };
    const int64_t numbers[] = {
        plan->fit_range,
        (int64_t)plan->shard,
        (int64_t)plan->shard_count,
        plan->scheme,
        pyramid->min_zoom,
        pyramid->max_zoom,
        region->corner.x,
        region->corner.y,
        region->step_x,
        region->step_y,
        region->columns,
        region->rows,
        region->geographic,
        plan->stream == &COG_STREAM,
    };
    Digest digest = plan->world->digest;
    /* Descriptions repeat the recipe as it was written, and every option. */
    digest_add(&digest, plan->world->source.data, plan->world->source.size);
    digest_add(&digest, &plan->options, sizeof plan->options);
    digest_add(&digest, &pyramid->area, sizeof pyramid->area);
    digest_add(&digest, &region->ground_scale, sizeof region->ground_scale);
    digest_add(&digest, numbers, sizeof numbers);
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        digest_text(&digest, texts[i]);
    return digest;
}

const char *plan_subject(const Plan *plan) {
    return plan->engine ? "kit" : plan->output->layer;
}

static Share share_of(const Plan *plan, uint64_t total) {
    uint64_t each = total / plan->shard_count, spare = total % plan->shard_count;
    uint64_t first = plan->shard * each + MIN(plan->shard, spare);
    return (Share){first, first + each + (plan->shard < spare)};
}

Scene plan_scene(const Plan *plan) {
    const ExportRegion *region = &plan->region;
    Scene scene = scene_of_region(plan->world, &plan->options, region->corner,
                                  region->step_x * region->columns, region->step_y * region->rows,
                                  region->columns, region->rows);
    scene.geographic = region->geographic;
    return scene;
}

Grid plan_window(const Plan *plan) {
    Grid grid = plan_scene(plan).grid;
    Share rows = share_of(plan, (uint64_t)grid.rows);
    return grid_window(&grid, 0, (int)rows.first, grid.columns, (int)(rows.end - rows.first));
}

Extent plan_extent(const Plan *plan) {
    Grid window = plan_window(plan);
    bool vertex = plan->options.grid == GRID_VERTEX;
    int64_t west = window.origin.x - (vertex ? 0 : window.step_x / 2);
    int64_t north = window.origin.y - (vertex ? 0 : window.step_y / 2);
    int64_t east = west + (window.columns - vertex) * window.step_x;
    int64_t south = north + (window.rows - vertex) * window.step_y;
    if (plan->region.geographic)
        return (Extent){geographic_degrees(west) - 180, 180 - geographic_degrees(south),
                        geographic_degrees(east) - 180, 180 - geographic_degrees(north)};
    return (Extent){metres_east(west), metres_north(south), metres_east(east), metres_north(north)};
}

Share plan_tiles(const Plan *plan) {
    return share_of(plan, pyramid_count(&plan->pyramid));
}

bool plan_gzips_tiles(const Plan *plan) {
    return plan->container->served && plan->output->format->gzip;
}

bool plan_uses_range(const Plan *plan) {
    return output_reads(plan->output, OPTION_RANGE);
}
