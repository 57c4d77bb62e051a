/* OGC WMTS 1.0 capabilities, in the RESTful form: clients fill in the ordinary tile URLs. */
#include "base/mercator.h"
#include "base/text.h"
#include "http/routes/links.h"
#include "http/routes/map_tiles.h"
#include "http/routes/routes.h"
#include "tiles/metadata.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

/* GDAL counts a level's pixels in an int. */
#define MAX_PIXELS_ACROSS ((int64_t)1 << 30)
/* The standard's own pixel, from which scales are worked out. */
#define PIXEL_METRES 0.00028

/* What clients add to a capabilities URL. */
static const char *const OGC_PARAMS[] = {
    "service",       "request",  "version",        "acceptversions",
    "acceptformats", "sections", "updatesequence", NULL};

/* Frees the URL. */
static void append_url(Buffer *xml, Buffer *url) {
    if (url->failed)
        xml->failed = true;
    else
        text_append_markup(xml, (const char *)url->data);
    buffer_free(url);
}

static void append_identification(Buffer *xml, const char *title, const World *world,
                                  uint64_t seed) {
    buffer_append_text(xml, "  <ows:ServiceIdentification>\n    <ows:Title>");
    text_append_markup(xml, title);
    buffer_append_text(xml, "</ows:Title>\n    <ows:Abstract>");
    text_append_markup(xml, world->description);
    buffer_printf(xml,
                  "%sSeed %" PRIu64 ".</ows:Abstract>\n"
                  "    <ows:ServiceType>OGC WMTS</ows:ServiceType>\n"
                  "    <ows:ServiceTypeVersion>1.0.0</ows:ServiceTypeVersion>\n"
                  "  </ows:ServiceIdentification>\n",
                  world->description[0] ? " " : "", seed);
}

/* The outputs from `first` up to `end` are the layer's formats. */
static void append_layer(Buffer *xml, Request *request, const char *title, const Output *first,
                         const Output *end) {
    const char *layer = first->layer;
    buffer_append_text(xml, "    <Layer>\n      <ows:Title>");
    text_append_markup(xml, title);
    buffer_printf(
        xml,
        ": %s</ows:Title>\n"
        "      <ows:WGS84BoundingBox>\n"
        "        <ows:LowerCorner>-180 -%.13f</ows:LowerCorner>\n"
        "        <ows:UpperCorner>180 %.13f</ows:UpperCorner>\n"
        "      </ows:WGS84BoundingBox>\n"
        "      <ows:Identifier>%s</ows:Identifier>\n"
        "      <Style isDefault=\"true\"><ows:Identifier>default</ows:Identifier></Style>\n",
        layer, MAX_LATITUDE, MAX_LATITUDE, layer);
    for (const Output *output = first; output < end; output++)
        buffer_printf(xml, "      <Format>%s</Format>\n", output->format->content_type);
    buffer_append_text(xml, "      <TileMatrixSetLink><TileMatrixSet>WebMercator</TileMatrixSet>"
                            "</TileMatrixSetLink>\n");
    for (const Output *output = first; output < end; output++) {
        buffer_printf(xml, "      <ResourceURL format=\"%s\" resourceType=\"tile\" template=\"",
                      output->format->content_type);
        Buffer url = {0};
        map_tiles_append_url(&url, request, output, "{TileMatrix}/{TileCol}/{TileRow}", OGC_PARAMS);
        append_url(xml, &url);
        buffer_append_text(xml, "\"/>\n");
    }
    buffer_append_text(xml, "    </Layer>\n");
}

/* Clients open the first layer by default, so pictures go before packed numbers. */
static void append_layers(Buffer *xml, Request *request, const char *title) {
    const Output *last = OUTPUTS + OUTPUT_COUNT;
    for (int heights = 0; heights < 2; heights++)
        for (const Output *first = OUTPUTS, *end; first < last; first = end) {
            end = first + 1;
            if (!first->on_maps || (first->content == CONTENT_HEIGHTS) != heights ||
                !output_check_world(first, request->world, &(Error){0}))
                continue;
            while (end < last && end->on_maps && strcmp(end->layer, first->layer) == 0)
                end++;
            append_layer(xml, request, title, first, end);
        }
}

static void append_matrix_set(Buffer *xml, int size) {
    buffer_append_text(xml,
                       "    <TileMatrixSet>\n"
                       "      <ows:Identifier>WebMercator</ows:Identifier>\n"
                       "      <ows:SupportedCRS>urn:ogc:def:crs:EPSG::3857</ows:SupportedCRS>\n");
    for (int zoom = 0; zoom <= MAX_ZOOM && (int64_t)size << zoom <= MAX_PIXELS_ACROSS; zoom++)
        buffer_printf(xml,
                      "      <TileMatrix>\n"
                      "        <ows:Identifier>%d</ows:Identifier>\n"
                      "        <ScaleDenominator>%.17g</ScaleDenominator>\n"
                      "        <TopLeftCorner>-%.9f %.9f</TopLeftCorner>\n"
                      "        <TileWidth>%d</TileWidth><TileHeight>%d</TileHeight>\n"
                      "        <MatrixWidth>%d</MatrixWidth><MatrixHeight>%d</MatrixHeight>\n"
                      "      </TileMatrix>\n",
                      zoom, WORLD_METRES / (size << zoom) / PIXEL_METRES, WORLD_METRES / 2,
                      WORLD_METRES / 2, size, size, 1 << zoom, 1 << zoom);
    buffer_append_text(xml, "    </TileMatrixSet>\n");
}

bool route_wmts(Request *request, Reply *reply) {
    Params *params = &request->params;
    LayerOptions options = map_tiles_read_options(request);
    for (const char *const *name = OGC_PARAMS; *name; name++)
        params_text(params, *name);
    const char *operation = params_text(params, "request");
    if (operation && strcasecmp(operation, "GetCapabilities") != 0)
        params_reject(params, "request", "use GetCapabilities, and its ResourceURL for tiles");
    if (!params_close(params))
        return false;

    const char *name = captures_get(&request->captures, "world");
    const char *title = world_label(name, request->world);
    Buffer *xml = &reply->body;
    reply->content_type = "application/xml";
    buffer_append_text(xml,
                       "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                       "<Capabilities xmlns=\"http://www.opengis.net/wmts/1.0\"\n"
                       "    xmlns:ows=\"http://www.opengis.net/ows/1.1\"\n"
                       "    xmlns:xlink=\"http://www.w3.org/1999/xlink\" version=\"1.0.0\">\n");
    append_identification(xml, title, request->world, options.seed);
    buffer_append_text(xml, "  <Contents>\n");
    append_layers(xml, request, title);
    append_matrix_set(xml, options.size);
    buffer_append_text(xml, "  </Contents>\n  <ServiceMetadataURL xlink:href=\"");
    Buffer url = {0};
    link_append_world(&url, request, "wmts", name);
    buffer_append_text(&url, ".xml");
    link_append_query(&url, request, OGC_PARAMS);
    append_url(xml, &url);
    buffer_append_text(xml, "\"/>\n</Capabilities>\n");
    return buffer_ok(xml, &request->error);
}
