/* A MapLibre style that needs nothing but this server. */
#include "http/routes/links.h"
#include "http/routes/map_tiles.h"
#include "http/routes/routes.h"
#include "tiles/metadata.h"
#include "tiles/options.h"

#include <string.h>

/* One file: style.json, which has all that does not depend on the request. */
extern const EmbeddedFile style_template[];

typedef struct {
    const char *id, *type, *layer;
    int size; /* unless the request gives one */
} Source;

/* MapLibre draws the same number of triangles for a terrain tile of any size, so small tiles give
 * finer ground. It wants another source for its own hillshade. */
static const Source SOURCES[] = {
    {"relief", "raster", "relief", 512},
    {"terrain", "raster-dem", "terrarium", 256},
    {"hillshade", "raster-dem", "terrarium", 512},
    {"contours", "vector", "contours", 0},
    {"rivers", "vector", "rivers", 0},
    {"cells", "vector", "cells", 0},
    {"items", "vector", "items", 0},
};

typedef struct {
    Request *request;
    LayerOptions options;
    const char *format; /* of the rasters */
} Style;

static json_t *describe_source(const Style *style, const Source *source) {
    Request *request = style->request;
    const Output *output =
        output_find(source->layer, source->size ? style->format : NULL, &request->error);
    Buffer url = {0};
    map_tiles_append_url(&url, request, output, "{z}/{x}/{y}",
                         (const char *const[]){"format", NULL});
    int size = source->size ? style->options.size : 512;
    if (source->size && !params_text(&request->params, "size")) {
        size = source->size;
        buffer_printf(&url, "&size=%d", size);
    }
    bool has_heights = strcmp(source->type, "raster-dem") == 0;
    /* `relief` paints the sea's surface, so the ground under it must be level too. */
    if (has_heights && !params_text(&request->params, "water") &&
        !palette_paints_sea(&request->world->palette))
        url_append_param(&url, "water", WATER_NAMES[WATER_SURFACE]);
    /* Not "s*", which would also leave the key out when memory is short. */
    return json_pack(has_heights ? "{ss s[o] si si ss}" : "{ss s[o] si si}", "type", source->type,
                     "tiles", link_to_json(&url), "tileSize", size, "maxzoom", MAX_ZOOM, "encoding",
                     source->layer);
}

static json_t *describe_sources(const Style *style) {
    json_t *sources = json_object();
    for (const Source *source = SOURCES; source < SOURCES + COUNT_OF(SOURCES); source++)
        if (json_object_set_new(sources, source->id, describe_source(style, source)) != 0) {
            json_decref(sources);
            return NULL;
        }
    return sources;
}

bool route_style(Request *request, Reply *reply) {
    static const char *const FORMATS[] = {"png", "webp", NULL};
    Params *params = &request->params;
    Style style = {.request = request, .options = map_tiles_read_options(request)};
    style.format = FORMATS[params_choice(params, "format", 0, FORMATS)];
    if (!params_close(params))
        return false;

    const World *world = request->world;
    json_t *document =
        json_pack("{si ss s{so ss} s[ff] sf so}", "version", 8, "name",
                  world_label(captures_get(&request->captures, "world"), world), "metadata",
                  "reliefd:seed", seed_to_json(style.options.seed), "reliefd:fingerprint",
                  world->fingerprint, "center", world->center[0], world->center[1], "zoom",
                  world->center[2], "sources", describe_sources(&style));
    json_t *common;
    json_load(style_template->data, style_template->size, 0, &common, NULL);
    if (json_object_update_new(document, common) != 0 ||
        (world->recipe.sphere &&
         json_object_set_new(document, "projection", json_pack("{ss}", "type", "globe")) != 0)) {
        json_decref(document);
        document = NULL;
    }
    return reply_json(reply, document, &request->error);
}
