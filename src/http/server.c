/* Each network thread is a libmicrohttpd daemon with no listening socket, fed by our own accept
 * loop. That keeps the connection limit and the stop in our hands: MHD_quiesce_daemon can abort
 * under epoll, and a full daemon cannot make room by closing idle connections.
 *
 * admin_listen has a daemon that accepts for itself, so a probe waits behind no other client. */
#include "http/server.h"

#include "base/clock.h"
#include "base/log.h"
#include "http/connections.h"
#include "http/exchange.h"
#include "http/jobs.h"
#include "http/listener.h"
#include "terrain/prepared.h"
#include "tiles/tile_memory.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    SWEEP_EVERY_MS = 100,
    BUSY_PAUSE_MS = 5,
    ACCEPT_BATCH = 64,
    SPARE_DESCRIPTORS = 64,
    ADMIN_CONNECTIONS = 64,
};
/* libmicrohttpd does not say when it drops a connection before starting it. */
static const double HANDOVER_SECONDS = 2;
/* For the 503s of the jobs that are cancelled at shutdown_timeout to be sent. */
static const double LAST_REPLIES_SECONDS = 0.25;

struct Server {
    Service service;
    Listener listener, admin_listener;
    Entrance entrance, admin_entrance;
    struct MHD_Daemon *admin_daemon;
    size_t connection_limit;
    int wake; /* an eventfd, to end the watcher's wait */
    bool watching;
    pthread_t watcher;

    /* The watcher's own. */
    size_t accepted;
    double last_accepted;

    size_t daemon_count;
    struct MHD_Daemon *daemons[];
};

static void on_connection(void *argument, struct MHD_Connection *connection, void **tracked,
                          enum MHD_ConnectionNotificationCode event) {
    Entrance *entrance = argument;
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        int socket =
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
        if (!(*tracked = connections_add(entrance->connections, socket)))
            shutdown(socket, SHUT_RDWR);
        entrance->started++;
    } else if (*tracked) {
        connections_remove(entrance->connections, *tracked);
    }
}

static size_t leave_escaped(void *argument, struct MHD_Connection *connection, char *text) {
    (void)argument, (void)connection;
    return strlen(text);
}

static size_t open_connections(Server *server) {
    size_t started = server->entrance.started;
    if (started > server->accepted || clock_seconds() - server->last_accepted > HANDOVER_SECONDS)
        server->accepted = started;
    return server->accepted - started + connections_count(server->service.connections);
}

/* False if there is no room, or no descriptor, for a connection that is waiting. */
static bool accept_waiting(Server *server, size_t most) {
    for (size_t i = 0; i < most; i++) {
        if (open_connections(server) >= server->connection_limit)
            return i > 0;
        struct sockaddr_storage peer;
        socklen_t size = sizeof peer;
        int socket = accept4(server->listener.socket, (struct sockaddr *)&peer, &size,
                             SOCK_NONBLOCK | SOCK_CLOEXEC);
        if (socket < 0)
            return errno == EAGAIN || errno == ECONNABORTED;
        struct MHD_Daemon *daemon = server->daemons[server->accepted % server->daemon_count];
        server->last_accepted = clock_seconds();
        server->accepted +=
            MHD_add_connection(daemon, socket, (struct sockaddr *)&peer, size) == MHD_YES;
    }
    return true;
}

static void sweep(Server *server, Closing closing) {
    Connections *admin = server->admin_entrance.connections;
    jobs_sweep(server->service.jobs);
    connections_sweep(server->entrance.connections, closing);
    connections_sweep(admin, CLOSE_OVERDUE);
    if (connections_count(admin) >= ADMIN_CONNECTIONS)
        connections_evict(admin);
}

enum { EVENT_LISTENER, EVENT_WAKE, EVENT_LINGERING, EVENT_ADMIN_LINGERING, EVENT_COUNT };

/* Waits for the first of these events, and serves the connections that linger. */
static void await_events(Server *server, struct pollfd events[EVENT_COUNT], int milliseconds) {
    Connections *ordinary = server->entrance.connections,
                *admin = server->admin_entrance.connections;
    events[EVENT_LISTENER] = (struct pollfd){server->listener.socket, POLLIN, 0};
    events[EVENT_WAKE] = (struct pollfd){server->wake, POLLIN, 0};
    events[EVENT_LINGERING] = (struct pollfd){connections_lingering_events(ordinary), POLLIN, 0};
    events[EVENT_ADMIN_LINGERING] = (struct pollfd){connections_lingering_events(admin), POLLIN, 0};
    poll(events, EVENT_COUNT, milliseconds);
    if (events[EVENT_LINGERING].revents)
        connections_discard_input(ordinary);
    if (events[EVENT_ADMIN_LINGERING].revents)
        connections_discard_input(admin);
}

static void serve_until(Server *server, double deadline) {
    struct pollfd events[EVENT_COUNT];
    for (double swept = 0, now; (now = clock_seconds()) < deadline;) {
        if (now - swept >= SWEEP_EVERY_MS * 1e-3) {
            swept = now;
            sweep(server, CLOSE_OVERDUE);
        }
        await_events(server, events, SWEEP_EVERY_MS);
        if (events[EVENT_WAKE].revents && eventfd_read(server->wake, &(eventfd_t){0}) == 0)
            return;
        if (events[EVENT_LISTENER].revents && !accept_waiting(server, ACCEPT_BATCH)) {
            connections_evict(server->service.connections);
            poll(NULL, 0, BUSY_PAUSE_MS);
        }
    }
}

/* libmicrohttpd aborts if it is stopped with a suspended connection, so every one must be gone. */
static void drain(Server *server) {
    /* The kernel has accepted these already, and their clients may have sent a request. */
    if (!server->listener.inherited)
        accept_waiting(server, server->connection_limit);
    close(server->listener.socket);
    server->listener.socket = -1;

    double deadline = clock_seconds() + (double)server->service.settings->shutdown_timeout;
    while (open_connections(server) > 0) {
        double overdue = clock_seconds() - deadline;
        if (overdue >= 0)
            jobs_cancel_all(server->service.jobs);
        sweep(server, overdue < LAST_REPLIES_SECONDS ? CLOSE_IDLE : CLOSE_ALL);
        await_events(server, (struct pollfd[EVENT_COUNT]){0}, BUSY_PAUSE_MS);
    }
}

static void *watch(void *argument) {
    Server *server = argument;
    serve_until(server, INFINITY);
    serve_until(server, clock_seconds() + (double)server->service.settings->shutdown_delay);
    drain(server);
    jobs_cancel_all(server->service.jobs);
    return NULL;
}

static size_t fit_connection_limit(size_t wanted) {
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) != 0)
        return wanted;
    files.rlim_cur = files.rlim_max;
    setrlimit(RLIMIT_NOFILE, &files);
    size_t others = SPARE_DESCRIPTORS + ADMIN_CONNECTIONS + MAX_KEPT_FILES;
    if (files.rlim_max >= wanted + others)
        return wanted;
    size_t limit = MAX(files.rlim_max, others + SPARE_DESCRIPTORS) - others;
    log_line("the limit on open files allows only %zu connections", limit);
    return limit;
}

static void warn_if_seed_is_too_large(const char *name, const World *world, void *context) {
    const Settings *settings = context;
    size_t needed_mb = (world->seed_bytes + MEGABYTE - 1) / MEGABYTE;
    if (needed_mb > (size_t)settings->prepared_mb)
        log_line("warning: one seed of the world %s needs up to %zu MB, but prepared_mb is %d, so "
                 "it will be built again and again; raise prepared_mb or the memory limit",
                 name, needed_mb, (int)settings->prepared_mb);
}

static void check_prepared_limit(const Service *service) {
    catalog_each(service->catalog, warn_if_seed_is_too_large, (void *)service->settings);
}

static bool open_service(Service *service, const Settings *settings, Error *error) {
    service->settings = settings;
    prepared_set_limit((size_t)settings->prepared_mb * MEGABYTE);
    tile_memory_start((size_t)settings->cache_mb * MEGABYTE);
    return networks_parse(settings->trusted_proxies, &service->trusted_proxies, error) &&
           (service->catalog = settings_open_catalog(settings, error)) &&
           (service->tiles = lru_create((size_t)settings->cache_mb * MEGABYTE, error)) &&
           (service->spool = spool_create(settings, error)) &&
           (service->jobs = jobs_create(service, error));
}

static bool open_entrance(Entrance *entrance, Service *service, bool is_admin, Error *error) {
    entrance->service = service;
    entrance->is_admin = is_admin;
    return (entrance->connections = connections_create(service, error)) != NULL;
}

/* The daemon takes the listening socket, which is -1 for one that our accept loop feeds. Without
 * MHD_USE_TURBO it would end a connection's output before we could add a last reply. */
static struct MHD_Daemon *start_daemon(Entrance *entrance, int socket, size_t connection_limit,
                                       Error *error) {
    // clang-format off
    struct MHD_Daemon *daemon = MHD_start_daemon(
        MHD_USE_EPOLL_INTERNAL_THREAD | MHD_USE_TURBO | MHD_ALLOW_SUSPEND_RESUME |
            (socket < 0 ? MHD_USE_NO_LISTEN_SOCKET : 0),
        0, NULL, NULL, exchange_step, entrance,
        MHD_OPTION_URI_LOG_CALLBACK, exchange_begin, entrance,
        MHD_OPTION_NOTIFY_COMPLETED, exchange_end, entrance,
        MHD_OPTION_NOTIFY_CONNECTION, on_connection, entrance,
        MHD_OPTION_UNESCAPE_CALLBACK, leave_escaped, NULL,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)connection_limit,
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)CONNECTION_MEMORY,
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)entrance->service->settings->idle_timeout,
        socket < 0 ? MHD_OPTION_END : MHD_OPTION_LISTEN_SOCKET, socket,
        MHD_OPTION_END);
    // clang-format on
    if (!daemon)
        error_set(error, ERROR_SYSTEM, "cannot start a network thread");
    return daemon;
}

static bool start_threads(Server *server, Error *error) {
    Service *service = &server->service;
    service->connections = server->entrance.connections;
    for (; server->daemon_count < (size_t)service->settings->network_threads;
         server->daemon_count++)
        if (!(server->daemons[server->daemon_count] = start_daemon(
                  &server->entrance, -1, server->connection_limit + SPARE_DESCRIPTORS, error)))
            return false;
    int admin_socket = server->admin_listener.socket;
    server->admin_listener.socket = -1;
    if (admin_socket >= 0 &&
        !(server->admin_daemon =
              start_daemon(&server->admin_entrance, admin_socket, ADMIN_CONNECTIONS, error)))
        return false;
    server->wake = eventfd(0, EFD_CLOEXEC);
    server->watching =
        server->wake >= 0 && pthread_create(&server->watcher, NULL, watch, server) == 0;
    return server->watching || FAIL(error, ERROR_SYSTEM, "cannot start the accepting thread");
}

Server *server_start(const Settings *settings, Error *error) {
    Server *server =
        allocate(1, sizeof *server + (size_t)settings->network_threads * sizeof(void *), error);
    if (!server)
        return NULL;
    server->wake = server->listener.socket = server->admin_listener.socket = -1;
    server->connection_limit = fit_connection_limit((size_t)settings->max_connections);
    if (!open_service(&server->service, settings, error) ||
        !open_entrance(&server->entrance, &server->service, false, error) ||
        !open_entrance(&server->admin_entrance, &server->service, true, error) ||
        !listener_open(&server->listener, settings->listen, false, error) ||
        !listener_open(&server->admin_listener, settings->admin_listen, true, error) ||
        !start_threads(server, error)) {
        server_stop(server);
        return NULL;
    }
    check_prepared_limit(&server->service);
    return server;
}

const char *server_url(const Server *server) {
    return server->listener.url;
}

const char *server_admin_url(const Server *server) {
    return server->admin_daemon ? server->admin_listener.url : NULL;
}

void server_reload(Server *server) {
    size_t failures = catalog_reload(server->service.catalog);
    check_prepared_limit(&server->service);
    log_line("reloaded the worlds%s", failures ? ", with failures" : "");
    server->service.metrics.reload_failures += failures;
    server->service.metrics.reloads++;
}

void server_stop(Server *server) {
    Service *service = &server->service;
    service->stopping = true;
    if (server->watching) {
        eventfd_write(server->wake, 1);
        pthread_join(server->watcher, NULL);
    }
    if (server->admin_daemon)
        MHD_stop_daemon(server->admin_daemon);
    jobs_destroy(service->jobs);
    for (size_t i = 0; i < server->daemon_count; i++)
        MHD_stop_daemon(server->daemons[i]);
    connections_destroy(server->entrance.connections);
    connections_destroy(server->admin_entrance.connections);
    spool_destroy(service->spool);
    lru_destroy(service->tiles);
    tile_memory_stop();
    catalog_destroy(service->catalog);
    if (server->listener.socket >= 0)
        close(server->listener.socket);
    if (server->admin_listener.socket >= 0)
        close(server->admin_listener.socket);
    if (server->wake >= 0)
        close(server->wake);
    free(server);
}
