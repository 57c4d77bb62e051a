#include "http/routes/curl_config.h"

#include "http/routes/links.h"

/* A tile that fails ends curl with an error, and leaves no file. */
static const char OPTIONS[] = "# Run with: curl --parallel -K FILE\n"
                              "create-dirs\n"
                              "fail\n"
                              "fail-early\n"
                              "remove-on-error\n"
                              "retry = 5\n";

/* curl expands the ranges. The URL holds no other brackets or quotes: the query is encoded. */
static void append_block(Buffer *config, const Request *request, const Plan *plan, int zoom,
                         Area tiles) {
    static const char *const NOT_FOR_TILES[] = {"bbox",  "extent", "tiles",   "zoom",     "format",
                                                "shard", "center", "spacing", "width",    "height",
                                                "shift", "crs",    "layout",  "progress", NULL};
    const char *extension = plan->output->format->extension;
    int64_t first_row = plan->scheme == SCHEME_TMS ? (1 << zoom) - tiles.south : tiles.north;
    Buffer url = {0};
    link_append_world(&url, request, "tiles", plan->name);
    buffer_printf(&url, "/%s/%d/[%d-%d]/[%d-%d].%s", plan->output->layer, zoom, (int)tiles.west,
                  (int)tiles.east - 1, (int)first_row,
                  (int)(first_row + tiles.south - tiles.north - 1), extension);
    link_append_query(&url, request, NOT_FOR_TILES);
    if (url.failed)
        config->failed = true;
    else
        buffer_printf(config, "url = \"%s\"\noutput = \"%d/#1/#2.%s\"\n", (const char *)url.data,
                      zoom, extension);
    buffer_free(&url);
}

bool reply_with_curl_config(Request *request, Reply *reply, const Plan *plan) {
    if (plan->fit_range || plan->shard_count > 1)
        return FAIL(&request->error, ERROR_INVALID,
                    "%s does not work with a curl config; ask for a tar",
                    plan->fit_range ? "range=fit" : "shard");
    reply->content_type = plan->content_type;
    buffer_append_text(&reply->body, OPTIONS);
    for (int zoom = plan->pyramid.min_zoom; zoom <= plan->pyramid.max_zoom; zoom++) {
        Area tiles = pyramid_level(&plan->pyramid, zoom), wrapped = tiles;
        tiles.east = MIN(tiles.east, 1 << zoom);
        append_block(&reply->body, request, plan, zoom, tiles);
        wrapped.west = 0;
        wrapped.east -= 1 << zoom;
        if (wrapped.east > 0)
            append_block(&reply->body, request, plan, zoom, wrapped);
    }
    return buffer_ok(&reply->body, &request->error);
}
