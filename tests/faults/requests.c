/* Requests to the real daemon, whose allocations are steered from here. */
#include "faults/sweep.h"
#include "support/daemon.h"

#include <poll.h>

typedef struct {
    Daemon daemon;
    const char *target, *body;
} Exchange;

static bool ask(const void *context, Buffer *result, Error *error) {
    const Exchange *exchange = context;
    const char *body = exchange->body;
    Response response = http_request(&exchange->daemon, body ? "POST" : "GET", exchange->target,
                                     "Accept-Encoding: gzip\r\n", body, body ? strlen(body) : 0);
    /* With no memory for an error, closing the connection is all that is left. */
    bool system = response.status == 0 || response.status == 500 || response.status == 503;
    if (response.status != 200)
        return FAIL(error, system ? ERROR_SYSTEM : ERROR_INVALID, "%d %s", response.status,
                    response.body);
    buffer_printf(result, "%s %s\n", response_header(response, "Content-Type"),
                  response_header(response, "ETag"));
    buffer_append(result, response.body, response.size);
    return true;
}

/* Pairs of a target and a body, which is NULL for a GET. */
static void sweep_requests(const char *const (*requests)[2], size_t count) {
    Faults *steered = faults_of_children();
    Daemon daemon = daemon_start(test_format(
        "--threads 1 --cache-mb 0 --access-log json --spool-keep 0 --spool-dir %s", test_folder()));
    size_t descriptors = open_descriptors(daemon.pid);
    for (size_t i = 0; i < count; i++)
        sweep(steered, requests[i][0], ask, &(Exchange){daemon, requests[i][0], requests[i][1]});
    for (int polls = 0; open_descriptors(daemon.pid) > descriptors; polls++) {
        EXPECT(polls < 3000, "the daemon has leaked descriptors");
        poll(NULL, 0, 10);
    }
    daemon_stop(&daemon);
}

TEST(tiles_and_documents) {
    static const char *const REQUESTS[][2] = {
        {"/tiles/tiny/terrarium/3/1/1.png?size=32"},
        {"/tiles/tiny/terrarium.json?seed=1"},
        {"/tiles/tiny/contours.json"},
        {"/worlds"},
        {"/worlds/tiny"},
        {"/styles/tiny.json"},
        {"/wmts/tiny.xml"},
        {"/cesium/tiny/layer.json"},
        {"/readyz"},
        {"/"},
    };
    sweep_requests(REQUESTS, COUNT_OF(REQUESTS));
}

TEST(heights) {
    static const char *const REQUESTS[][2] = {
        {"/height/tiny?x=1&y=2"},
        {"/height/tiny?lon=1&lat=2&zoom=9&surface=mesh"},
        {"/height/tiny?zoom=9", "{\"points\": [[1, 2], [3, 4]]}"},
        {"/height/tiny?samples=3", "{\"type\": \"LineString\", \"coordinates\": [[1, 2], [3, 4]]}"},
        {"/height/tiny", "name;lon;lat\r\n\"a;b\";1,5;2\r\n"},
    };
    sweep_requests(REQUESTS, COUNT_OF(REQUESTS));
}

TEST(exports) {
    static const char *const REQUESTS[][2] = {
        {"/export/tiny/height.png?bbox=0,0,1,1&width=9&height=9&range=fit"},
        {"/export/tiny/height.tif?bbox=0,0,1,1&width=9&height=9"},
        {"/export/tiny/height.f32?bbox=0,0,1,1&width=9&height=9"},
        {"/export/tiny/mesh.glb?bbox=0,0,1,1&width=9&height=9"},
        {"/export/tiny/terrarium.tar?bbox=1,1,2,2&zoom=0-1&size=32"},
        {"/export/tiny/terrarium.pmtiles?tiles=9/1-2/1-1&size=32"},
        {"/export/tiny/terrarium.mbtiles?bbox=1,1,2,2&zoom=0&size=32"},
        {"/export/tiny/terrarium.curl?bbox=1,1,2,2&zoom=0-1"},
    };
    sweep_requests(REQUESTS, COUNT_OF(REQUESTS));
}
