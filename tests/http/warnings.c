/* Slips that are accepted, and how the client hears of them. */
#include "support/daemon.h"

#define SLIP "seed=42.0"

TEST(every_route_sends_them_as_headers) {
    static const char *const TARGETS[] = {
        "/tiles/hills/terrarium/0/0/0.png?size=32&",
        "/tiles/hills/terrarium/0/0/0.png?size=32&", /* from the cache */
        "/export/hills/height.f32?tiles=0/0/0&size=32&",
        "/export/hills/height.f32?tiles=0/0/0&size=32&", /* from the spool */
        "/wmts/hills.xml?",
    };
    Daemon daemon = daemon_start("");
    for (size_t i = 0; i < COUNT_OF(TARGETS); i++) {
        Response reply = http_get_ok(&daemon, "%s" SLIP, TARGETS[i]);
        EXPECT_CONTAINS(response_header(reply, "X-Warning"), "42.0");
        ck_assert_str_eq(response_header(reply, "Access-Control-Expose-Headers"), "*");
        ck_assert_str_eq(
            response_header(http_get_ok(&daemon, "%sseed=42", TARGETS[i]), "X-Warning"), "");
    }
    daemon_stop(&daemon);
}

TEST(json_replies_list_them_once) {
    static const char *const TARGETS[] = {

        "/tiles/hills/terrarium.json?",
        "/styles/hills.json?",
        "/worlds/hills?",
        "/height/hills?lon=1&lat=2&",
        "/cesium/hills/layer.json?",

        "/export/hills/height.f32?tiles=0/0/0&progress=true&",
        "/tiles/hills/terrarium/99/0/0.png?",
    };
    Daemon daemon = daemon_start("");
    for (size_t i = 0; i < COUNT_OF(TARGETS); i++) {
        Response reply = http_get(&daemon, "%s" SLIP, TARGETS[i]);
        json_t *document = json_loadb(reply.body, reply.size, JSON_REJECT_DUPLICATES, NULL);
        json_t *warnings = json_object_get(document, "warnings");
        EXPECT(json_array_size(warnings) == 1, "%s gave %.900s", TARGETS[i], reply.body);
        ck_assert_str_eq(json_string_value(json_array_get(warnings, 0)),
                         response_header(reply, "X-Warning"));
        json_decref(document);
    }
    daemon_stop(&daemon);
}

TEST(a_warning_cannot_add_a_header) {
    Daemon daemon = daemon_start("");
    Response reply =
        http_get_ok(&daemon, "/tiles/hills/terrarium.json?seed=1%%0D%%0AX-Forged:%%201%%0D");
    ck_assert_str_ne(response_header(reply, "X-Warning"), "");
    ck_assert_str_eq(response_header(reply, "X-Forged"), "");
    daemon_stop(&daemon);
}

TEST(a_closing_slash_is_accepted) {
    static const char *const TARGETS[][2] = {{"/worlds", ""},
                                             {"/worlds/hills", ""},
                                             {"/healthz", ""},
                                             {"/height/hills", "?lon=1&lat=2"},
                                             {"/tiles/hills/height/0/0/0.f32", "?size=32"}};
    Daemon daemon = daemon_start("");
    for (size_t i = 0; i < COUNT_OF(TARGETS); i++) {
        Response with = http_get_ok(&daemon, "%s/%s", TARGETS[i][0], TARGETS[i][1]);
        Response without = http_get_ok(&daemon, "%s%s", TARGETS[i][0], TARGETS[i][1]);
        ck_assert_uint_eq(with.size, without.size);
        ck_assert_mem_eq(with.body, without.body, with.size);
    }
    daemon_stop(&daemon);
}
