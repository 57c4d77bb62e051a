/* Where settings come from, and what the commands say of bad ones. */
#include "cli/config.h"
#include "support/daemon.h"
#include "support/worlds.h"

static void expect_refusal(const char *arguments, int status, const char *cause) {
    CommandResult result = test_command("%s %s", reliefd_path(), arguments);
    EXPECT(result.status == status, "%s gave %d: %s", arguments, result.status, result.output);
    EXPECT_CONTAINS(result.output, cause);
    EXPECT(strchr(result.output, '\n')[1] == 0, "more than one line: %s", result.output);
}

static const char *config_with(const char *json) {
    return test_write_text("config.json", test_json(json));
}

TEST(flags_beat_variables_which_beat_the_file) {
    const char *path =
        config_with("{'threads': 3, 'cache_mb': 3, 'queue_limit': 3, 'worlds': 'near'}");
    setenv("RELIEFD_CONFIG", path, 1);
    setenv("RELIEFD_THREADS", "not read", 1);
    setenv("RELIEFD_CACHE_MB", "4", 1);
    setenv("RELIEFD_INLINE_RECIPES", "off", 1);
    Settings settings;
    Error error = {0};
    EXPECT_OK(config_load(&settings, 1, (char *[]){test_format("--threads=5")}, &error), error);
    ck_assert_int_eq(settings.threads, 5);
    ck_assert_int_eq(settings.cache_mb, 4);
    ck_assert_int_eq(settings.queue_limit, 3);
    ck_assert(!settings.inline_recipes);
    ck_assert_str_eq(settings.listen, "127.0.0.1:8080");
    ck_assert_str_eq(settings.worlds, test_format("%s/near", test_folder()));
}

TEST(a_bad_start_gets_one_clear_line) {
    expect_refusal("serv", 2, "did you mean \"serve\"");
    expect_refusal("serve --treads 2", 1, "did you mean \"threads\"");
    expect_refusal("serve --threads", 1, "lacks its value");
    expect_refusal("serve --threads 0", 1, "from 1 to 1024");
    expect_refusal("serve --listen 8080", 1, "HOST:PORT");
    expect_refusal("serve --public-url maps.test", 1, "http or https URL");
    expect_refusal("serve --default-world nope", 1, "unknown world \"nope\"");
    expect_refusal("serve --worlds /nonexistent", 1, "/nonexistent: No such file");
    expect_refusal("serve --config /nonexistent", 1, "/nonexistent: cannot be opened");
    expect_refusal(test_format("serve --config %s", config_with("{'cache-mb': 1}")), 1,
                   "config.json: $.cache-mb: unknown key; did you mean \"cache_mb\"");
    expect_refusal(test_format("serve --config %s", config_with("{'threads': '2'}")), 1,
                   "$.threads: must be a whole number from 1 to 1024, not \"2\"");
    expect_refusal(test_format("serve --config %s", config_with("{'format': 2}")), 1,
                   "needs a newer reliefd");
    setenv("RELIEFD_CACHE_MB", "lots", 1);
    expect_refusal("serve", 1, "RELIEFD_CACHE_MB=lots");
    setenv("RELIEFD_SIMD", "mmx", 1);
    expect_refusal("serve", 1, "RELIEFD_SIMD: unknown kernel");
}

TEST(an_address_that_is_a_url_is_refused) {
    expect_refusal(test_format("check %s", config_with("{'listen': 'http://127.0.0.1:8153'}")), 1,
                   "is a URL; give only HOST:PORT");
    expect_refusal("serve --admin-listen http://127.0.0.1", 1, "is a URL");
    expect_refusal(test_format("check %s", config_with("{'listen': ' 127.0.0.1:8153'}")), 1,
                   "not a host's name or address");
}

TEST(a_misspelt_variable_gets_a_warning) {
    static const char *const CASES[][3] = {
        {"RELIEFD_INLINE_RECIPE", "false", "did you mean RELIEFD_INLINE_RECIPES?"},
        {"reliefd_cache_mb", "1", "did you mean RELIEFD_CACHE_MB?"},
        {"RELIEFD_PORT", "9000", "did you mean RELIEFD_LISTEN?"},
        {"RELIEFD_COLOUR", "red", "reliefd serve --help lists"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        setenv(CASES[i][0], CASES[i][1], 1);
    Daemon daemon = daemon_start("");
    daemon_stop(&daemon);
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        EXPECT_CONTAINS(daemon_log(&daemon),
                        test_format("%s is ignored; %s", CASES[i][0], CASES[i][2]));
}

TEST(what_kubernetes_injects_gets_none) {
    static const char *const VARIABLES[][2] = {
        {"RELIEFD_SERVICE_HOST", "192.0.2.1"},
        {"RELIEFD_SERVICE_PORT_HTTP", "80"},
        {"RELIEFD_PORT", "tcp://192.0.2.1:80"},
        {"RELIEFD_PORT_80_TCP", "tcp://192.0.2.1:80"},
        {"RELIEFD_PORT_80_TCP_PORT", "80"},
        {"RELIEFD_ADMIN_PORT_81_TCP_PROTO", "tcp"},
        {"RELIEFD_ADMIN_SERVICE_PORT", "81"},
        {"RELIEFD_SIMD", "scalar"},
        {"RELIEFD_THREADS", "1"},
    };
    for (size_t i = 0; i < COUNT_OF(VARIABLES); i++)
        setenv(VARIABLES[i][0], VARIABLES[i][1], 1);
    Daemon daemon = daemon_start("");
    daemon_stop(&daemon);
    EXPECT(!strstr(daemon_log(&daemon), "ignored"), "%s", daemon_log(&daemon));
}

TEST(cpu_limit_is_no_less_than_queue_timeout_unless_set) {
    static const struct {
        const char *config;
        int limit;
    } CASES[] = {{"{'queue_timeout': 5}", 30},
                 {"{'queue_timeout': 300}", 300},
                 {"{'queue_timeout': 300, 'cpu_limit': 2}", 2}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        setenv("RELIEFD_CONFIG", config_with(CASES[i].config), 1);
        Settings settings;
        Error error = {0};
        EXPECT_OK(config_load(&settings, 0, NULL, &error), error);
        ck_assert_int_eq(settings.cpu_limit, CASES[i].limit);
    }
}

TEST(health_finds_a_daemon_and_its_port_is_taken) {
    Daemon daemon = daemon_start("");
    const char *listen = test_format("--listen 127.0.0.1:%d", daemon.port);
    ck_assert_int_eq(test_command("%s health %s", reliefd_path(), listen).status, 0);
    ck_assert_int_eq(
        test_command("RELIEFD_LISTEN=0.0.0.0:%d %s health", daemon.port, reliefd_path()).status, 0);
    expect_refusal(test_format("serve %s", listen), 1, "Address already in use");
    daemon_stop(&daemon);
    expect_refusal(test_format("health %s", listen), 1, "Connection refused");
}

TEST(check_tells_recipes_from_configs) {
    CommandResult result =
        test_command("%s check conf/reliefd.json conf/worlds/*.json", reliefd_path());
    ck_assert_int_eq(result.status, 0);
    EXPECT_CONTAINS(result.output, "reliefd.json: a valid config");
    EXPECT_CONTAINS(result.output, "hills.json: a valid recipe");
    expect_refusal(test_format("check %s", config_with("{'format': 1, 'hieght': {}}")), 1,
                   "did you mean \"height\"");
    expect_refusal(test_format("check %s", config_with("{'threads': 1,}")), 1, "line 1, column 15");
    expect_refusal("check", 2, "needs a recipe or a config");
}

TEST(help_and_version_succeed) {
    ck_assert_str_eq(test_command("%s --version", reliefd_path()).output,
                     "reliefd " RELIEFD_VERSION "\n");
    static const char *const COMMANDS[] = {"", "serve", "export", "check", "health"};
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++) {
        CommandResult result = test_command("%s %s --help", reliefd_path(), COMMANDS[i]);
        ck_assert_int_eq(result.status, 0);
        EXPECT_CONTAINS(result.output, test_format("usage: reliefd %s", COMMANDS[i]));
    }
}

TEST(the_manual_lists_every_setting) {
    const char *manual = test_command("cat docs/configuration.md").output;
    char *keys = test_format(
        "%s", test_command("%s serve --help | sed -n 's/^  --\\([a-z-]*\\).*/\\1/p' | tr - _",
                           reliefd_path())
                  .output);
    int count = 0;
    for (const char *key; *(key = strsep(&keys, "\n")); count++)
        if (strcmp(key, "config") != 0)
            EXPECT_CONTAINS(manual, test_format("| `%s` |", key));
    ck_assert_int_gt(count, 20);
}
