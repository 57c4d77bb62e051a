#include "http/router.h"

#include "http/routes/routes.h"

#include <string.h>

const Route ROUTES[] = {
    {"/tiles/{world}/{layer}/{z}/{x}/{y}.{ext}", .get = route_tile},
    {"/tiles/{world}/{layer}.json", .get = route_tilejson, .lists_warnings = true},
    {"/worlds", .get = route_worlds},
    {"/worlds/{world}", .get = route_world, .lists_warnings = true},
    {"/styles/{world}.json", .get = route_style, .lists_warnings = true},
    {"/wmts/{world}.xml", .get = route_wmts},
    {"/cesium/{world}/layer.json", .get = route_cesium_layer, .lists_warnings = true},
    {"/cesium/{world}/{z}/{x}/{y}.terrain", .get = route_cesium_tile},
    {"/height/{world}", .get = route_height_get, .post = route_height_post, .lists_warnings = true},
    {"/export/{world}/{layer}.{ext}", .get = route_export},
    {"/find/{world}", .get = route_find, .lists_warnings = true},
    {"/import", .post = route_import},
    {"/healthz", .get = route_healthz, .ignores_query = true, .for_admin = true},
    {"/readyz", .get = route_readyz, .ignores_query = true, .for_admin = true},
    {"/metrics", .get = route_metrics, .ignores_query = true, .for_admin = true},
    {"/openapi.json", .get = route_openapi, .ignores_query = true},
    {"/", .get = route_viewer, .ignores_query = true},
    {"/viewer/{file}", .get = route_viewer_file, .ignores_query = true},
    {"/viewer/{folder}/{file}", .get = route_viewer_file, .ignores_query = true},
};
const size_t ROUTE_COUNT = COUNT_OF(ROUTES);

static bool method_is(const Request *request, const char *method) {
    return strcmp(request->method, method) == 0;
}

/* NULL if the route lacks the request's method. */
static Handler *handler_of(const Request *request) {
    if (method_is(request, "GET") || method_is(request, "HEAD"))
        return request->route->get;
    return method_is(request, "POST") ? request->route->post : NULL;
}

bool router_match(Request *request) {
    size_t length = strlen(request->target);
    if (length > MAX_URL_LENGTH) {
        request->status = MHD_HTTP_URI_TOO_LONG;
        return FAIL(&request->error, ERROR_TOO_LARGE, "the URL has %zu bytes; the limit is %d",
                    length, MAX_URL_LENGTH);
    }
    /* A preflight always passes, so that a page gets to read the real request's error. */
    if (method_is(request, "OPTIONS"))
        return true;
    Url url;
    if (!url_parse(request->decoded, &url, &request->error))
        return false;
    for (size_t i = 0; i < ROUTE_COUNT && !request->route; i++)
        if (url_match(&url, ROUTES[i].pattern, &request->captures))
            request->route = &ROUTES[i];
    if (request->on_admin_address && !(request->route && request->route->for_admin))
        return FAIL(&request->error, ERROR_NOT_FOUND,
                    "this is admin_listen, which has only /healthz, /readyz and /metrics");
    if (!request->route)
        return FAIL(&request->error, ERROR_NOT_FOUND,
                    "nothing is at %.*s; a tile is at %s, and /openapi.json lists every route",
                    (int)MIN(strcspn(request->target, "?"), 200), request->target,
                    ROUTES[0].pattern);

    if (!handler_of(request)) {
        request->status = MHD_HTTP_METHOD_NOT_ALLOWED;
        return FAIL(&request->error, ERROR_INVALID, "the method %s is not allowed here; use %s",
                    request->method, route_methods(request->route));
    }
    return request->route->ignores_query || url_parse_query(url.query, &request->params);
}

const char *route_methods(const Route *route) {
    if (route && !route->get)
        return "POST, OPTIONS";
    return route && !route->post ? "GET, HEAD, OPTIONS" : "GET, HEAD, POST, OPTIONS";
}

static bool answer_preflight(Request *request, Reply *reply) {
    reply->status = MHD_HTTP_NO_CONTENT;
    reply_header(reply, "Access-Control-Allow-Methods", "%s", route_methods(request->route));
    reply_header(reply, "Access-Control-Allow-Headers",
                 "*, Authorization, Content-Type, If-Match, If-None-Match, If-Range, Range");
    reply_header(reply, "Access-Control-Max-Age", "86400");
    return true;
}

bool router_dispatch(Request *request, Reply *reply) {
    if (!request->route)
        return answer_preflight(request, reply);
    const char *world = captures_get(&request->captures, "world");
    if (world && !(request->world = catalog_get(request->service->catalog, world, &request->error)))
        return false;
    if (world)
        warnings_add_all(&request->params.warnings, &request->world->recipe.warnings);
    return handler_of(request)(request, reply);
}
