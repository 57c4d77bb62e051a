#include "http/routes/map_tiles.h"

#include "http/routes/links.h"
#include "tiles/options.h"

LayerOptions map_tiles_read_options(Request *request) {
    Params *params = &request->params;
    LayerOptions options = options_read(params, request->world, OUTPUT_RASTER);
    if (options.grid != GRID_CENTER)
        params_reject(params, "grid", "map clients read pixel centres, so use center");
    if (options.buffer != 0)
        params_reject(params, "buffer", "map clients read tiles without one, so use 0");
    if (options_read_scheme(params) != SCHEME_XYZ)
        params_reject(params, "scheme", "this document counts rows from the north, so use xyz");
    params_text(params, "v");
    return options;
}

void map_tiles_append_url(Buffer *url, const Request *request, const Output *output,
                          const char *address, const char *const *own_params) {
    link_append_world(url, request, "tiles", captures_get(&request->captures, "world"));
    buffer_printf(url, "/%s/%s.%s", output->layer, address, output->format->extension);
    link_append_query(url, request, own_params);
    url_append_param(url, "v", output_version(output, request->world).text);
}
