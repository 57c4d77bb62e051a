/* Serves openapi.json, with this server's version and URL put in front. */
#include "http/routes/routes.h"

/* One file: openapi.json, an object with the paths and components. */
extern const EmbeddedFile openapi_template[];

bool route_openapi(Request *request, Reply *reply) {
    Buffer *body = &reply->body;
    buffer_append_text(body, "{\n  \"openapi\": \"3.0.3\",\n"
                             "  \"info\": {\"title\": \"reliefd\", \"version\": \"" RELIEFD_VERSION
                             "\"},\n"
                             "  \"servers\": [{\"url\": \"");
    request_append_base_url(request, body);
    buffer_append_text(body, "\"}],");
    buffer_append_text(body, openapi_template->data + 1);
    reply->content_type = "application/json";
    return buffer_ok(body, &request->error);
}
