/* Terrain for Cesium: the mesh layer's .terrain tiles, and the document that describes them. */
#include "base/mercator.h"
#include "http/routes/links.h"
#include "http/routes/routes.h"
#include "http/routes/tile.h"
#include "tiles/metadata.h"
#include "tiles/options.h"

static const char *const TILINGS[] = {"mercator", "geographic", NULL};

/* Relative, so that it holds behind any proxy. Rows count from the south, because cesium-native
 * reads them so whatever the document says. */
static json_t *tile_template(Request *request, Tiling tiling) {
    const Output *output = output_find("mesh", "terrain", &request->error);
    Buffer url = {0};
    buffer_printf(&url, "{z}/{x}/{y}.terrain?tiling=%s&scheme=tms", TILINGS[tiling]);
    link_append_query(&url, request, (const char *const[]){"tiling", "scheme", NULL});
    url_append_param(&url, "v", output_version(output, request->world).text);
    return link_to_json(&url);
}

static json_t *every_tile(Tiling tiling) {
    json_t *levels = json_array();
    for (int zoom = 0; zoom <= MAX_ZOOM; zoom++)
        if (json_array_append_new(levels, json_pack("[{si si si si}]", "startX", 0, "startY", 0,
                                                    "endX", tiling_columns(tiling, zoom) - 1,
                                                    "endY", (1 << zoom) - 1)) != 0) {
            json_decref(levels);
            return NULL;
        }
    return levels;
}

bool route_cesium_layer(Request *request, Reply *reply) {
    Params *params = &request->params;
    const World *world = request->world;
    options_read(params, world, OUTPUT_MESH);
    options_read_scheme(params);
    Tiling tiling = params_choice(params, "tiling", TILING_GEOGRAPHIC, TILINGS);
    params_text(params, "v");
    if (!params_close(params))
        return false;
    bool geographic = tiling == TILING_GEOGRAPHIC;
    double north = geographic ? 90 : MAX_LATITUDE;
    json_t *document =
        json_pack("{ss ss ss ss ss ss ss s[o] si si s[ffff] so so}", "tilejson", "2.1.0", "name",
                  world_label(captures_get(&request->captures, "world"), world), "description",
                  world->description, "format", "quantized-mesh-1.0", "version", "1.0.0",
                  "projection", geographic ? "EPSG:4326" : "EPSG:3857", "scheme", "tms", "tiles",
                  tile_template(request, tiling), "minzoom", 0, "maxzoom", MAX_ZOOM, "bounds",
                  -180.0, -north, 180.0, north, "extensions",
                  json_pack(geographic ? "[ss]" : "[s]", "octvertexnormals", "watermask"),
                  "available", every_tile(tiling));
    return reply_json(reply, document, &request->error);
}

/* A client lists the extensions that it wants in Accept or in a parameter, and skips any other. So
 * every client gets the same tile, and caches need no Vary. */
bool route_cesium_tile(Request *request, Reply *reply) {
    const Captures *path = &request->captures;
    Params *params = &request->params;
    LayerOptions options = options_read(params, request->world, OUTPUT_MESH);
    Scheme scheme = options_read_scheme(params);
    options.tiling = params_choice(params, "tiling", TILING_MERCATOR, TILINGS);
    params_text(params, "extensions");
    const Output *output = output_find("mesh", "terrain", &request->error);
    TileAddress address;
    return tile_address_parse(captures_get(path, "z"), captures_get(path, "x"),
                              captures_get(path, "y"), scheme, options.tiling, &address,
                              &request->error) &&
           serve_tile(request, reply, output, &options, address);
}
