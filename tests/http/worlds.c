#include "support/worlds.h"
#include "support/daemon.h"

#include <signal.h>
#include <unistd.h>

static void write_world(const char *file, const char *height) {
    test_write_text(file, test_json(test_format("{'format': 1, 'height': %s}", height)));
}

static Response get_tile(const Daemon *daemon, const char *world) {
    return http_get(daemon, "/tiles/%s/height/0/0/0.f32?size=32", world);
}

static float height_of(const Daemon *daemon, const char *world) {
    Response tile = get_tile(daemon, world);
    EXPECT(tile.status == 200, "%s", tile.body);
    return *(const float *)tile.body;
}

static void reload(const Daemon *daemon) {
    double next = daemon_metric(daemon, "reliefd_reloads_total") + 1;
    kill(daemon->pid, SIGHUP);
    daemon_await_metric(daemon, "reliefd_reloads_total", next, next);
}

static const char *text_at(json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    EXPECT(text, "no text at %s", key);
    return text;
}

TEST(the_catalogue_describes_every_world) {
    const char *recipe = test_json("{'format': 1, 'title': '<b>', 'seed': '18446744073709551615', "
                                   "'height': {'type': 'perlin', 'scale': 0.30000000000000004}}");
    test_write_text("mine.json", recipe);
    test_write_text(".#mine.json", "an editor's lock");
    Daemon daemon = daemon_start(test_format("--worlds %s", test_folder()));
    json_t *catalogue = response_json(http_get(&daemon, "/worlds"));
    size_t builtin_count = 0;
    while (test_builtin_name(builtin_count))
        builtin_count++;
    ck_assert_uint_eq(json_array_size(json_object_get(catalogue, "worlds")), builtin_count + 1);
    http_get_ok(&daemon, "/worlds/%s", text_at(catalogue, "default"));

    json_t *mine = response_json(http_get(&daemon, "/worlds/mine")),
           *original = json_loads(recipe, 0, NULL);
    ck_assert(json_equal(json_object_get(mine, "recipe"), original));
    json_decref(original);
    ck_assert_str_eq(text_at(mine, "seed"), "18446744073709551615");
    ck_assert_str_eq(text_at(mine, "title"), "<b>");
    ck_assert_double_eq(json_number_value(json_array_get(json_object_get(mine, "range"), 1)), 1);
    json_t *links = json_object_get(mine, "links");
    http_get_ok(&daemon, "%s", text_at(links, "style") + strlen(daemon.url));
    daemon_stop(&daemon);
}

TEST(a_reload_adds_changes_and_removes_worlds) {
    write_world("a.json", "100");
    write_world("gone.json", "1");
    write_world("hills.json", "5");
    Daemon daemon = daemon_start(test_format("--worlds %s", test_folder()));
    ck_assert_float_eq(height_of(&daemon, "hills"), 5);
    Response tile = get_tile(&daemon, "a"), tilejson = http_get_ok(&daemon, "/tiles/a/height.json");
    const char *fingerprint = text_at(response_json(tilejson), "fingerprint");

    write_world("a.json", "200");
    write_world("b.json", "300");
    unlink(test_format("%s/gone.json", test_folder()));
    reload(&daemon);
    ck_assert_float_eq(height_of(&daemon, "a"), 200);
    ck_assert_float_eq(height_of(&daemon, "b"), 300);
    ck_assert_int_eq(get_tile(&daemon, "gone").status, 404);
    ck_assert_str_ne(response_header(get_tile(&daemon, "a"), "ETag"),
                     response_header(tile, "ETag"));
    ck_assert_ptr_null(strstr(http_get_ok(&daemon, "/tiles/a/height.json").body, fingerprint));
    Response old_link = http_get_ok(&daemon, "/tiles/a/height/0/0/0.f32?v=%s", fingerprint);
    ck_assert_ptr_null(strstr(response_header(old_link, "Cache-Control"), "immutable"));
    daemon_stop(&daemon);
}

TEST(a_broken_recipe_keeps_the_old_world_and_is_logged) {
    write_world("a.json", "100");
    Daemon daemon = daemon_start(test_format("--worlds %s", test_folder()));
    write_world("a.json", "{'type': 'perlim'}");
    write_world("b.json", "300");
    reload(&daemon);
    ck_assert_float_eq(height_of(&daemon, "a"), 100);
    ck_assert_float_eq(height_of(&daemon, "b"), 300);
    EXPECT_CONTAINS(daemon_log(&daemon),
                    "a.json: $.height.type: \"perlim\" is unknown; did you mean \"perlin\"");
    ck_assert_double_eq(daemon_metric(&daemon, "reliefd_reload_failures_total"), 1);
    daemon_stop(&daemon);
}

TEST(a_fingerprint_ignores_layout_and_key_order) {
    const char *fingerprint =
        test_recipe("{'format':1,'height':{'type':'perlin','scale':5}}")->fingerprint;
    ck_assert_str_eq(
        test_recipe("{'height': {'scale': 5, 'type': 'perlin'},\r\n'format': 1}")->fingerprint,
        fingerprint);
    ck_assert_str_ne(test_recipe("{'format':1,'height':{'type':'perlin','scale':6}}")->fingerprint,
                     fingerprint);
}

TEST(an_inline_recipe_is_a_world_within_limits) {
    Daemon daemon = daemon_start("--inline-cost-limit 20");
    /* Three lengths, for each way that base64 can end. */
    ck_assert_float_eq(height_of(&daemon, inline_world("1")), 1);
    ck_assert_float_eq(height_of(&daemon, inline_world("12")), 12);
    ck_assert_float_eq(height_of(&daemon, inline_world("123")), 123);
    expect_http_error(get_tile(&daemon, inline_world("{'type': 'perlin', 'octaves': 21}")), 413,
                      "limit is 20");
    expect_http_error(get_tile(&daemon, inline_world("{'type': 'perlin', 'octaves': 0}")), 400,
                      "$.height.octaves");
    expect_http_error(get_tile(&daemon, "~a+b"), 400, "base64url");
    expect_http_error(get_tile(&daemon, "~"), 400, "inline recipe");
    daemon_stop(&daemon);

    daemon = daemon_start("--inline-recipes false");
    expect_http_error(get_tile(&daemon, inline_world("1")), 404, "switched off");
    daemon_stop(&daemon);
}

TEST(a_world_reports_its_geometry_its_channels_and_only_the_layers_that_it_has) {
    Daemon daemon = daemon_start("");
    json_t *hills = response_json(http_get(&daemon, "/worlds/hills?seed=42.0"));
    json_t *planet = response_json(http_get(&daemon, "/worlds/planet"));
    ck_assert_str_eq(text_at(hills, "geometry"), "flat");
    ck_assert_str_eq(text_at(planet, "geometry"), "sphere");
    ck_assert_uint_eq(json_array_size(json_object_get(hills, "channels")), 0);
    ck_assert_str_eq(json_string_value(json_array_get(json_object_get(planet, "channels"), 0)),
                     "water");
    ck_assert(!json_object_get(json_object_get(hills, "layers"), "climate"));
    ck_assert(json_object_get(json_object_get(planet, "layers"), "climate"));
    const char *version =
        text_at(json_object_get(json_object_get(hills, "layers"), "relief"), "version");
    EXPECT_CONTAINS(
        response_header(http_get_ok(&daemon, "/tiles/hills/relief/0/0/0.png?size=32&v=%s", version),
                        "Cache-Control"),
        "immutable");
    EXPECT_CONTAINS(json_string_value(json_array_get(json_object_get(hills, "warnings"), 0)),
                    "seed");
    daemon_stop(&daemon);
}

TEST(serve_skips_what_is_no_world_and_check_says_the_same) {
    const char *folder = test_folder();
    write_world("good.json", "7");
    write_world("My World.json", "8");
    test_write_text("notes.json", "[1, 2]");
    test_write_text("map.r16", "\xfb\xff\x64\x01\xc8\x01\x14\x05");
    write_world("doubted.json", "{'type': 'grid', 'file': 'map.r16'}");
    ck_assert_int_eq(
        test_command("mkdir %s/tiles.json && %s export hills --tiles 0/0/0 --size 32 -o %s/map.png",
                     folder, reliefd_path(), folder)
            .status,
        0);
    Daemon daemon = daemon_start(test_format("--worlds %s", folder));
    ck_assert_float_eq(height_of(&daemon, "good"), 7);
    CommandResult check = test_command("%s check %s", reliefd_path(), folder);
    ck_assert_int_eq(check.status, 0);
    static const char *const LINES[] = {"My World.json is skipped: a world's name",
                                        "notes.json is skipped", "tiles.json is skipped",
                                        "map.png.json is skipped: it describes an export",
                                        "doubted.json: $.height.file: \"map.r16\": looks signed"};
    for (size_t i = 0; i < COUNT_OF(LINES); i++) {
        EXPECT_CONTAINS(daemon_log(&daemon), LINES[i]);
        EXPECT_CONTAINS(check.output, LINES[i]);
    }
    daemon_stop(&daemon);
    EXPECT_CONTAINS(test_command("%s check %s/My*", reliefd_path(), folder).output,
                    "serve would skip it");
    EXPECT_CONTAINS(test_command("%s check %s/map.png.json", reliefd_path(), folder).output,
                    "serve would skip it");

    const char *typo = test_write_text("typo.json", test_json("{'format': 1, 'heigth': 5}"));
    for (int i = 0; i < 2; i++) {
        check = test_command("%s check %s", reliefd_path(), i ? typo : folder);
        ck_assert_int_eq(check.status, 1);
        EXPECT_CONTAINS(check.output, "did you mean \"height\"");
    }
}

TEST(the_limit_on_worlds_counts_the_folder_alone) {
    for (int i = 0; i < 1000; i++)
        write_world(test_format("%d.json", i), "0");
    ck_assert_int_eq(test_command("%s check %s", reliefd_path(), test_folder()).status, 0);
    write_world("one-more.json", "0");
    EXPECT_CONTAINS(test_command("%s check %s", reliefd_path(), test_folder()).output,
                    "holds more than 1000 recipes");
}
