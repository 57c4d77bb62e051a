/* Forwarded headers, and the access log that reports them. */
#include "http/address.h"
#include "support/daemon.h"

#define FORWARDED_HEADERS                                                                          \
    "X-Forwarded-Proto: https\r\nX-Forwarded-Host: maps.test\r\nX-Forwarded-Prefix: /dem/\r\n"

static void expect_base(const Daemon *daemon, const char *headers, const char *base) {
    json_t *world = response_json(http_request(daemon, "GET", "/worlds/hills", headers, NULL, 0));
    ck_assert_str_eq(json_string_value(json_object_get(world, "url")),
                     test_format("%s/worlds/hills", base));
}

TEST(forwarded_headers_count_only_from_a_trusted_peer) {
    Daemon daemon = daemon_start("--trusted-proxies 127.0.0.2");
    expect_base(&daemon, FORWARDED_HEADERS, daemon.url);
    expect_base(&daemon, "Host: [::1]:81\r\n", "http://[::1]:81");
    ck_assert_ptr_null(
        strchr(http_request(&daemon, "GET", "/worlds", "Host: a<b>\r\n", NULL, 0).body, '<'));
    daemon_stop(&daemon);

    daemon = daemon_start("--trusted-proxies ::1,127.0.0.0/8");
    expect_base(&daemon, FORWARDED_HEADERS, "https://maps.test/dem");
    expect_base(&daemon, "Forwarded: for=127.0.0.9;proto=https;host=\"a.test:8443\"\r\n",
                "https://a.test:8443");
    expect_base(&daemon, "X-Forwarded-Prefix: /<b>\r\n", daemon.url);
    daemon_stop(&daemon);

    daemon = daemon_start("--trusted-proxies 127.0.0.1 --public-url https://public.test/a/");
    expect_base(&daemon, FORWARDED_HEADERS, "https://public.test/a");
    daemon_stop(&daemon);
}

TEST(a_block_holds_the_addresses_with_its_prefix) {
    Networks networks;
    Error error;
    EXPECT_OK(networks_parse("127.0.16.0/20, 2001:db8::/33", &networks, &error), error);
    static const char *const ADDRESSES[] = {"127.0.15.255",    "127.0.16.0",
                                            "127.0.32.0",      "::ffff:127.0.31.255",
                                            "2001:db8:8000::", "2001:db8:7fff::1"};
    for (size_t i = 0; i < COUNT_OF(ADDRESSES); i++) {
        Address address;
        ck_assert(address_parse(ADDRESSES[i], strlen(ADDRESSES[i]), &address));
        EXPECT(networks_contain(&networks, &address) == i % 2, "%s", ADDRESSES[i]);
    }
    ck_assert(!networks_parse("127.0.0.1/33", &networks, &error));
}

TEST(forwarded_lines_are_one_list) {
    static const char *const LISTS[] = {
        "X-Forwarded-For: 192.0.2.66\r\nX-Forwarded-For: 192.0.2.7\r\n",
        "X-Forwarded-For: 192.0.2.66, 192.0.2.7\r\nX: y\r\nx-forwarded-for: 127.0.0.7\r\n",
        "X-Forwarded-For: forged\r\nX-Forwarded-For:\r\nX-Forwarded-For: 192.0.2.7:4711\r\n",
        "X-Forwarded-For: 192.0.2.66,\t[::ffff:192.0.2.7]:4711\r\n",
    };
    for (size_t i = 0; i < COUNT_OF(LISTS); i++) {
        Daemon daemon = daemon_start("--access-log text --trusted-proxies 127.0.0.0/8");
        http_request(&daemon, "GET", "/healthz", LISTS[i], NULL, 0);
        daemon_stop(&daemon);
        EXPECT_CONTAINS(daemon_log(&daemon), "Z 192.0.2.7 \"GET");
    }
}

static const char *logged_line(const char *form) {
    Daemon daemon =
        daemon_start(test_format("--access-log %s --trusted-proxies 127.0.0.1,127.0.0.7", form));
    http_request(&daemon, "GET", "/healthz?key=secret&a=\"\\\xff",
                 "User-Agent: a\"b\x1b\r\nX-Forwarded-For: 127.0.0.5, 127.0.0.6, 127.0.0.7\r\n",
                 NULL, 0);
    daemon_stop(&daemon);
    return strchr(strstr(daemon_log(&daemon), " is serving "), '\n') + 1;
}

TEST(the_access_log_names_the_client_and_keeps_text_as_text) {
    EXPECT_CONTAINS(logged_line("text"),
                    "Z 127.0.0.6 \"GET /healthz?key=-&a=%22%5C%FF\" 200 16 0.");
    json_t *line = json_loads(logged_line("json"), 0, NULL);
    const char *client, *url, *agent;
    int status;
    ck_assert_int_eq(json_unpack(line, "{ss ss si ss}", "client", &client, "url", &url, "status",
                                 &status, "agent", &agent),
                     0);
    ck_assert_str_eq(client, "127.0.0.6");
    ck_assert_str_eq(url, "/healthz?key=-&a=%22%5C%FF");
    ck_assert_str_eq(agent, "a%22b%1B");
    ck_assert_int_eq(status, 200);
    json_decref(line);
}
