/* openapi.json names the routes, parameters and layers that the daemon has. */
#include "http/router.h"
#include "support/daemon.h"
#include "tiles/outputs.h"

static json_t *member(json_t *object, const char *key) {
    json_t *value = json_object_get(object, key);
    EXPECT(value, "the document lacks %s", key);
    return value;
}

static json_t *resolve(json_t *document, json_t *parameter) {
    const char *reference = json_string_value(json_object_get(parameter, "$ref"));
    return reference ? member(member(member(document, "components"), "parameters"),
                              strrchr(reference, '/') + 1)
                     : parameter;
}

static const char *text_of(json_t *object, const char *key) {
    return json_string_value(member(object, key));
}

/* The pattern with a working value for each name. */
static const char *example_of(const char *pattern) {
    const char *open = strchr(pattern, '{');
    if (!open)
        return pattern;
    const char *value = open[1] == 'w'   ? "hills"
                        : open[1] == 'l' ? "relief"
                        : open[1] == 'e' ? "png"
                                         : "0";
    return example_of(
        test_format("%.*s%s%s", (int)(open - pattern), pattern, value, strchr(open, '}') + 1));
}

/* The daemon lists the names that a route takes when it refuses another. */
static void expect_same_parameters(const Daemon *daemon, json_t *document, const Route *route,
                                   const char *method) {
    json_t *operation = member(member(member(document, "paths"), route->pattern),
                               method[0] == 'G' ? "get" : "post");
    json_t *parameters = json_object_get(operation, "parameters");
    Response refusal = http_request(
        daemon, method, test_format("%s?unheard_of=1", example_of(route->pattern)), "", NULL, 0);
    const char *allowed = route->ignores_query ? ":" : strstr(refusal.body, "allowed:");
    EXPECT(allowed, "%s gave %s", route->pattern, refusal.body);
    allowed = test_format("%.*s,", (int)strcspn(allowed, "\""), allowed);
    /* Only a pyramid or a kit takes these, and the example is a region. */
    if (strstr(route->pattern, "/export/"))
        allowed = test_format("%s format, engine,", allowed);
    size_t documented = 0, taken = 0;
    for (size_t i = 0; i < json_array_size(parameters); i++) {
        json_t *parameter = resolve(document, json_array_get(parameters, i));
        bool in_path = strcmp(text_of(parameter, "in"), "path") == 0;
        EXPECT_CONTAINS(in_path ? route->pattern : allowed,
                        test_format(in_path ? "{%s}" : " %s,", text_of(parameter, "name")));
        documented += !in_path;
    }
    for (const char *at = allowed; *at && !strstr(allowed, " none,"); at++)
        taken += *at == ' ';
    EXPECT(documented == taken || strstr(route->pattern, "wmts"), "%s documents %zu of %s",
           route->pattern, documented, allowed);
}

TEST(the_document_follows_the_route_table) {
    Daemon daemon = daemon_start("--public-url https://maps.test/dem");
    json_t *document = response_json(http_get(&daemon, "/openapi.json")),
           *paths = member(document, "paths");
    ck_assert_str_eq(text_of(json_array_get(member(document, "servers"), 0), "url"),
                     "https://maps.test/dem");
    ck_assert_uint_eq(json_object_size(paths), ROUTE_COUNT);
    for (const Route *route = ROUTES; route < ROUTES + ROUTE_COUNT; route++) {
        ck_assert_uint_eq(json_object_size(member(paths, route->pattern)),
                          !!route->get + !!route->post);
        if (route->get)
            expect_same_parameters(&daemon, document, route, "GET");
        if (route->post)
            expect_same_parameters(&daemon, document, route, "POST");
    }

    char *tile = json_dumps(member(paths, ROUTES[0].pattern), 0);
    char *layers =
        json_dumps(member(member(member(document, "components"), "parameters"), "layer"), 0);
    for (const Output *output = OUTPUTS; output < OUTPUTS + OUTPUT_COUNT; output++) {
        EXPECT_CONTAINS(layers, test_format("\"%s\"", output->layer));
        EXPECT_CONTAINS(tile, test_format("\"%s\"", output->format->extension));
        EXPECT_CONTAINS(tile, output->format->content_type);
    }
    free(tile);
    free(layers);
    daemon_stop(&daemon);
}
