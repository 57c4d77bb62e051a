/* The viewer's flight from the globe down to zoom 16 on `planet`, replayed against a new daemon
 * over as many connections as a browser opens.
 *
 * `make record-flight` writes flight.txt. Each line is a layer, a zoom, a column and a row, and the
 * rest of the URL. The column and row count from the tile of the flight's destination, so the
 * recording still ends over mountains when they move. */
#include "base/clock.h"
#include "bench/support/processes.h"
#include "bench/support/report.h"

#include <math.h>
#include <poll.h>
#include <unistd.h>

enum { CONNECTIONS = 6, MAX_REQUESTS = 4000 };

typedef struct {
    const char *targets[MAX_REQUESTS];
    size_t count;
} Flight;

/* In fractions of the map. A daemon of its own looks for it, so that the timed one starts cold. */
static void find_destination(double *x, double *y) {
    Daemon daemon = daemon_start("");
    json_t *places = response_json(http_get_ok(&daemon, "/find/planet?landform=alpine&count=1"));
    double lon, lat;
    EXPECT(json_unpack(places, "{s[{s{s[FF]}}]}", "features", "geometry", "coordinates", &lon,
                       &lat) == 0,
           "planet has no alpine place");
    daemon_stop(&daemon);
    *x = lon / 360 + 0.5;
    *y = 0.5 - asinh(tan(lat * M_PI / 180)) / (2 * M_PI);
}

static void read_flight(Flight *flight) {
    double x, y;
    find_destination(&x, &y);
    FILE *file = fopen("tests/bench/flight.txt", "r");
    EXPECT(file, "cannot open tests/bench/flight.txt");
    char layer[32], numbers[3][16], rest[128];
    while (fscanf(file, "%31s %15s %15s %15s %127s", layer, numbers[0], numbers[1], numbers[2],
                  rest) == 5) {
        long zoom = strtol(numbers[0], NULL, 10), side = 1L << zoom;
        long column = (long)(x * (double)side) + strtol(numbers[1], NULL, 10);
        long row = (long)(y * (double)side) + strtol(numbers[2], NULL, 10);
        EXPECT(flight->count < MAX_REQUESTS, "the flight is too long");
        /* The daemon wraps columns. Rows wrap too, so that there are always as many tiles. */
        flight->targets[flight->count++] = test_format("/tiles/planet/%s/%ld/%ld/%ld.%s", layer,
                                                       zoom, column, (row + side) % side, rest);
    }
    EXPECT(feof(file) && flight->count > 0, "line %zu of the flight is bad", flight->count + 1);
    fclose(file);
}

static void ask(int socket, const char *target) {
    const char *request =
        test_format("GET %s HTTP/1.1\r\nHost: localhost\r\nAccept-Encoding: gzip\r\n\r\n", target);
    EXPECT(http_send(socket, request), "the daemon closed a connection");
}

/* Sends each request on the first connection that is free. Returns the bytes of the tiles. */
static size_t replay(const Daemon *daemon, const Flight *flight) {
    struct pollfd connections[CONNECTIONS];
    size_t sent = 0, bytes = 0;
    for (int i = 0; i < CONNECTIONS; i++) {
        connections[i] = (struct pollfd){.fd = http_connect(daemon), .events = POLLIN};
        ask(connections[i].fd, flight->targets[sent++]);
    }
    for (size_t received = 0; received < flight->count;) {
        EXPECT(poll(connections, CONNECTIONS, -1) > 0, "cannot wait for a tile");
        for (int i = 0; i < CONNECTIONS; i++) {
            if (!connections[i].revents)
                continue;
            Response tile = http_receive(connections[i].fd, true);
            EXPECT(tile.status == 200, "a tile gave %d: %s", tile.status, tile.body);
            bytes += tile.size;
            received++;
            if (sent < flight->count)
                ask(connections[i].fd, flight->targets[sent++]);
        }
    }
    for (int i = 0; i < CONNECTIONS; i++)
        close(connections[i].fd);
    return bytes;
}

TEST(flight) {
    static Flight flight;
    read_flight(&flight);
    EXPECT(flight.count >= CONNECTIONS, "the flight is too short");
    Daemon daemon = daemon_start("");
    double start = clock_seconds();
    http_get_ok(&daemon, "%s", flight.targets[0]);
    double preparing = clock_seconds() - start;
    size_t bytes = replay(&daemon, &flight);
    double seconds = clock_seconds() - start;
    report_text("From the globe to zoom 16: %zu tiles in %.1f s, %.0f tiles a second. The new "
                "seed's first tile took %.1f s of that. The daemon used %.1f CPU seconds, and the "
                "tiles have %.0f MB.\n",
                flight.count, seconds, (double)flight.count / seconds, preparing,
                process_cpu_seconds(daemon.pid), (double)bytes / MEGABYTE);
    daemon_stop(&daemon);
}
