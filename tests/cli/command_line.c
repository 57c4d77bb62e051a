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
