/* The TileJSON document of one layer of a world. */
#include "base/mercator.h"
#include "http/routes/links.h"
#include "http/routes/map_tiles.h"
#include "http/routes/routes.h"
#include "tiles/metadata.h"
#include "tiles/options.h"

static json_t *tile_template(const Request *request, const Output *output) {
    Buffer url = {0};
    map_tiles_append_url(&url, request, output, "{z}/{x}/{y}",
                         (const char *const[]){"format", NULL});
    return link_to_json(&url);
}

bool route_tilejson(Request *request, Reply *reply) {
    Params *params = &request->params;
    const Output *output = output_find(captures_get(&request->captures, "layer"),
                                       params_text(params, "format"), &request->error);
    if (!output || !output_check_world(output, request->world, &request->error))
        return false;
    const World *world = request->world;
    LayerOptions options = options_read(params, world, output->kind);
    Scheme scheme = options_read_scheme(params);
    params_text(params, "v");
    if (!params_close(params))
        return false;

    json_t *document = json_pack(
        "{ss s[o] ss si si s[ffff] s[ffi]}", "tilejson", "3.0.0", "tiles",
        tile_template(request, output), "scheme", scheme == SCHEME_TMS ? "tms" : "xyz", "minzoom",
        0, "maxzoom", MAX_ZOOM, "bounds", -180.0, -MAX_LATITUDE, 180.0, MAX_LATITUDE, "center",
        world->center[0], world->center[1], (int)world->center[2]);
    const char *name = captures_get(&request->captures, "world");
    if (json_object_update_new(document, tileset_metadata(name, world, output, &options)) != 0) {
        json_decref(document);
        document = NULL;
    }
    return reply_json(reply, document, &request->error);
}
