/* Requests that are too large, malformed or cut short get a reply too. A proxy would take a closed
 * connection for a dead server. */
#include "support/daemon.h"

#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#define TILE "/tiles/hills/terrarium/1/0/0.png?size=32"
#define REST " HTTP/1.1\r\nHost: x\r\n"

static const char *repeated(const char *text, size_t size) {
    char *result = test_memory(size + 1, 1);
    for (size_t i = 0, length = strlen(text); i < size; i++)
        result[i] = text[i % length];
    return result;
}

/* `filler` is repeated, whole, up to the size being tried. The POST's body ends in blank lines. */
static const struct {
    const char *name, *before, *filler, *after;
    size_t accepted; /* up to this size, it must be served */
} FORMS[] = {
    {"query", "GET " TILE "&_=", "a", REST "\r\n", 16000},
    {"path", "GET /", "a", REST "\r\n", 0},
    {"parameters", "GET " TILE, "&_", REST "\r\n", 16000},
    {"header", "GET " TILE REST "X: ", "a", "\r\n\r\n", 31000},
    {"cookie", "GET " TILE REST "Cookie: a=", "b", "\r\n\r\n", 31000},
    {"cookies", "GET " TILE REST "Cookie: ", "a=b; ", "\r\n\r\n", 31000},
    {"headers", "GET " TILE REST, "X: abcdefghijk\r\n", "\r\n", 5000},
    {"header before a body", "POST /height/hills" REST "Content-Length: 208\r\nX: ", "a",
     "\r\n\r\nx,y\n1,2\n", 31000},
};

/* Steps are finer than libmicrohttpd's own, of 16 bytes, where its memory runs out. */
static size_t next_size(size_t size) {
    static const size_t EDGES[] = {6000, 16300, 32300};
    for (size_t i = 0; i < COUNT_OF(EDGES); i++)
        if (size + 1100 > EDGES[i] && size < EDGES[i] + 600)
            return size + 13;
    return size < 40000 ? size + 499 : size * 4;
}

static int ask_with_size(const Daemon *daemon, size_t form, const char *filler, size_t size,
                         bool reused) {
    int socket = http_connect(daemon);
    if (reused) {
        http_send_get(socket, TILE);
        ck_assert_int_eq(http_receive(socket, true).status, 200);
    }
    size -= size % strlen(FORMS[form].filler);
    char *text = NULL;
    const char *blank_lines = FORMS[form].before[0] == 'P' ? repeated("\n", 200) : "";
    EXPECT(asprintf(&text, "%s%.*s%s%s", FORMS[form].before, (int)size, filler, FORMS[form].after,
                    blank_lines) > 0,
           "no memory");
    EXPECT(http_send(socket, text), "%s of %zu bytes was not read", FORMS[form].name, size);
    free(text);
    int status = http_receive(socket, true).status;
    close(socket);
    return status;
}

TEST(every_size_of_request_gets_a_reply) {
    enum { LARGEST = 3000000 };
    Daemon daemon = daemon_start("--request-timeout 1000 --idle-timeout 1000");
    for (size_t form = 0; form < COUNT_OF(FORMS); form++) {
        const char *filler = repeated(FORMS[form].filler, LARGEST);
        int status = 0;
        for (size_t size = 1; size < LARGEST; size = next_size(size)) {
            for (int reused = 0; reused < 2; reused++) {
                status = ask_with_size(&daemon, form, filler, size, reused);
                bool refused = status == 404 || status == 414 || status == 431;
                EXPECT(status == 200 || (refused && size > FORMS[form].accepted),
                       "%s of %zu bytes gave %d", FORMS[form].name, size, status);
            }
        }
        ck_assert_int_gt(status, 404);
    }
    daemon_await_metric(&daemon, "reliefd_connections", 1, 1);
    daemon_stop(&daemon);
}

TEST(many_parameters_are_named_as_the_cause) {
    Daemon daemon = daemon_start("");
    const char *query = "";
    for (int count = 1; count <= 1500; count++) {
        query = test_format("%s&p%d=1", query, count);
        if (count % 50 == 0)
            expect_http_error(http_get(&daemon, TILE "%s", query), 400, "more than 40 parameters");
    }
    daemon_stop(&daemon);
}

TEST(a_body_is_read_before_an_early_error) {
    enum { SIZE = 17 << 20 };
    Daemon daemon = daemon_start("");
    const char *body = repeated("1,2\n", SIZE);
    static const struct {
        const char *target;
        int status;
    } CASES[] = {{"/hieght/hills", 404}, {TILE, 405}, {"/height/hills?seed=%", 400}};
    int socket = http_connect(&daemon);
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        http_send(socket,
                  test_format("POST %s" REST "Content-Length: %d\r\n\r\n", CASES[i].target, SIZE));
        ck_assert(http_send(socket, body));
        expect_http_error(http_receive(socket, true), CASES[i].status, "");
    }
    close(socket);
    daemon_stop(&daemon);
}

TEST(a_body_past_the_limit_is_refused_at_once_and_still_read) {
    enum { SIZE = 17 << 20 };
    Daemon daemon = daemon_start("--max-body-mb 1 --request-timeout 1000");
    int socket = http_connect(&daemon);
    http_send(socket, test_format("POST /height/hills" REST "Content-Length: %d\r\n\r\n", SIZE));
    expect_http_error(http_receive(socket, true), 413, "the limit is 1048576");
    ck_assert(http_send(socket, repeated("1,2\n", SIZE)));
    ck_assert_uint_eq(http_await_end(socket), 0);
    close(socket);

    expect_http_error(http_request(&daemon, "POST", "/nowhere",
                                   "Expect: 100-continue\r\nContent-Length: 9\r\n", NULL, 0),
                      404, "nothing is at");
    daemon_await_metric(&daemon, "reliefd_connections", 1, 1);
    daemon_stop(&daemon);
}

TEST(malformed_requests_get_a_400) {
    static const char *const REQUESTS[] = {
        "hello\r\n",
        "GET /\r\n",
        "GET / HTTP/1.1\r\nHost x\r\n\r\n",
        "GET / HTTP/1.1\r\nHost: cut short",
        "POST /height/hills" REST "Content-Length: 100\r\n\r\ncut short",
        "POST /height/hills" REST "Content-Length: many\r\n\r\n",
        "POST /height/hills" REST "Transfer-Encoding: gzip\r\n\r\n",
        "POST /height/hills" REST "Transfer-Encoding: chunked\r\n\r\nzz\r\n",
    };
    Daemon daemon = daemon_start("--request-timeout 1 --idle-timeout 1");
    for (size_t i = 0; i < COUNT_OF(REQUESTS); i++) {
        int socket = http_connect(&daemon);
        http_send(socket, REQUESTS[i]);
        shutdown(socket, SHUT_WR);
        int status = http_receive(socket, true).status;
        EXPECT(status == 400 || (status == 408 && strstr(REQUESTS[i], "cut short")), "%s gave %d",
               REQUESTS[i], status);
        close(socket);
    }
    daemon_stop(&daemon);
}

TEST(a_half_closed_client_gets_its_tile_and_then_the_end) {
    Daemon daemon = daemon_start("--network-threads 1 --idle-timeout 1000");
    int idle[4];
    for (size_t i = 0; i < COUNT_OF(idle); i++)
        idle[i] = http_connect(&daemon);
    for (int i = 0; i < 100; i++) {
        int socket = http_connect(&daemon);
        http_send(socket, test_format("GET " TILE "&seed=%d HTTP/1.%d\r\nHost: x\r\n\r\n", i / 2,
                                      i / 2 % 2));
        shutdown(socket, SHUT_WR);
        Response tile = http_receive(socket, true);
        ck_assert_int_eq(tile.status, 200);
        ck_assert_str_eq(response_header(tile, "X-Cache"), i % 2 ? "HIT" : "MISS");
        ck_assert_uint_eq(http_await_end(socket), 0);
        close(socket);
    }
    for (size_t i = 0; i < COUNT_OF(idle); i++)
        close(idle[i]);
    daemon_stop(&daemon);
}

TEST(deep_json_fits_the_threads_whatever_the_default_stack) {
    const char *world = inline_recipe(repeated("[", 2000)), *body = repeated("[", 2000);
    struct rlimit usual, small;
    getrlimit(RLIMIT_STACK, &usual);
    small = (struct rlimit){(rlim_t)128 * 1024, usual.rlim_max};
    ck_assert_int_eq(setrlimit(RLIMIT_STACK, &small), 0);
    Daemon daemon = daemon_start("");
    setrlimit(RLIMIT_STACK, &usual);
    expect_http_error(http_get(&daemon, "/worlds/%s", world), 400, "");
    expect_http_error(http_request(&daemon, "POST", "/height/hills", "", body, strlen(body)), 400,
                      "");
    daemon_stop(&daemon);
}
