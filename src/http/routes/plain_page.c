#include "http/routes/plain_page.h"

#include "base/text.h"
#include "tiles/metadata.h"

static const char HEAD[] =
    "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<meta name=\"color-scheme\" content=\"light dark\">\n"
    "<title>reliefd</title>\n<link rel=\"icon\" href=\"data:,\">\n"
    "<style>body{max-width:50rem;margin:2rem auto;padding:0 1rem;font:1rem/1.5 system-ui,"
    "sans-serif;overflow-wrap:anywhere}img{margin-right:.5rem;border-radius:.5rem}</style>\n"
    "<h1>reliefd</h1>\n"
    "<p>This daemon was built without its 3D viewer. For that, install npm and run "
    "<code>make</code> again. <a href=\"openapi.json\">openapi.json</a> describes every route.\n";

/* A world's name needs no escaping: the catalogue allows only plain ones. */
static void append_world(const char *name, const World *world, void *page) {
    static const char *const SAMPLES[] = {"relief", "hillshade", "terrarium"};
    buffer_append_text(page, "<h2>");
    text_append_markup(page, world_label(name, world));
    buffer_append_text(page, "</h2>\n<p>");
    text_append_markup(page, world->description);
    buffer_append_text(page, "\n<p>");
    for (size_t i = 0; i < COUNT_OF(SAMPLES); i++)
        buffer_printf(page,
                      "<a href=\"tiles/%s/%s.json\"><img src=\"tiles/%s/%s/0/0/0.png\" alt=\"%s\" "
                      "width=\"256\" height=\"256\" loading=\"lazy\"></a>",
                      name, SAMPLES[i], name, SAMPLES[i], SAMPLES[i]);
    buffer_printf(page,
                  "\n<p><code>tiles/%s/relief/{z}/{x}/{y}.png</code><br>"
                  "<a href=\"worlds/%s\">Recipe and layers</a> · "
                  "<a href=\"styles/%s.json\">MapLibre style</a> · "
                  "<a href=\"wmts/%s.xml\">WMTS</a>\n",
                  name, name, name, name);
}

bool reply_with_plain_page(Request *request, Reply *reply) {
    reply->content_type = "text/html; charset=utf-8";
    reply_header(reply, "Content-Security-Policy",
                 "default-src 'none'; img-src 'self' data:; style-src 'unsafe-inline'");
    buffer_append_text(&reply->body, HEAD);
    catalog_each(request->service->catalog, append_world, &reply->body);
    return buffer_ok(&reply->body, &request->error);
}
