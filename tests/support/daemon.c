#include "support/daemon.h"

#include "base/buffer.h"
#include "support/worlds.h"

#include <arpa/inet.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { POLL_MS = 2, MOST_POLLS = 30000 };

const char *reliefd_path(void) {
    const char *path = getenv("TEST_RELIEFD");
    EXPECT(path, "TEST_RELIEFD is not set; run the tests with make check");
    return path;
}

const char *daemon_log(const Daemon *daemon) {
    Error error;
    Buffer text = {0};
    EXPECT_OK(buffer_read_file(&text, daemon->log_path, 64 * MEGABYTE, &error), error);
    const char *log = test_format("%s", (char *)text.data);
    buffer_free(&text);
    return log;
}

Daemon daemon_start(const char *flags) {
    static int started;
    Daemon daemon = {.log_path = test_write_text(test_format("daemon-%d.log", started++), "")};
    const char *command = test_format("exec %s serve --listen 127.0.0.1:0 %s >>%s 2>&1",
                                      reliefd_path(), flags, daemon.log_path);
    daemon.pid = fork();
    EXPECT(daemon.pid >= 0, "cannot fork");
    if (daemon.pid == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        execl("/bin/sh", "sh", "-c", command, NULL);
        _exit(127);
    }
    static const char OPENING[] = "open http://127.0.0.1:";
    const char *found;
    for (int polls = 0; !(found = strstr(daemon_log(&daemon), OPENING)); polls++) {
        EXPECT(polls < MOST_POLLS && waitpid(daemon.pid, NULL, WNOHANG) == 0,
               "the daemon did not start: %.900s", daemon_log(&daemon));
        poll(NULL, 0, POLL_MS);
    }
    daemon.port = (int)strtol(found + strlen(OPENING), NULL, 10);
    daemon.url = test_format("http://127.0.0.1:%d", daemon.port);
    return daemon;
}

Daemon daemon_admin(const Daemon *daemon) {
    static const char OPENING[] = "metrics are at http://127.0.0.1:";
    const char *log = daemon_log(daemon);
    EXPECT_CONTAINS(log, OPENING);
    Daemon admin = *daemon;
    admin.port = (int)strtol(strstr(log, OPENING) + strlen(OPENING), NULL, 10);
    admin.url = test_format("http://127.0.0.1:%d", admin.port);
    return admin;
}

void daemon_stop(const Daemon *daemon) {
    int status = -1;
    kill(daemon->pid, SIGTERM);
    waitpid(daemon->pid, &status, 0);
    EXPECT(status == 0, "the daemon ended with wait status %#x: %.3000s", status,
           daemon_log(daemon));
}

double daemon_metric(const Daemon *daemon, const char *name) {
    const char *line = strstr(http_get_ok(daemon, "/metrics").body, test_format("\n%s ", name));
    EXPECT(line, "there is no metric %s", name);
    return strtod(line + strlen(name) + 2, NULL);
}

void daemon_await_metric(const Daemon *daemon, const char *name, double low, double high) {
    double value;
    for (int polls = 0; (value = daemon_metric(daemon, name)) < low || value > high; polls++) {
        EXPECT(polls < MOST_POLLS / 5, "%s is %g, and never came to %g..%g", name, value, low,
               high);
        poll(NULL, 0, 5 * POLL_MS);
    }
}

int http_connect(const Daemon *daemon) {
    struct sockaddr_in address = {.sin_family = AF_INET,
                                  .sin_port = htons(daemon->port),
                                  .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    int descriptor = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    EXPECT(descriptor >= 0 && connect(descriptor, (struct sockaddr *)&address, sizeof address) == 0,
           "cannot connect: %.3000s", daemon_log(daemon));
    return descriptor;
}

static bool send_bytes(int socket, const char *bytes, size_t size) {
    for (ssize_t sent; size > 0 && (sent = send(socket, bytes, size, MSG_NOSIGNAL)) > 0;
         bytes += sent)
        size -= (size_t)sent;
    return size == 0;
}

bool http_send(int socket, const char *text) {
    return send_bytes(socket, text, strlen(text));
}

void http_send_get(int socket, const char *target) {
    http_send(socket, test_format("GET %s HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n", target));
}

/* Takes nothing beyond the blank line from the socket. NULL if it closes first. */
static char *receive_head(int socket) {
    char head[8192];
    for (size_t size = 0;;) {
        ssize_t seen = recv(socket, head + size, sizeof head - 1 - size, MSG_PEEK);
        if (seen <= 0)
            return NULL;
        const char *blank = memmem(head, size + (size_t)seen, "\r\n\r\n", 4);
        size_t end = blank ? (size_t)(blank - head) + 4 : size + (size_t)seen;
        recv(socket, head + size, end - size, MSG_WAITALL);
        size = end;
        if (blank)
            return test_format("%.*s", (int)size, head);
    }
}

Response http_receive(int socket, bool has_body) {
    Response response = {.body = ""};
    do {
        if (!(response.headers = receive_head(socket)))
            return (Response){.headers = "", .body = ""};
        response.status = (int)strtol(response.headers + strlen("HTTP/1.1 "), NULL, 10);
    } while (response.status < 200);

    if (has_body && response.status != 304) {
        response.size = strtoul(response_header(response, "Content-Length"), NULL, 10);
        char *body = test_memory(response.size + 1, 1);
        for (size_t got = 0; got < response.size;) {
            ssize_t count = recv(socket, body + got, response.size - got, 0);
            EXPECT(count > 0, "the body ended after %zu of %zu bytes", got, response.size);
            got += (size_t)count;
        }
        response.body = body;
    }
    return response;
}

size_t http_await_end(int socket) {
    char block[4096];
    size_t total = 0;
    for (ssize_t count; (count = recv(socket, block, sizeof block, 0)) != 0; total += (size_t)count)
        EXPECT(count > 0, "the connection was reset");
    return total;
}

Response http_request(const Daemon *daemon, const char *method, const char *target,
                      const char *headers, const void *body, size_t size) {
    int socket = http_connect(daemon);
    const char *host = strstr(headers, "Host: ") == headers
                           ? ""
                           : test_format("Host: 127.0.0.1:%d\r\n", daemon->port);
    const char *length = body ? test_format("Content-Length: %zu\r\n", size) : "";
    http_send(socket,
              test_format("%s %s HTTP/1.1\r\n%s%s%s\r\n", method, target, host, headers, length));
    send_bytes(socket, body, size);
    Response response = http_receive(socket, strcmp(method, "HEAD") != 0);
    close(socket);
    return response;
}

Response http_get(const Daemon *daemon, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *target = test_format_list(format, arguments);
    va_end(arguments);
    return http_request(daemon, "GET", target, "", NULL, 0);
}

Response http_get_ok(const Daemon *daemon, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *target = test_format_list(format, arguments);
    va_end(arguments);
    Response response = http_get(daemon, "%s", target);
    EXPECT(response.status == 200, "%.300s gave %d: %.900s%.2000s", target, response.status,
           response.body, response.status ? "" : daemon_log(daemon));
    return response;
}

static json_t *parse_body(Response response) {
    json_error_t failure;
    json_t *value = json_loadb(response.body, response.size, 0, &failure);
    EXPECT(value, "%s in %.900s", failure.text, response.body);
    return *(json_t **)test_memory(1, sizeof(void *)) = value;
}

json_t *response_json(Response response) {
    EXPECT(response.status == 200, "got %d: %.900s", response.status, response.body);
    return parse_body(response);
}

void expect_http_error(Response response, int status, const char *part) {
    EXPECT(response.status == status, "wanted %d (%s), and got %d: %.900s", status, part,
           response.status, response.body);
    const char *message = json_string_value(json_object_get(parse_body(response), "error"));
    EXPECT(message, "no error in %.900s", response.body);
    EXPECT_CONTAINS(message, part);
    ck_assert_str_eq(response_header(response, "Cache-Control"), "no-store");
    ck_assert_str_eq(response_header(response, "Access-Control-Allow-Origin"), "*");
}

const char *response_header(Response response, const char *name) {
    const char *line = strcasestr(response.headers, test_format("\r\n%s: ", name));
    if (!line)
        return "";
    line += strlen(name) + 4;
    return test_format("%.*s", (int)strcspn(line, "\r"), line);
}

const char *inline_recipe(const char *recipe) {
    const char *path = test_write_text("inline.txt", test_json(recipe));
    return test_format("~%s", test_command("basenc --base64url -w0 %s | tr -d =", path).output);
}

const char *inline_world(const char *height_node) {
    return inline_recipe(test_format("{'format': 1, 'height': %s}", height_node));
}

const char *costly_world(void) {
    static const char *world;
    if (!world) {
        const char *noise =
            "{'type': 'perlin', 'tiling': 100, 'octaves': 32, 'lacunarity': 1, 'persistence': 1}";
        const char *inputs = noise;
        for (int i = 1; i < 64; i++)
            inputs = test_format("%s, %s", inputs, noise);
        world = inline_world(test_format("{'type': 'warp', "
                                         "'x': {'type': 'perlin', 'octaves': 1}, 'y': 0, 'input': "
                                         "{'type': 'add', 'inputs': [%s]}}",
                                         inputs));
    }
    return world;
}

const char *endless_tile(void) {
    return test_format("/tiles/%s/mesh/0/0/0.glb?detail=full&size=1024", costly_world());
}
