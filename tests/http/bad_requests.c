/* Requests that are well formed but wrong get a status and a message that names the cause. */
#include "support/daemon.h"

#include <unistd.h>

#define LAYER "/tiles/hills/terrarium/"
#define TILE LAYER "1/0/0.png"

TEST(each_gets_its_status_and_cause) {
    static const struct {
        const char *target;
        int status;
        const char *cause;
    } CASES[] = {
        {LAYER "25/0/0.png", 404, "z=25 is outside the world: zooms run from 0 to 24"},
        {LAYER "-1/0/0.png", 404, "z=-1"},
        {LAYER "3/0/8.png", 404, "rows 0 to 7"},
        {LAYER "3/0/-1.png", 404, "y=-1"},
        {LAYER "3/0/4294967296.png", 404, "y=4294967296"},
        {LAYER "a/0/0.png", 400, "z=a"},
        {LAYER "3/0x1/0.png", 400, "x=0x1"},
        {LAYER "3/1.5/0.png", 400, "x=1.5"},
        {LAYER "3/99999999999999999999/0.png", 400, "x=99999999999999999999"},
        {LAYER "3/0/0@3x.png", 400, "y=0@3x"},
        {LAYER "3/0/0@2x.png?size=1024", 400, "@2x doubles it"},
        {LAYER "3/0/0.jpg", 404, "allowed: png, webp"},
        {LAYER "3/0/.png", 400, "y= is not allowed"},
        {LAYER "3/0/0", 404, "/tiles/{world}/{layer}/{z}/{x}/{y}.{ext}"},
        {LAYER "3%2F0/0.png", 404, "nothing is at"},
        {TILE "/a/b/c/d/e", 404, "nothing is at"},
        {TILE "%00.txt", 400, "%00"},
        {TILE "?seed=a%00", 400, "%00"},
        {TILE "?seed=%zz", 400, "percent-escape"},
        {TILE "?seed=%", 400, "percent-escape"},
        {TILE "?seed=", 400, "seed="},
        {TILE "?sede=1", 400, "\"sede\"; did you mean \"seed\""},
        {TILE "?%ff%0a=1", 400, "unknown parameter \"??\""},
        {TILE "?seed=1&Seed=2", 400, "given twice"},
        {TILE "?size=100", 400, "size=100 is not allowed: use a power of two from 32 to 1024"},
        {TILE "?size=2048", 400, "size=2048"},
        {TILE "?size=16", 400, "size=16"},
        {TILE "?size=4294967552", 400, "size=4294967552"},
        {TILE "?buffer=17", 400, "from 0 to 16"},
        {TILE "?buffer=-1", 400, "buffer=-1"},
        {TILE "?grid=centre", 400, "did you mean \"center\""},
        {TILE "?detail=some", 400, "auto, full"},
        {TILE "?precision=2", 400, "precision=2"},
        {TILE "?scheme=wmts", 400, "xyz, tms"},
        {TILE "?range=5", 400, "LOW,HIGH"},
        {TILE "?range=5,5", 400, "LOW must be below HIGH"},
        {TILE "?range=0,nan", 400, "range=0,nan"},
        {TILE "?range=0,1e300", 400, "range=0,1e300"},
        {"/tiles/hils/terrarium/0/0/0.png", 404, "did you mean \"hills\""},
        {"/tiles/..%2F..%2Fetc/terrarium/0/0/0.png", 404, "unknown world"},
        {"/tiles/hills/terarium/0/0/0.png", 404, "did you mean \"terrarium\""},
        {"/tiles/hills/terrarium.json?size=3", 400, "size=3"},
        {"/worlds?x=1", 400, "unknown parameter"},
        {"worlds", 400, "must start with '/'"},
    };
    Daemon daemon = daemon_start("");
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        expect_http_error(http_get(&daemon, "%s", CASES[i].target), CASES[i].status,
                          CASES[i].cause);
    http_get_ok(&daemon, TILE);
    daemon_stop(&daemon);
}

TEST(other_methods_are_refused) {
    Daemon daemon = daemon_start("");
    static const char *const METHODS[] = {"POST", "PUT", "DELETE"};
    for (size_t i = 0; i < COUNT_OF(METHODS); i++) {
        Response response = http_request(&daemon, METHODS[i], TILE, "", i ? NULL : "", 0);
        expect_http_error(response, 405, METHODS[i]);
        ck_assert_str_eq(response_header(response, "Allow"), "GET, HEAD, OPTIONS");
    }
    daemon_stop(&daemon);
}

TEST(long_urls_and_bodies_are_refused) {
    Daemon daemon = daemon_start("--max-body-mb 1");
    http_get_ok(&daemon, TILE "?seed=%016000d", 1);
    expect_http_error(http_get(&daemon, TILE "?seed=%020000d", 1), 414, "the limit is 16384");
    ck_assert_int_eq(http_get(&daemon, TILE "?seed=%040000d", 1).status, 414);

    const char *many = "";
    for (int i = 0; i < 50; i++)
        many = test_format("%s&p%d=1", many, i);
    expect_http_error(http_get(&daemon, TILE "?%s", many), 400, "more than 40 parameters");

    expect_http_error(
        http_request(&daemon, "POST", "/height/hills", "Content-Length: 99999999999\r\n", NULL, 0),
        413, "the limit is 1048576");
    int socket = http_connect(&daemon);
    http_send(socket,
              "POST /height/hills HTTP/1.1\r\nHost: x\r\nTransfer-Encoding: chunked\r\n\r\n");
    http_send(socket, test_format("180000\r\n%0*d\r\n0\r\n\r\n", 0x180000, 1));
    expect_http_error(http_receive(socket, true), 413, "the limit is 1048576");
    close(socket);

    http_get_ok(&daemon, TILE);
    daemon_stop(&daemon);
}
