#include "export/plan.h"

#include "base/text.h"
#include "formats/archive/mbtiles.h"
#include "formats/archive/pmtiles.h"
#include "formats/archive/tar.h"
#include "formats/image/geotiff.h"
#include "formats/image/png_stream.h"
#include "layers/heights.h"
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

/* A region's cells are no finer and no coarser than those of some tile. */
static const int64_t FINEST_STEP = (WORLD_UNITS >> MAX_ZOOM) / MAX_TILE_SIZE;
static const int64_t COARSEST_STEP = WORLD_UNITS / MIN_TILE_SIZE;

static bool choose_region_output(Plan *plan, const RegionFormat *format, const char *layer,
                                 Error *error) {
    layer = layer ? layer : format->default_layer;
    /* Any picture can be a GeoTIFF, although only heights are served as tiles of that format. */
    const Output *heights = output_find("height", "tif", error);
    const Output *usual = output_find(layer, NULL, error);
    if (!usual)
        return false;
    bool picture_tiff = format->stream == &GEOTIFF_STREAM && usual->kind == OUTPUT_RASTER &&
                        strcmp(layer, heights->layer) != 0;
    if (!(plan->output = picture_tiff ? usual : output_find(layer, format->extension, error)))
        return false;
    plan->extension = format->extension;
    plan->content_type = (picture_tiff ? heights : plan->output)->format->content_type;
    plan->stream = format->stream;
    return true;
}

static bool choose_output(Plan *plan, const char *layer, const char *extension, Params *params) {
    const char *known[COUNT_OF(REGION_FORMATS) + COUNT_OF(CONTAINERS) + 1] = {0}, **next = known;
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
    Suggestion suggestion;
    return FAIL(params->error, ERROR_NOT_FOUND, "there is no export as \"%.40s\"; %s", extension,
                text_suggest(&suggestion, extension, known));
}

/* Takes range=fit out of the parameters, as no tile knows it. */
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

/* Both are NO_ZOOM where it is absent. */
static void read_zooms(Params *params, int zooms[2]) {
    const char *text = params_text(params, "zoom");
    int64_t first = NO_ZOOM, last = NO_ZOOM;
    if (text && (!span_parse(&text, &first, &last) || *text || first > last || last > MAX_ZOOM))
        params_reject(params, "zoom", "use Z or LOW-HIGH, from 0 to %d", MAX_ZOOM);
    zooms[0] = (int)MIN(first, MAX_ZOOM);
    zooms[1] = (int)MIN(last, MAX_ZOOM);
}

static bool plan_pyramid(Plan *plan, Area area, const int zooms[2], Error *error) {
    if (zooms[0] == NO_ZOOM)
        return FAIL(error, ERROR_INVALID, "a pyramid of tiles needs zoom, as Z or LOW-HIGH");
    plan->pyramid = (Pyramid){area, zooms[0], zooms[1]};
    uint64_t count = pyramid_count(&plan->pyramid);
    return !plan->container->open || plan->shard_count <= count ||
           FAIL(error, ERROR_INVALID,
                "%" PRIu64 " shards are too many for %" PRIu64 " tiles: an archive cannot be empty",
                plan->shard_count, count);
}

static int extra_samples(const LayerOptions *options) {
    return (options->grid == GRID_VERTEX) + 2 * options->buffer;
}

static bool set_cells(Plan *plan, int64_t columns, int64_t rows, Error *error) {
    int extra = extra_samples(&plan->options);
    int64_t width = columns + extra, height = rows + extra;
    if (width > MAX_REGION_SIDE || height > MAX_REGION_SIDE)
        return FAIL(error, ERROR_TOO_LARGE,
                    "the region has %" PRId64 " x %" PRId64 " samples; the limit is %d a side",
                    width, height, MAX_REGION_SIDE);
    plan->columns = (int)columns;
    plan->rows = (int)rows;
    Scene scene = plan_scene(plan);
    if (plan->output->kind == OUTPUT_MESH && !mesh_check_size(&scene, error))
        return false;
    if (!plan->stream && width * height > MAX_WHOLE_SAMPLES)
        return FAIL(error, ERROR_TOO_LARGE,
                    "the region has %" PRId64 " x %" PRId64 " = %" PRId64
                    " samples; the limit for %s is %d",
                    width, height, width * height, plan->extension, MAX_WHOLE_SAMPLES);
    if (plan->shard_count > (plan->stream ? (uint64_t)height : 1))
        return FAIL(error, ERROR_INVALID,
                    "the region cannot make %" PRIu64
                    " shards: that takes png, tif, r16 or f32, and a row for each",
                    plan->shard_count);
    return true;
}

/* The samples are those of the zoom's tiles, so that the region equals their mosaic. */
static bool plan_region_at_zoom(Plan *plan, Area area, int zoom, Error *error) {
    int64_t step = (WORLD_UNITS >> zoom) / plan->options.size;
    Area cells = area_cells(area, step);
    plan->corner = (Position){cells.west * step, cells.north * step};
    plan->step_x = plan->step_y = step;
    return set_cells(plan, cells.east - cells.west, cells.south - cells.north, error);
}

/* A side with 0 cells follows from the other. Its cells are then square, and its far edge moves by
 * up to half of one. */
static bool plan_region_of_size(Plan *plan, Area area, int64_t columns, int64_t rows,
                                Error *error) {
    int64_t width = area.east - area.west, height = area.south - area.north;
    plan->corner = (Position){area.west, area.north};
    plan->step_x = columns ? width / columns : height / rows;
    plan->step_y = rows ? height / rows : plan->step_x;
    if (MIN(plan->step_x, plan->step_y) < FINEST_STEP ||
        MAX(plan->step_x, plan->step_y) > COARSEST_STEP)
        return FAIL(error, ERROR_INVALID,
                    "that width and height put samples %.4g by %.4g m apart; the spacing must be "
                    "from %.4f to %.0f m",
                    metres_from_units(plan->step_x), metres_from_units(plan->step_y),
                    metres_from_units(FINEST_STEP), metres_from_units(COARSEST_STEP));
    return set_cells(plan, columns ? columns : MAX((width + plan->step_x / 2) / plan->step_x, 1),
                     rows ? rows : MAX((height + plan->step_y / 2) / plan->step_y, 1), error);
}

/* The cells between the samples that a parameter asks for; 0 where it is absent. */
static int64_t read_cells(const Plan *plan, Params *params, const char *name) {
    if (plan->container)
        return 0;
    int shared = plan->options.grid == GRID_VERTEX;
    return params_integer(params, name, shared, 1 + shared, INT32_MAX) - shared;
}

static LayerOptions read_options(const Plan *plan, Params *params) {
    LayerOptions options = options_read(params, plan->world, plan->output->kind);
    bool stored = plan->container && strcmp(plan->extension, AS_CURL_CONFIG) != 0;
    if (stored && !params_text(params, "compression"))
        options.compression = COMPRESSION_SMALL;
    return options;
}

bool plan_read(Plan *plan, const char *name, const World *world, const char *layer,
               const char *extension, Params *params) {
    Error *error = params->error;
    *plan = (Plan){.name = name, .world = world};
    if (error->kind != ERROR_NONE || !choose_output(plan, layer, extension, params))
        return false;
    plan->fit_range = take_fit(params) && plan_uses_range(plan);
    plan->options = read_options(plan, params);
    plan->scheme = options_read_scheme(params);
    read_shard(plan, params);
    int zooms[2], tiles_zoom;
    read_zooms(params, zooms);
    int64_t columns = read_cells(plan, params, "width"), rows = read_cells(plan, params, "height");

    /* A mistyped name is reported first: it is the likely cause of a missing area. */
    Area area;
    area_declare(params);
    if (!params_close(params) || !area_read(params, plan->scheme, &area, &tiles_zoom))
        return false;
    if (columns || rows)
        return zooms[0] == NO_ZOOM
                   ? plan_region_of_size(plan, area, columns, rows, error)
                   : FAIL(error, ERROR_INVALID, "give zoom, or width and height, but not both");
    if (zooms[0] == NO_ZOOM)
        zooms[0] = zooms[1] = tiles_zoom;
    if (plan->container)
        return plan_pyramid(plan, area, zooms, error);
    if (zooms[0] == NO_ZOOM)
        return FAIL(error, ERROR_INVALID, "a region needs a resolution: zoom, width or height");
    if (zooms[0] != zooms[1])
        params_reject(params, "zoom", "a %s file has one zoom; tar, pmtiles and mbtiles hold more",
                      extension);
    return zooms[0] == zooms[1] && plan_region_at_zoom(plan, area, zooms[0], error);
}

static Share share_of(const Plan *plan, uint64_t total) {
    uint64_t each = total / plan->shard_count, spare = total % plan->shard_count;
    uint64_t first = plan->shard * each + MIN(plan->shard, spare);
    return (Share){first, first + each + (plan->shard < spare)};
}

Scene plan_scene(const Plan *plan) {
    return scene_of_region(plan->world, &plan->options, plan->corner, plan->step_x * plan->columns,
                           plan->step_y * plan->rows, plan->columns, plan->rows);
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
    return (Extent){metres_east(west), metres_north(north + (window.rows - vertex) * window.step_y),
                    metres_east(west + (window.columns - vertex) * window.step_x),
                    metres_north(north)};
}

Share plan_tiles(const Plan *plan) {
    return share_of(plan, pyramid_count(&plan->pyramid));
}

bool plan_gzips_tiles(const Plan *plan) {
    return plan->container->served && plan->output->format->gzip;
}

bool plan_uses_range(const Plan *plan) {
    return plan->output->paint == paint_grey16;
}
