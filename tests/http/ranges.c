/* Ranges and preconditions, with the values that RFC 9110 gives, and the exports kept for them. */
#include "support/daemon.h"

#include <unistd.h>

#define TILE "/tiles/hills/height/3/1/1.f32?size=32"
#define REGION "/export/hills/height.f32?tiles=3/1/1&size=32"
/* 640,000 bytes, so that a spool of 1 MB holds one. */
#define LARGE "/export/hills/height.f32?bbox=0,0,1,1&width=400&height=400"
enum { SIZE = 32 * 32 * sizeof(float) };

static Response get_with(const Daemon *daemon, const char *target, const char *headers) {
    return http_request(daemon, "GET", target, test_format("%s\r\n", headers), NULL, 0);
}

static void expect_ranges(const Daemon *daemon, const char *target) {
    static const struct {
        const char *range;
        int status, first, last;
    } CASES[] = {
        {"bytes=0-99", 206, 0, 99},
        {"bytes=0-0", 206, 0, 0},
        {"BYTES=4095-4095", 206, 4095, 4095},
        {"bytes=4000-", 206, 4000, 4095},
        {"bytes=0-", 206, 0, 4095},
        {"bytes=-10", 206, 4086, 4095},
        {"bytes=-5000", 206, 0, 4095},
        {"bytes=100-99999999999999999999999", 206, 100, 4095},
        {"bytes=4096-", 416, 0, 0},
        {"bytes=18446744073709551616-", 416, 0, 0},
        {"bytes=-0", 416, 0, 0},
        {"bytes=9-5", 200, 0, 4095},
        {"bytes=0-1,5-6", 200, 0, 4095},
        {"bytes=-", 200, 0, 4095},
        {"bytes=", 200, 0, 4095},
        {"bytes=5", 200, 0, 4095},
        {"lines=0-1", 200, 0, 4095},
    };
    Response whole = http_get_ok(daemon, "%s", target);
    ck_assert_uint_eq(whole.size, SIZE);
    ck_assert_str_eq(response_header(whole, "Accept-Ranges"), "bytes");
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        int first = CASES[i].first, last = CASES[i].last, status = CASES[i].status;
        Response part = get_with(daemon, target, test_format("Range: %s", CASES[i].range));
        EXPECT(part.status == status, "%s gave %d", CASES[i].range, part.status);
        const char *content_range = response_header(part, "Content-Range");
        if (status == 416) {
            expect_http_error(part, 416, "4096 bytes");
            ck_assert_str_eq(content_range, "bytes */4096");
            continue;
        }
        ck_assert_str_eq(content_range,
                         status == 200 ? "" : test_format("bytes %d-%d/4096", first, last));
        ck_assert_int_eq(part.size, last - first + 1);
        ck_assert_mem_eq(part.body, whole.body + first, part.size);
        ck_assert_str_eq(response_header(part, "ETag"), response_header(whole, "ETag"));
    }
    Response head = http_request(daemon, "HEAD", target, "Range: bytes=0-9\r\n", NULL, 0);
    ck_assert_int_eq(head.status, 200);
    ck_assert_str_eq(response_header(head, "Content-Length"), "4096");
}

static void expect_preconditions(const Daemon *daemon, const char *target) {
    const char *tag = response_header(http_get_ok(daemon, "%s", target), "ETag");
    ck_assert_int_eq(tag[0], '"');
    const struct {
        const char *header, *tag;
        int status;
    } CASES[] = {
        {"If-Range: ", tag, 206},
        {"If-Range: W/", tag, 200},
        {"If-Range: ", "\"other\"", 200},
        {"If-Range: ", "Sat, 29 Oct 1994 19:43:31 GMT", 200},
        {"If-Match: \"other\", ", tag, 206},
        {"If-Match: ", "*", 206},
        {"If-Match: W/", tag, 412},
        {"If-Match: ", "\"other\"", 412},
        {"If-None-Match: W/", tag, 304},
        {"If-None-Match: \"other\"\r\nIf-None-Match: ", tag, 304},
        {"If-None-Match: ", "*", 304},
        {"If-None-Match: ", "\"other\"", 206},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const char *headers =
            test_format("Range: bytes=1-2\r\n%s%s", CASES[i].header, CASES[i].tag);
        int status = get_with(daemon, target, headers).status;
        EXPECT(status == CASES[i].status, "%s gave %d", headers, status);
    }
}

TEST(tiles_and_exports_follow_the_standard) {
    Daemon daemon = daemon_start("");
    ck_assert_int_eq(get_with(&daemon, TILE, "Range: bytes=1-2").status, 206);
    ck_assert_int_eq(get_with(&daemon, REGION, "Range: bytes=1-2").status, 206);
    expect_ranges(&daemon, TILE);
    expect_ranges(&daemon, REGION);
    expect_preconditions(&daemon, TILE);
    expect_preconditions(&daemon, REGION);
    expect_preconditions(&daemon, "/worlds");
    ck_assert_str_eq(get_with(&daemon, "/worlds", "Range: bytes=1-2").body,
                     test_format("%.2s", http_get_ok(&daemon, "/worlds").body + 1));
    expect_http_error(get_with(&daemon, "/nowhere", "Range: bytes=1-2\r\nIf-None-Match: *"), 404,
                      "nothing");
    ck_assert_double_eq(daemon_metric(&daemon, "reliefd_exports_made_total"), 1);
    daemon_stop(&daemon);
}

TEST(a_post_that_fails_its_condition_gets_412) {
    static const char BODY[] = "lon,lat\n1,2\n";
    Daemon daemon = daemon_start("");
    expect_http_error(
        http_request(&daemon, "POST", "/height/hills", "If-None-Match: *\r\n", BODY, strlen(BODY)),
        412, "If-None-Match");
    ck_assert_int_eq(
        http_request(&daemon, "POST", "/height/hills", "Range: bytes=0-1\r\n", BODY, strlen(BODY))
            .status,
        200);
    daemon_stop(&daemon);
}

TEST(a_kept_export_has_the_headers_of_a_new_one) {
    static const char *const NAMES[] = {"ETag", "Content-Type", "Content-Disposition",
                                        "X-Height-Range", "X-Extent"};
    Daemon daemon = daemon_start("");
    const char *target = "/export/hills/height.png?tiles=3/1/1&size=32&range=fit";
    ck_assert_str_eq(http_get_ok(&daemon, "%s&progress=true", target).body,
                     "{\"state\":\"absent\"}\n");
    Response made = http_get_ok(&daemon, "%s", target),
             kept = http_get_ok(&daemon, "%s&key=1", target);
    ck_assert_str_eq(http_get_ok(&daemon, "%s&progress=true", target).body,
                     "{\"state\":\"ready\"}\n");
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        ck_assert_str_ne(response_header(made, NAMES[i]), "");
        ck_assert_str_eq(response_header(made, NAMES[i]), response_header(kept, NAMES[i]));
    }
    ck_assert_double_eq(daemon_metric(&daemon, "reliefd_exports_made_total"), 1);
    ck_assert_str_ne(response_header(http_get_ok(&daemon, "%s&seed=2", target), "ETag"),
                     response_header(made, "ETag"));
    daemon_stop(&daemon);
}

TEST(kept_exports_make_room_and_expire) {
    Daemon daemon = daemon_start("--spool-mb 1");
    for (int i = 0; i < 3; i++) {
        /* The last one's connection has closed once this is the only one. */
        daemon_await_metric(&daemon, "reliefd_connections", 1, 1);
        http_get_ok(&daemon, LARGE "&seed=%d", i % 2);
        ck_assert_double_eq(daemon_metric(&daemon, "reliefd_spool_bytes"), 640000);
    }
    ck_assert_double_eq(daemon_metric(&daemon, "reliefd_exports_made_total"), 3);
    daemon_stop(&daemon);

    daemon = daemon_start("--spool-keep 0");
    http_get_ok(&daemon, LARGE);
    daemon_await_metric(&daemon, "reliefd_spool_bytes", 0, 0);
    daemon_stop(&daemon);
}

TEST(an_export_of_known_size_is_refused_before_it_starts) {
    Daemon daemon = daemon_start("--spool-dir /nonexistent");
    expect_http_error(http_get(&daemon, "/export/hills/height.tar?format=f32&tiles=9/0-199/0-199"),
                      413, "spool_mb");
    daemon_stop(&daemon);
}

TEST(curl_finishes_a_cut_download_from_another_replica) {
    static const char *const TARGETS[] = {
        "height.tif?tiles=5/1-2/1-2", "terrarium.tar?bbox=0,0,9,9&zoom=0-3",
        "terrarium.pmtiles?bbox=0,0,9,9&zoom=0-3", "terrarium.mbtiles?bbox=0,0,9,9&zoom=0-3"};
    Daemon first = daemon_start("--threads 1"), second = daemon_start("--threads 3");
    for (size_t i = 0; i < COUNT_OF(TARGETS); i++) {
        Response whole = http_get_ok(&first, "/export/hills/%s", TARGETS[i]);
        const char *wanted = test_write_file("whole", whole.body, whole.size);
        const char *cut = test_write_file("cut", whole.body, whole.size / 3);
        CommandResult result =
            test_command("curl -fsS -C - -H 'If-Range: %s' -o %s '%s/export/hills/%s' && cmp %s %s",
                         response_header(whole, "ETag"), cut, second.url, TARGETS[i], cut, wanted);
        EXPECT(result.status == 0, "%s: %s", TARGETS[i], result.output);
    }
    daemon_stop(&first);
    daemon_stop(&second);
}

TEST(gdal_reads_in_place) {
    static const char *const TARGETS[] = {"/tiles/hills/height/5/1/1.tif",
                                          "/export/hills/height.tif?tiles=5/1-3/1-3"};
    Daemon daemon = daemon_start("");
    for (size_t i = 0; i < COUNT_OF(TARGETS); i++) {
        const char *remote = test_format("/vsicurl/%s%s", daemon.url, TARGETS[i]);
        CommandResult result = test_command("gdallocationinfo -valonly '%s' 200 100", remote);
        EXPECT(result.status == 0, "%s", result.output);
        const float *heights =
            (const void *)http_get_ok(&daemon, "/tiles/hills/height/5/1/1.f32").body;
        ck_assert_float_eq(strtof(result.output, NULL), heights[100 * 256 + 200]);
    }
    ck_assert_double_gt(daemon_metric(&daemon, "reliefd_requests_total{code=\"206\"}"), 1);
    ck_assert_double_eq(daemon_metric(&daemon, "reliefd_exports_made_total"), 1);
    daemon_stop(&daemon);
}
