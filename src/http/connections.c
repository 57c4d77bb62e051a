/* Each connection records its phase, when that began, and the time that its bytes have earned. The
 * watcher compares those with the timeouts, and shuts down the sockets that are overdue. It closes
 * only those that linger: any other is closed by its network thread, on seeing the stream end. */
#include "http/connections.h"

#include "base/clock.h"
#include "http/wire.h"

#include <errno.h>
#include <fcntl.h>
#include <microhttpd.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/queue.h>
#include <sys/socket.h>
#include <unistd.h>

enum { SLOWEST_BYTES_PER_SECOND = 16384, EVICTED_SHARE = 16, LINGERING_BATCH = 64 };
enum { SWEEPS_FOR_LAST_REPLY = 8 };
/* As much as the largest max_body_mb. */
static const size_t MOST_DISCARDED_BYTES = 1024 * MEGABYTE;
/* Long enough for a request that is already on its way to arrive. */
static const double STOPPING_GRACE_SECONDS = 0.2, EVICTION_GRACE_SECONDS = 1;

struct Connection {
    int socket;
    _Atomic Phase phase;
    _Atomic double since, extra_seconds;
    atomic_bool timed_out;
    uint64_t settled_bytes; /* received by the end of its first whole exchange */
    size_t discarded_bytes; /* while lingering */

    /* Guarded by the lock. */
    bool closing;
    int overdue_sweeps;
    double quiet_since; /* while stopping; 0 if it was not quiet at the last sweep */
    LIST_ENTRY(Connection) open;
};

struct Connections {
    Service *service;
    int lingering; /* an epoll set */

    pthread_mutex_t lock; /* while it is held, no listed socket is closed */
    LIST_HEAD(, Connection) open;
    size_t count;
};

#define FOR_EACH_OPEN(each, connections)                                                           \
    for (Connection * (each) = LIST_FIRST(&(connections)->open); (each);                           \
         (each) = LIST_NEXT(each, open))

Connections *connections_create(Service *service, Error *error) {
    Connections *connections = allocate(1, sizeof *connections, error);
    if (!connections)
        return NULL;
    if ((connections->lingering = epoll_create1(EPOLL_CLOEXEC)) < 0) {
        error_set(error, ERROR_SYSTEM, "cannot watch connections: %s", strerror(errno));
        free(connections);
        return NULL;
    }
    connections->service = service;
    pthread_mutex_init(&connections->lock, NULL);
    return connections;
}

static void unlist(Connections *connections, Connection *connection) {
    pthread_mutex_lock(&connections->lock);
    LIST_REMOVE(connection, open);
    connections->count--;
    pthread_mutex_unlock(&connections->lock);
    free(connection);
}

static void end_lingering(Connections *connections, Connection *connection) {
    int socket = connection->socket;
    epoll_ctl(connections->lingering, EPOLL_CTL_DEL, socket, NULL);
    unlist(connections, connection);
    close(socket);
}

void connections_destroy(Connections *connections) {
    if (!connections)
        return;
    for (Connection *each = LIST_FIRST(&connections->open), *next; each; each = next) {
        next = LIST_NEXT(each, open);
        end_lingering(connections, each);
    }
    close(connections->lingering);
    pthread_mutex_destroy(&connections->lock);
    free(connections);
}

Connection *connections_add(Connections *connections, int socket) {
    Connection *connection = calloc(1, sizeof *connection);
    if (!connection)
        return NULL;
    connection->socket = socket;
    connection_enter(connection, PHASE_IDLE);
    pthread_mutex_lock(&connections->lock);
    LIST_INSERT_HEAD(&connections->open, connection, open);
    connections->count++;
    pthread_mutex_unlock(&connections->lock);
    return connection;
}

/* From here on the connection is the watcher's, with a descriptor of its own. */
static bool linger(Connections *connections, Connection *connection) {
    int socket = fcntl(connection->socket, F_DUPFD_CLOEXEC, 0);
    if (socket < 0)
        return false;
    shutdown(socket, SHUT_WR);
    struct epoll_event event = {.events = EPOLLIN, .data.ptr = connection};
    pthread_mutex_lock(&connections->lock);
    bool lingers = epoll_ctl(connections->lingering, EPOLL_CTL_ADD, socket, &event) == 0;
    if (lingers) {
        connection->socket = socket;
        connection_enter(connection, PHASE_LINGERING);
    }
    pthread_mutex_unlock(&connections->lock);
    if (!lingers)
        close(socket);
    return lingers;
}

void connections_remove(Connections *connections, Connection *connection) {
    WireState wire = wire_state(connection->socket);
    /* libmicrohttpd drops a first line that is unfinished, or has no spaces, without telling us. */
    if (wire.received > 0 && wire.written == 0) {
        if (connection->timed_out)
            wire_refuse(connection->socket, MHD_HTTP_REQUEST_TIMEOUT, TOO_SLOW_MESSAGE);
        else
            wire_refuse(connection->socket, MHD_HTTP_BAD_REQUEST, "this is not HTTP/1");
    }
    bool may_still_send = wire.open && (wire.received != connection->settled_bytes ||
                                        wire_has_unread_bytes(connection->socket));
    if (!may_still_send || connection->timed_out || !linger(connections, connection))
        unlist(connections, connection);
}

int connections_lingering_events(const Connections *connections) {
    return connections->lingering;
}

/* False once there is nothing more to wait for. Bytes earn time, but none in advance. */
static bool discard_input(Connection *connection) {
    static char unused[256 * 1024]; /* with MSG_TRUNC, nothing is copied to it */
    ssize_t count = recv(connection->socket, unused, sizeof unused, MSG_TRUNC | MSG_DONTWAIT);
    if (count <= 0)
        return count < 0 && errno == EAGAIN;
    double since = connection->since + (double)count / SLOWEST_BYTES_PER_SECOND,
           now = clock_seconds();
    connection->since = MIN(since, now);
    connection->quiet_since = 0;
    return (connection->discarded_bytes += (size_t)count) < MOST_DISCARDED_BYTES;
}

void connections_discard_input(Connections *connections) {
    struct epoll_event events[LINGERING_BATCH];
    int count = epoll_wait(connections->lingering, events, LINGERING_BATCH, 0);
    for (int i = 0; i < count; i++) {
        pthread_mutex_lock(&connections->lock);
        bool goes_on = discard_input(events[i].data.ptr);
        pthread_mutex_unlock(&connections->lock);
        if (!goes_on)
            end_lingering(connections, events[i].data.ptr);
    }
}

size_t connections_count(Connections *connections) {
    pthread_mutex_lock(&connections->lock);
    size_t count = connections->count;
    pthread_mutex_unlock(&connections->lock);
    return count;
}

/* The time is stored before the phase and read after it, so a sweep never pairs a new phase with
 * an old time. */
void connection_enter(Connection *connection, Phase phase) {
    atomic_store_explicit(&connection->since, clock_seconds(), memory_order_release);
    atomic_store_explicit(&connection->extra_seconds, 0, memory_order_release);
    atomic_store_explicit(&connection->phase, phase, memory_order_release);
}

void connection_allow_bytes(Connection *connection, uint64_t bytes) {
    double seconds = connection->extra_seconds + (double)bytes / SLOWEST_BYTES_PER_SECOND;
    atomic_store_explicit(&connection->extra_seconds, seconds, memory_order_release);
}

int connection_socket(const Connection *connection) {
    return connection->socket;
}

bool connection_timed_out(const Connection *connection) {
    return connection->timed_out;
}

/* This is for clients that send one request, so later ones are spared the system call. */
void connection_settle(Connection *connection) {
    if (connection->settled_bytes)
        return;
    WireState wire = wire_state(connection->socket);
    connection->settled_bytes = wire.received;
    /* libmicrohttpd misses an end of stream that came with the request. This wakes it again. */
    if (wire.half_closed)
        shutdown(connection->socket, SHUT_RD);
}

/* How long the client has kept the server waiting beyond what its bytes excuse; 0 while it is the
 * server that is behind. */
static double seconds_stalled(const Connection *connection, double now, Phase *phase) {
    *phase = connection->phase;
    if (*phase == PHASE_WORKING || connection->closing)
        return 0;
    double extra = connection->extra_seconds;
    return now - connection->since - extra;
}

/* One look is not enough: a request that its network thread has just read shows nowhere yet. */
static bool stays_quiet(Connection *connection, Phase phase, double now) {
    if ((phase != PHASE_IDLE && phase != PHASE_LINGERING) ||
        wire_has_unread_bytes(connection->socket)) {
        connection->quiet_since = 0;
        return false;
    }
    if (connection->quiet_since == 0)
        connection->quiet_since = now;
    return now - connection->quiet_since > STOPPING_GRACE_SECONDS;
}

/* The network thread sees the end of the stream, and closes the socket. */
static void shut(Connection *connection) {
    connection->closing = true;
    shutdown(connection->socket, SHUT_RDWR);
}

/* At first only the input ends, which leaves the network thread a moment to reply with a 408. That
 * is repeated, because libmicrohttpd misses an end of stream that comes just after a byte. */
static void time_out(Connections *connections, Connection *connection) {
    if (!atomic_exchange(&connection->timed_out, true))
        connections->service->metrics.connections_timed_out++;
    if (++connection->overdue_sweeps > SWEEPS_FOR_LAST_REPLY)
        shut(connection);
    else
        shutdown(connection->socket, SHUT_RD);
}

void connections_sweep(Connections *connections, Closing closing) {
    const Settings *settings = connections->service->settings;
    double now = clock_seconds();
    pthread_mutex_lock(&connections->lock);
    FOR_EACH_OPEN (connection, connections) {
        Phase phase;
        double stalled = seconds_stalled(connection, now, &phase);
        bool in_request = phase == PHASE_READING || phase == PHASE_LINGERING;
        if (stalled > (double)(in_request ? settings->request_timeout : settings->idle_timeout)) {
            time_out(connections, connection);
        } else if (closing == CLOSE_ALL ||
                   (closing == CLOSE_IDLE && stays_quiet(connection, phase, now))) {
            shut(connection);
        }
    }
    pthread_mutex_unlock(&connections->lock);
}

void connections_evict(Connections *connections) {
    double now = clock_seconds(), longest = 0;
    Phase phase;
    pthread_mutex_lock(&connections->lock);
    FOR_EACH_OPEN (connection, connections) {
        double stalled = seconds_stalled(connection, now, &phase);
        longest = MAX(longest, stalled);
    }
    size_t wanted = connections->count / EVICTED_SHARE + 1;
    double threshold = MAX(longest / 2, EVICTION_GRACE_SECONDS);
    FOR_EACH_OPEN (connection, connections) {
        if (wanted > 0 && seconds_stalled(connection, now, &phase) > threshold) {
            connections->service->metrics.connections_evicted++;
            shut(connection);
            wanted--;
        }
    }
    pthread_mutex_unlock(&connections->lock);
}
