/* Terrain for CesiumJS: the mesh layer's .terrain tiles, and the document that describes them. */
#include "base/mercator.h"
#include "http/routes/links.h"
#include "http/routes/routes.h"
#include "http/routes/tile.h"
#include "tiles/metadata.h"
#include "tiles/options.h"

/* Relative, so that it holds behind any proxy. */
static json_t *tile_template(const Request *request) {
    Buffer url = {0};
    buffer_append_text(&url, "{z}/{x}/{y}.terrain");
    link_append_query(&url, request, NULL);
    url_append_param(
        &url, "v",
        output_version(output_find("mesh", "terrain", &(Error){0}), request->world).text);
    return link_to_json(&url);
}

static json_t *every_tile(void) {
    json_t *levels = json_array();
    for (int zoom = 0; zoom <= MAX_ZOOM; zoom++) {
        int last = (1 << zoom) - 1;
        if (json_array_append_new(levels, json_pack("[{si si si si}]", "startX", 0, "startY", 0,
                                                    "endX", last, "endY", last)) != 0) {
            json_decref(levels);
            return NULL;
        }
    }
    return levels;
}

bool route_cesium_layer(Request *request, Reply *reply) {
    Params *params = &request->params;
    const World *world = request->world;
    options_read(params, world, OUTPUT_MESH);
    Scheme scheme = options_read_scheme(params);
    params_text(params, "v");
    if (!params_close(params))
        return false;
    json_t *document = json_pack(
        "{ss ss ss ss ss ss ss s[o] si si s[ffff] s[s] so}", "tilejson", "2.1.0", "name",
        world_label(captures_get(&request->captures, "world"), world), "description",
        world->description, "format", "quantized-mesh-1.0", "version", "1.0.0", "projection",
        "EPSG:3857", "scheme", scheme == SCHEME_TMS ? "tms" : "slippyMap", "tiles",
        tile_template(request), "minzoom", 0, "maxzoom", MAX_ZOOM, "bounds", -180.0, -MAX_LATITUDE,
        180.0, MAX_LATITUDE, "extensions", "octvertexnormals", "available", every_tile());
    return reply_json(reply, document, &request->error);
}

/* A client lists the extensions that it wants in Accept or in a parameter, and skips any other. So
 * every client gets the same tile, and caches need no Vary. */
bool route_cesium_tile(Request *request, Reply *reply) {
    const Captures *path = &request->captures;
    Params *params = &request->params;
    LayerOptions options = options_read(params, request->world, OUTPUT_MESH);
    Scheme scheme = options_read_scheme(params);
    params_text(params, "extensions");
    const Output *output = output_find("mesh", "terrain", &request->error);
    TileAddress address;
    return tile_address_parse(captures_get(path, "z"), captures_get(path, "x"),
                              captures_get(path, "y"), scheme, &address, &request->error) &&
           serve_tile(request, reply, output, &options, address);
}
