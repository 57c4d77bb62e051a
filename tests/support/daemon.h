/* The real binary, started on a free loopback port, and a plain HTTP client for it. Everything
 * returned lasts until the test ends. */
#pragma once

#include "support/test.h"

#include <jansson.h>
#include <sys/types.h>

typedef struct {
    pid_t pid;
    int port;
    const char *url; /* with no trailing slash */
    const char *log_path;
} Daemon;

/* The path of the binary under test. */
const char *reliefd_path(void);

/* `flags` go through the shell, after `reliefd serve`. */
Daemon daemon_start(const char *flags);

/* The same daemon, for requests to its admin_listen. */
Daemon daemon_admin(const Daemon *daemon);

/* Sends SIGTERM and expects exit status 0, which a sanitizer's report would spoil. */
void daemon_stop(const Daemon *daemon);

/* What it has printed to both streams. */
const char *daemon_log(const Daemon *daemon);

/* A sample's value, by its whole name and labels. */
double daemon_metric(const Daemon *daemon, const char *name);

/* Polls until a metric is between two values, inclusive. */
void daemon_await_metric(const Daemon *daemon, const char *name, double low, double high);

typedef struct {
    int status; /* 0 if the connection closed first */
    const char *headers;
    const char *body; /* followed by a NUL */
    size_t size;
} Response;

/* One request on a connection of its own. `headers` are whole lines that end in \r\n. */
Response http_request(const Daemon *daemon, const char *method, const char *target,
                      const char *headers, const void *body, size_t size);
PRINTF_LIKE(2) Response http_get(const Daemon *daemon, const char *format, ...);

/* These expect a 200. */
PRINTF_LIKE(2) Response http_get_ok(const Daemon *daemon, const char *format, ...);
json_t *response_json(Response response);

/* Expects a JSON error with this status, whose message holds `part`. */
void expect_http_error(Response response, int status, const char *part);

/* "" where absent. */
const char *response_header(Response response, const char *name);

/* The parts of a request, for tests that hold a connection open. */
int http_connect(const Daemon *daemon);
/* False if the daemon stopped reading first. */
bool http_send(int socket, const char *text);
void http_send_get(int socket, const char *target);
Response http_receive(int socket, bool has_body);

/* Reads up to the end of the stream, which must not be a reset. Gives how many bytes came. */
size_t http_await_end(int socket);

/* "~" and the recipe in base64url, for a height node written as in support/worlds.h. */
const char *inline_world(const char *height_node);
const char *inline_recipe(const char *recipe);

/* An inline world that needs this flag, and a tile of it that takes many seconds. */
#define ALLOW_COSTLY "--inline-cost-limit 20000 "
const char *costly_world(void);
const char *endless_tile(void);
