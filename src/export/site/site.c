/* A site is two ordinary pyramids and some files from the binary. To choose its zoom, the zooms are
 * estimated one after another from 0, until the next would pass a limit. */
#include "export/site/site.h"

#include "base/mercator.h"
#include "base/scratch.h"
#include "export/export.h"
#include "export/file.h"
#include "export/folder.h"
#include "export/staged_file.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* The page, and the PMTiles library. It is empty where npm was missing at build time. */
extern const EmbeddedFile site_files[];

/* An automatic zoom keeps the site under this size. */
static const double MOST_BYTES = 500e6;
/* By how much the size may pass its estimate, which rests on 64 tiles of each zoom. */
static const double ESTIMATE_MARGIN = 1.25;
/* Empty sea takes no room, so a count limits the time; and finer than a metre shows nothing new. */
enum { MOST_TILES = 30000 };
static const double FINEST_SPACING = 1;

/* Many hosts do not know .mjs, and browsers refuse a module of the wrong type. */
static const char *const FROM_VIEWER[][2] = {
    {"maplibre-gl.mjs", "maplibre-gl.js"},
    {"maplibre-gl-worker.mjs", "maplibre-gl-worker.js"},
    {"maplibre-gl.css", "maplibre-gl.css"},
    {"maplibre-gl-license.txt", "maplibre-gl-license.txt"},
};
static const char *const ARCHIVES[] = {"heights.pmtiles", "picture.pmtiles"};
enum { ARCHIVE_COUNT = COUNT_OF(ARCHIVES), MOST_FILES = 16 };

/* The archives come first, with no data. A row with no name ends the list. */
static bool list_files(const WebSite *site, EmbeddedFile files[MOST_FILES], Error *error) {
    EmbeddedFile *next = files;
    for (size_t i = 0; i < ARCHIVE_COUNT; i++)
        *next++ = (EmbeddedFile){.name = ARCHIVES[i]};
    for (size_t i = 0; i < COUNT_OF(FROM_VIEWER); i++)
        for (const EmbeddedFile *file = site->viewer; file->name; file++)
            if (strcmp(file->name, FROM_VIEWER[i][0]) == 0)
                *next++ = (EmbeddedFile){FROM_VIEWER[i][1], file->data, file->size};
    bool complete = next == files + ARCHIVE_COUNT + COUNT_OF(FROM_VIEWER) && site_files->name;
    for (const EmbeddedFile *file = site_files; file->name; file++)
        *next++ = *file;
    *next = (EmbeddedFile){0};
    return complete || FAIL(error, ERROR_SYSTEM,
                            "this reliefd was built without npm, so it has no page for a site");
}

/* A small world is one place in an empty square, where a coarse look finds hardly any land. */
static bool is_small_world(const Plan *plan, bool *small, Error *error) {
    enum { SIDE = 64, FEWEST_LAND_SAMPLES = SIDE * SIDE / 200 };
    LayerOptions options = {.seed = plan->options.seed, .size = SIDE};
    Scene scene = scene_of_tile(plan->world, &options, (TileAddress){0});
    ScratchMark mark = scratch_mark();
    const float *heights = scene_heights(&scene, &scene.grid, error);
    int land = 0;
    for (int i = 1; heights && i < SIDE * SIDE; i++)
        land += heights[i] > 0 && heights[i] != heights[i - 1];
    scratch_release(mark);
    *small = land < FEWEST_LAND_SAMPLES;
    return heights != NULL;
}

/* About what a large screen shows of the view that the recipe opens on. */
static Area opening_view(const World *world) {
    enum { TILES_ACROSS = 3 };
    const double *center = world->center;
    Position middle =
        position_from_metres(metres_from_longitude(center[0]), metres_from_latitude(center[1]));
    int64_t reach = (int64_t)(TILES_ACROSS / exp2(center[2]) * (double)WORLD_UNITS / 2);
    return (Area){middle.x - reach, MAX(middle.y - reach, 0), middle.x + reach,
                  MIN(middle.y + reach, WORLD_UNITS)};
}

/* The whole world is the default, unless the world is small, or is asked for at a zoom at which all
 * of it is out of reach. */
static bool choose_area(WebSite *site, Error *error) {
    enum { FIRST_CLOSE_ZOOM = 4 }; /* a view from further out is most of the world anyway */
    TilePyramid *pyramid = &site->picture.pyramid;
    const World *world = site->picture.world;
    Footprint own = world->height->footprint;
    if (own.size > 0 && own.size < WORLD_UNITS) {
        pyramid->area =
            (Area){own.corner.x, CLAMP(own.corner.y, 0, WORLD_UNITS - 1), own.corner.x + own.size,
                   CLAMP(own.corner.y + own.size, 1, WORLD_UNITS)};
        return true;
    }
    bool close_up =
        pyramid->max_zoom >= floor(world->center[2]) && pyramid_count(pyramid) > MOST_TILES;
    if (!close_up && !is_small_world(&site->picture, &close_up, error))
        return false;
    if (close_up && world->center[2] >= FIRST_CLOSE_ZOOM)
        pyramid->area = opening_view(world);
    return true;
}

static bool check_options(const Plan *picture, Params *params) {
    const Output *output = picture->output;
    if (!output->on_maps || output->content == CONTENT_HEIGHTS)
        return FAIL(params->error, ERROR_INVALID,
                    "a site drapes a picture over its heights, such as relief or imagery in webp "
                    "or png; %s in %s is none",
                    output->layer, output->format->extension);
    if (picture->options.grid != GRID_CENTER)
        params_reject(params, "grid", "the site's map needs the default");
    if (picture->options.buffer)
        params_reject(params, "buffer", "the site's map needs the default");
    if (picture->shard_count > 1)
        params_reject(params, "shard", "a site is made whole");
    return params->error->kind == ERROR_NONE;
}

/* Gives a parameter that is absent a value. */
static bool suppose(Params *params, const char *name, const char *value) {
    return params_text(params, name) || params_add(params, name, value);
}

bool site_read(WebSite *site, const char *name, const World *world, const char *layer,
               const EmbeddedFile *viewer, Params *params) {
    Error *error = params->error, no_webp;
    layer = layer ? layer : "relief";
    bool spaced = params_text(params, "spacing");
    bool placed = area_declare(params) > 0 || (spaced && params_text(params, "width"));
    *site = (WebSite){.choose_zoom = !spaced && !params_text(params, "zoom"), .viewer = viewer};
    Plan *picture = &site->picture;
    if ((!placed && !suppose(params, "tiles", "0/0/0")) ||
        (site->choose_zoom && !suppose(params, "zoom", "0")) ||
        (output_find(layer, "webp", &no_webp) && !suppose(params, "format", "webp")) ||
        !plan_read(picture, name, world, layer, "pmtiles", params) ||
        !check_options(picture, params))
        return false;
    picture->pyramid.min_zoom = 0;
    if (!placed && !choose_area(site, error))
        return false;
    site->heights = *picture;
    site->heights.output = output_find("terrarium", "png", error);
    if (!params_text(params, "water"))
        site->heights.options.water = WATER_SURFACE;
    return true;
}

static bool estimate_zoom(const WebSite *site, int zoom, Control *control, double *bytes,
                          Error *error) {
    Plan plans[] = {site->heights, site->picture};
    *bytes = 0;
    for (Plan *plan = plans; plan < plans + COUNT_OF(plans); plan++) {
        uint64_t size;
        plan->pyramid.min_zoom = plan->pyramid.max_zoom = zoom;
        if (!export_estimate(plan, control, &size, error))
            return false;
        *bytes += (double)size;
    }
    return true;
}

static bool is_worth_trying(const Plan *plan, int zoom) {
    TilePyramid deeper = {plan->pyramid.area, 0, zoom};
    double degrees[2];
    area_center(deeper.area, degrees);
    double spacing = metres_from_units(vertex_step(zoom, plan->options.size)) *
                     (plan->world->recipe.sphere ? cos(degrees[1] * (M_PI / 180)) : 1);
    return zoom <= MAX_ZOOM && pyramid_count(&deeper) <= MOST_TILES && spacing >= FINEST_SPACING;
}

bool site_estimate(WebSite *site, Control *control, uint64_t *bytes, Error *error) {
    EmbeddedFile files[MOST_FILES];
    if (!list_files(site, files, error))
        return false;
    double total = 0;
    for (const EmbeddedFile *file = files; file->name; file++)
        total += (double)file->size;
    int zoom = 0;
    for (; site->choose_zoom ? is_worth_trying(&site->picture, zoom)
                             : zoom <= site->picture.pyramid.max_zoom;
         zoom++) {
        double more;
        if (!estimate_zoom(site, zoom, control, &more, error))
            return false;
        if (site->choose_zoom && (total + more) * ESTIMATE_MARGIN > MOST_BYTES)
            break;
        total += more;
    }
    site->heights.pyramid.max_zoom = site->picture.pyramid.max_zoom = zoom - 1;
    site->choose_zoom = false;
    *bytes = (uint64_t)MIN(total, 0x1p63);
    return true;
}

bool site_check(const WebSite *site, const char *path, bool replace, Error *error) {
    EmbeddedFile files[MOST_FILES];
    if (!list_files(site, files, error))
        return false;
    int folder = folder_open(path, error);
    if (folder < 0) {
        error_prefix(error, "%s", path);
        return false;
    }
    close(folder);
    const char *slash = path[strlen(path) - 1] == '/' ? "" : "/";
    for (const EmbeddedFile *file = files; file->name; file++) {
        char whole[PATH_MAX];
        snprintf(whole, sizeof whole, "%s%s%s", path, slash, file->name);
        if (!export_file_check(&site->picture, whole, replace, error))
            return false;
    }
    return true;
}

/* Counts the tiles of both archives as one stage. */
typedef struct {
    Control control;
    Control *outer;
    uint64_t archives_done;
} SiteProgress;

static void count_both_archives(Control *control, uint64_t done, uint64_t total) {
    const SiteProgress *self = (const SiteProgress *)control;
    control_report(self->outer, control->stage, self->archives_done * total + done,
                   ARCHIVE_COUNT * total);
}

bool site_write(WebSite *site, Control *control, const char *path, bool replace, uint64_t *bytes,
                Error *error) {
    EmbeddedFile files[MOST_FILES];
    StagedFile staged[MOST_FILES] = {0};
    Plan *plans[ARCHIVE_COUNT] = {&site->heights, &site->picture};
    SiteProgress progress = {{control->threads, .progress = count_both_archives}, control, 0};
    int folder = list_files(site, files, error) ? folder_open(path, error) : -1;
    bool ok = folder >= 0;
    *bytes = 0;
    for (size_t i = 0; ok && files[i].name; i++) {
        Sink *sink = &staged[i].sink;
        progress.archives_done = i;
        ok = staged_open(&staged[i], folder, files[i].name, error) &&
             (i < ARCHIVE_COUNT ? export_write(plans[i], &progress.control, sink, error)
                                : sink_append(sink, files[i].data, files[i].size, error)) &&
             staged_sync(&staged[i], error);
        *bytes += sink->size;
    }
    for (size_t i = 0; ok && files[i].name; i++)
        ok = staged_publish(&staged[i], replace, error);
    for (size_t i = 0; i < MOST_FILES; i++)
        staged_close(&staged[i]);
    if (folder >= 0)
        close(folder);
    if (!ok && error->kind != ERROR_CANCELLED)
        error_prefix(error, "%s", path);
    return ok;
}
