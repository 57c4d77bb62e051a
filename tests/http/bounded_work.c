/* Work ends when nobody wants it, or when it has cost too much. */
#include "support/daemon.h"

#include <signal.h>
#include <sys/socket.h>
#include <unistd.h>

/* Hours of work. */
static const char *endless_export(void) {
    return test_format("/export/%s/height.tif?bbox=0,0,60,60&width=16000&height=16000&detail=full",
                       costly_world());
}

TEST(work_stops_when_its_last_client_leaves) {
    Daemon daemon = daemon_start(ALLOW_COSTLY "--threads 2");
    const char *const cases[][2] = {{endless_tile(), "reliefd_workers_busy"},
                                    {endless_export(), "reliefd_exports_running"}};
    for (int i = 0; i < 4; i++) {
        const char *target = cases[i % 2][0], *running = cases[i % 2][1];
        int sockets[] = {http_connect(&daemon), http_connect(&daemon)};
        for (size_t j = 0; j < COUNT_OF(sockets); j++)
            http_send(sockets[j],
                      test_format("GET %s HTTP/1.%d\r\nHost: x\r\n\r\n", target, i / 2));
        daemon_await_metric(&daemon, running, 1, 1);

        close(sockets[0]);
        daemon_await_metric(&daemon, "reliefd_connections", 2, 2);
        ck_assert_double_eq(daemon_metric(&daemon, running), 1);
        ck_assert_double_eq(daemon_metric(&daemon, "reliefd_jobs_dropped_total"), i);
        close(sockets[1]);
        daemon_await_metric(&daemon, running, 0, 0);
    }
    ck_assert_double_eq(daemon_metric(&daemon, "reliefd_tiles_rendered_total"), 0);
    ck_assert_double_eq(daemon_metric(&daemon, "reliefd_spool_bytes"), 0);
    daemon_stop(&daemon);
}

TEST(a_half_closed_client_is_not_taken_to_have_left) {
    Daemon daemon = daemon_start(ALLOW_COSTLY "--threads 1 --cpu-limit 1");
    int sockets[2];
    for (int minor = 0; minor < 2; minor++) {
        sockets[minor] = http_connect(&daemon);
        http_send(sockets[minor],
                  test_format("GET %s HTTP/1.%d\r\nHost: x\r\n\r\n", endless_tile(), minor));
        shutdown(sockets[minor], SHUT_WR);
    }
    /* They wait until the tile passes the CPU limit. */
    for (int minor = 0; minor < 2; minor++) {
        Response refusal = http_receive(sockets[minor], true);
        ck_assert_mem_eq(refusal.headers, "HTTP/1.1 ", 9);
        expect_http_error(refusal, 413, "limit of 1 CPU s; ask for a smaller size");
        close(sockets[minor]);
    }
    http_get_ok(&daemon, "/tiles/hills/terrarium/0/0/0.png");
    daemon_stop(&daemon);
}

TEST(shutdown_timeout_cancels_what_is_running) {
    Daemon daemon = daemon_start(ALLOW_COSTLY "--threads 1 --shutdown-timeout 0");
    int tile = http_connect(&daemon), export = http_connect(&daemon);
    http_send_get(tile, endless_tile());
    http_send_get(export, endless_export());
    daemon_await_metric(&daemon, "reliefd_workers_busy", 1, 1);
    daemon_await_metric(&daemon, "reliefd_exports_running", 1, 1);
    EXPECT_CONTAINS(http_get_ok(&daemon, "%s&progress=true", endless_export()).body,
                    "\"state\":\"running\"");
    daemon_stop(&daemon);
    expect_http_error(http_receive(tile, true), 503, "stopping");
    expect_http_error(http_receive(export, true), 503, "stopping");
}

TEST(a_prepared_limit_below_one_seed_gets_a_warning) {
    Daemon daemon = daemon_start("--prepared-mb 1");
    daemon_stop(&daemon);
    EXPECT_CONTAINS(daemon_log(&daemon), "warning: one seed of the world continents needs");
    ck_assert_ptr_null(strstr(daemon_log(&daemon), "world hills"));

    daemon = daemon_start("--prepared-mb 256");
    daemon_stop(&daemon);
    EXPECT(!strstr(daemon_log(&daemon), "warning"), "%s", daemon_log(&daemon));
}
