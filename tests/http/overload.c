/* More requests or connections than the daemon has room for, and stopping under load. */
#include "support/daemon.h"

#include <poll.h>
#include <signal.h>
#include <sys/socket.h>
#include <unistd.h>

/* Far more work than a test waits for: a queue of these empties only by being dropped. */
enum { BACKLOG = 400 };
#define CHEAP_TILE "/tiles/hills/height/0/0/0.f32?size=32"

static const char *costly_tile(int seed) {
    static const char *world;
    if (!world) {
        const char *noise =
            "{'type': 'perlin', 'tiling': 100, 'octaves': 32, 'lacunarity': 1, 'persistence': 1}";
        world = inline_world(
            test_format("{'type': 'add', 'inputs': [%s, %s, %s, %s]}", noise, noise, noise, noise));
    }
    return test_format("/tiles/%s/height/0/0/0.r16?detail=full&size=512&seed=%d", world, seed);
}

static int *send_costly(const Daemon *daemon, int count) {
    int *sockets = test_memory((size_t)count, sizeof *sockets);
    for (int i = 0; i < count; i++) {
        sockets[i] = http_connect(daemon);
        http_send_get(sockets[i], costly_tile(i));
    }
    return sockets;
}

static void close_all(const int *sockets, int count) {
    for (int i = 0; i < count; i++)
        close(sockets[i]);
}

static bool is_closed(int socket) {
    return recv(socket, (char[1]){0}, 1, 0) <= 0;
}

TEST(a_backlog_starves_nobody_and_is_dropped_when_its_client_leaves) {
    Daemon daemon = daemon_start("--threads 1 --queue-timeout 1000");
    http_get_ok(&daemon, CHEAP_TILE);
    int *sockets = send_costly(&daemon, BACKLOG);
    daemon_await_metric(&daemon, "reliefd_cache_misses_total", BACKLOG + 1, BACKLOG + 1);

    http_get_ok(&daemon, "/healthz");
    http_get_ok(&daemon, CHEAP_TILE);
    http_get_ok(&daemon, CHEAP_TILE "&seed=2");
    ck_assert_double_gt(daemon_metric(&daemon, "reliefd_queue_depth"), BACKLOG / 2.0);

    close_all(sockets, BACKLOG);
    daemon_await_metric(&daemon, "reliefd_queue_depth", 0, 0);
    ck_assert_double_gt(daemon_metric(&daemon, "reliefd_jobs_dropped_total"), BACKLOG / 2.0);
    ck_assert_double_lt(daemon_metric(&daemon, "reliefd_tiles_rendered_total"), BACKLOG / 2.0);
    daemon_stop(&daemon);
}

TEST(a_client_that_only_stopped_sending_gets_its_reply) {
    Daemon daemon = daemon_start("--threads 1 --queue-timeout 1000");
    int *sockets = send_costly(&daemon, BACKLOG);
    daemon_await_metric(&daemon, "reliefd_cache_misses_total", BACKLOG, BACKLOG);
    int patient = http_connect(&daemon);
    http_send_get(patient, costly_tile(BACKLOG));
    shutdown(patient, SHUT_WR);
    poll(&(struct pollfd){patient, POLLIN, 0}, 1, -1); /* the interim reply */
    close_all(sockets, BACKLOG);
    ck_assert_int_eq(http_receive(patient, true).status, 200);
    daemon_stop(&daemon);
}

static void expect_some_refused(const char *flags, int count, const char *cause,
                                const char *metric) {
    Daemon daemon = daemon_start(flags);
    int *sockets = send_costly(&daemon, count), refused = 0;
    for (int i = 0; i < count; i++) {
        Response response = http_receive(sockets[i], true);
        if (response.status == 200)
            continue;
        expect_http_error(response, 503, cause);
        ck_assert_str_eq(response_header(response, "Retry-After"), "1");
        refused++;
    }
    ck_assert(refused > 0 && refused < count);
    ck_assert_double_eq(daemon_metric(&daemon, metric), refused);
    close_all(sockets, count);
    http_get_ok(&daemon, CHEAP_TILE);
    daemon_stop(&daemon);
}

TEST(a_full_queue_gives_503) {
    expect_some_refused("--threads 1 --queue-limit 2", 50, "queue is full",
                        "reliefd_jobs_refused_total");
}

TEST(a_missed_deadline_gives_503) {
    expect_some_refused("--threads 1 --queue-timeout 1", BACKLOG, "waited too long",
                        "reliefd_jobs_expired_total");
}

TEST(idle_and_dribbling_clients_are_closed) {
    Daemon daemon = daemon_start("--idle-timeout 1 --request-timeout 1");
    int idle = http_connect(&daemon), dribbling[] = {http_connect(&daemon), http_connect(&daemon)};
    http_send(dribbling[0], "GET /");
    http_send(dribbling[1], "GET / HTTP/1.1\r\nX: ");
    for (int sent = 0; daemon_metric(&daemon, "reliefd_connections_timed_out_total") < 2 ||
                       daemon_metric(&daemon, "reliefd_connections") > 1;
         sent++) {
        ck_assert_int_lt(sent, 600);
        http_send(dribbling[0], "a");
        http_send(dribbling[1], "a");
        poll(NULL, 0, 50);
    }
    ck_assert(is_closed(idle));
    for (size_t i = 0; i < COUNT_OF(dribbling); i++)
        ck_assert_int_eq(http_receive(dribbling[i], false).status, 408);
    daemon_stop(&daemon);
}

TEST(the_admin_address_answers_while_the_other_is_full) {
    enum { ROOM = 8 };
    Daemon daemon = daemon_start(ALLOW_COSTLY "--threads 1 --max-connections 8 --queue-limit 7 "
                                              "--queue-timeout 1000 --admin-listen 127.0.0.1:0");
    Daemon admin = daemon_admin(&daemon);
    int *sockets = test_memory(2 * ROOM, sizeof *sockets);
    for (int i = 0; i < 2 * ROOM; i++) {
        http_send_get(sockets[i] = http_connect(&daemon),
                      test_format("%s&seed=%d", endless_tile(), i));
        daemon_await_metric(&admin, "reliefd_workers_busy", 1, 1);
    }
    daemon_await_metric(&admin, "reliefd_queue_depth", ROOM - 1, ROOM - 1);
    ck_assert_double_eq(daemon_metric(&admin, "reliefd_connections"), ROOM);
    http_get_ok(&admin, "/healthz");
    http_get_ok(&admin, "/readyz");
    expect_http_error(http_get(&admin, CHEAP_TILE), 404, "admin_listen");
    CommandResult health =
        test_command("%s health --listen 127.0.0.1:%d --admin-listen 127.0.0.1:%d", reliefd_path(),
                     daemon.port, admin.port);
    EXPECT(health.status == 0, "%s", health.output);

    kill(daemon.pid, SIGTERM);
    while (http_get(&admin, "/readyz").status == 200)
        poll(NULL, 0, 1);
    expect_http_error(http_get(&admin, "/readyz"), 503, "stopping");
    http_get_ok(&admin, "/healthz");
    close_all(sockets, 2 * ROOM);
    daemon_stop(&daemon);
}

TEST(idle_clients_give_way_at_the_connection_limit) {
    Daemon daemon = daemon_start("--max-connections 8 --idle-timeout 1000");
    for (int i = 0; i < 8; i++)
        http_connect(&daemon);
    http_get_ok(&daemon, CHEAP_TILE);
    ck_assert_double_ge(daemon_metric(&daemon, "reliefd_connections_evicted_total"), 1);
    ck_assert_double_le(daemon_metric(&daemon, "reliefd_connections"), 8);
    daemon_stop(&daemon);
}

TEST(sigterm_answers_what_was_accepted) {
    enum { COUNT = 6 };
    Daemon daemon = daemon_start("--threads 1 --shutdown-timeout 170 --queue-timeout 170");
    int idle = http_connect(&daemon), *sockets = send_costly(&daemon, COUNT);
    kill(daemon.pid, SIGTERM);
    for (int i = 0; i < COUNT; i++)
        ck_assert_int_eq(http_receive(sockets[i], true).status, 200);
    ck_assert(is_closed(idle));
    daemon_stop(&daemon);
}

TEST(a_stopping_daemon_is_not_ready_and_gives_up_in_the_end) {
    Daemon daemon = daemon_start("--threads 1 --shutdown-delay 2 --shutdown-timeout 0");
    http_get_ok(&daemon, "/readyz");
    int stalled = http_connect(&daemon);
    http_send(stalled, "GET / HTTP/1.1\r\n");
    kill(daemon.pid, SIGTERM);
    Response ready;
    while ((ready = http_get(&daemon, "/readyz")).status == 200)
        poll(NULL, 0, 1);
    expect_http_error(ready, 503, "stopping");
    ck_assert_str_eq(response_header(http_get_ok(&daemon, CHEAP_TILE), "Connection"), "close");
    daemon_stop(&daemon);
}
