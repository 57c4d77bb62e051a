/* Every open connection and what it is doing, so that slow and idle ones can be closed.
 * libmicrohttpd's own timeout counts only silence, which a byte now and then defeats.
 *
 * Closing a socket while its client still sends would reset it, and the client could lose the reply
 * that refused it. So such a connection lingers here after libmicrohttpd has let go of it, and what
 * arrives is thrown away until the client closes or its time is up. */
#pragma once

#include "http/service.h"

typedef struct Connections Connections;
typedef struct Connection Connection;

typedef enum { PHASE_IDLE, PHASE_READING, PHASE_WORKING, PHASE_SENDING, PHASE_LINGERING } Phase;

#define TOO_SLOW_MESSAGE "the request did not arrive within request_timeout"

Connections *connections_create(Service *service, Error *error);
void connections_destroy(Connections *connections);

/* NULL without memory. Remove a connection before its socket is closed; it may then linger. */
Connection *connections_add(Connections *connections, int socket);
void connections_remove(Connections *connections, Connection *connection);
size_t connections_count(Connections *connections);

/* These are for the connection's own network thread, and take no lock. */
void connection_enter(Connection *connection, Phase phase);
/* Gives the phase time to move this many more bytes at the slowest rate allowed. */
void connection_allow_bytes(Connection *connection, uint64_t bytes);
int connection_socket(const Connection *connection);
bool connection_timed_out(const Connection *connection);
/* Notes that a request has been read to its end, and its reply written. */
void connection_settle(Connection *connection);

/* The rest is for one thread, the watcher. */

/* A descriptor that is readable when connections_discard_input has something to do. */
int connections_lingering_events(const Connections *connections);
void connections_discard_input(Connections *connections);

typedef enum {
    CLOSE_OVERDUE, /* those past their phase's time */
    CLOSE_IDLE,    /* also those between requests, when the server is stopping */
    CLOSE_ALL,
} Closing;

void connections_sweep(Connections *connections, Closing closing);

/* Closes the connections that have longest kept the server waiting, to make room for others. */
void connections_evict(Connections *connections);
