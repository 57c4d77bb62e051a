/* A cached tile against nginx serving the same bytes from a file. Each server has one thread on one
 * core, wrk has another core, and they take turns. */
#include "bench/support/processes.h"
#include "bench/support/report.h"
#include "bench/support/tiles.h"

#include <arpa/inet.h>
#include <poll.h>
#include <sched.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { ROUNDS = 15, ROUND_SECONDS = 2 };
#define TILE "/tiles/peaks/terrarium/8/130/90.png"

/* Debian's settings for static files, but with no log and no limit on a connection's requests. */
static const char NGINX_CONFIG[] =
    "daemon off; master_process off; pid nginx.pid;\n"
    "events { worker_connections 4096; }\n"
    "http {\n"
    "  sendfile on; tcp_nopush on; access_log off; keepalive_requests 100000000;\n"
    "  client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .;\n"
    "  uwsgi_temp_path .; scgi_temp_path .;\n"
    "  server { listen 127.0.0.1:%d backlog=4096; root .; default_type image/png; }\n"
    "}\n";

/* Moves this process, and so the ones it starts, to one of the cores that it was first allowed. */
static void move_to_core(int index) {
    static cpu_set_t allowed;
    if (CPU_COUNT(&allowed) == 0)
        sched_getaffinity(0, sizeof allowed, &allowed);
    cpu_set_t one = {0};
    int core = 0;
    for (int skip = index % CPU_COUNT(&allowed); !CPU_ISSET(core, &allowed) || skip-- > 0;)
        core++;
    CPU_SET(core, &one);
    EXPECT(sched_setaffinity(0, sizeof one, &one) == 0, "cannot move to core %d", core);
}

static int free_port(void) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    int probe = socket(AF_INET, SOCK_STREAM, 0);
    EXPECT(bind(probe, (struct sockaddr *)&address, size) == 0 &&
               getsockname(probe, (struct sockaddr *)&address, &size) == 0,
           "there is no free port");
    close(probe);
    return ntohs(address.sin_port);
}

static Daemon nginx_start(Response tile) {
    Daemon nginx = {.port = free_port(), .log_path = test_write_text("nginx.log", "")};
    nginx.url = test_format("http://127.0.0.1:%d", nginx.port);
    test_write_file("tile.png", tile.body, tile.size);
    const char *config = test_write_text("nginx.conf", test_format(NGINX_CONFIG, nginx.port));
    nginx.pid = process_start(
        test_format("nginx -p %s -c %s -e %s", test_folder(), config, nginx.log_path));
    /* It writes this file once it is listening. */
    for (int polls = 0; access(test_format("%s/nginx.pid", test_folder()), F_OK) != 0; polls++) {
        EXPECT(polls < 1000 && waitpid(nginx.pid, NULL, WNOHANG) == 0, "nginx did not start: %s",
               daemon_log(&nginx));
        poll(NULL, 0, 10);
    }
    ck_assert_uint_eq(http_get_ok(&nginx, "/tile.png").size, tile.size);
    return nginx;
}

typedef struct {
    double rates[ROUNDS], microseconds[ROUNDS]; /* of the server's CPU for a request */
} Load;

static void apply_load(const Daemon *server, const char *path, int connections, int round,
                       Load *load) {
    double before = process_cpu_seconds(server->pid);
    CommandResult wrk =
        test_command("wrk -t1 -c%d -d%ds %s%s", connections, ROUND_SECONDS, server->url, path);
    double used = process_cpu_seconds(server->pid) - before;
    const char *count = strstr(wrk.output, " requests in ");
    const char *rate = strstr(wrk.output, "Requests/sec:");
    EXPECT(wrk.status == 0 && count && rate && !strstr(wrk.output, "Non-2xx") &&
               !strstr(wrk.output, "Socket errors"),
           "%s", wrk.output);
    while (count[-1] != ' ')
        count--;
    load->rates[round] = strtod(rate + strlen("Requests/sec:"), NULL);
    load->microseconds[round] = used * 1e6 / strtod(count, NULL);
}

static void compare(const Daemon *reliefd, const Daemon *nginx, int connections, size_t bytes) {
    Load ours, theirs;
    double rates[ROUNDS], costs[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        apply_load(reliefd, TILE, connections, round, &ours);
        apply_load(nginx, "/tile.png", connections, round, &theirs);
        rates[round] = ours.rates[round] / theirs.rates[round];
        costs[round] = ours.microseconds[round] / theirs.microseconds[round];
    }
    report_rounds(test_format("rate against nginx, %d connections", connections), rates, ROUNDS,
                  AT_LEAST, 0.95,
                  test_format("%.0f and %.0f requests a second, of %zu KB",
                              median(ours.rates, ROUNDS), median(theirs.rates, ROUNDS),
                              bytes / 1000));
    report_rounds(test_format("CPU a request against nginx, %d connections", connections), costs,
                  ROUNDS, AT_MOST, 1.2,
                  test_format("%.1f and %.1f microseconds", median(ours.microseconds, ROUNDS),
                              median(theirs.microseconds, ROUNDS)));
}

TEST(cached_tile) {
    struct rlimit files;
    getrlimit(RLIMIT_NOFILE, &files);
    files.rlim_cur = files.rlim_max;
    setrlimit(RLIMIT_NOFILE, &files);

    move_to_core(0);
    Daemon reliefd = daemon_start("--threads 1 --network-threads 1");
    Response tile = http_get_ok(&reliefd, TILE);
    Daemon nginx = nginx_start(tile);
    move_to_core(1);
    compare(&reliefd, &nginx, 64, tile.size);
    compare(&reliefd, &nginx, 1000, tile.size);
    daemon_stop(&nginx);
    daemon_stop(&reliefd);
}
