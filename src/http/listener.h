/* The listening socket. */
#pragma once

#include "base/error.h"

#include <netdb.h>

typedef struct {
    char host[256], port[8];
} Endpoint;

/* HOST:PORT, [IPV6]:PORT, or :PORT for every IPv4 address. Port 0 picks a free one. */
bool endpoint_parse(const char *text, Endpoint *endpoint, Error *error);

/* The caller frees the list with freeaddrinfo. */
struct addrinfo *endpoint_resolve(const Endpoint *endpoint, Error *error);

typedef struct {
    int socket;     /* non-blocking */
    bool inherited; /* from systemd, which keeps it open for the next process */
    char url[128];  /* at which this machine reaches it */
} Listener;

/* Takes the socket that systemd passed, if it passed one, and otherwise binds the endpoint. The
 * admin's is the one with FileDescriptorName=admin. With neither, the socket is -1. */
bool listener_open(Listener *listener, const char *endpoint, bool is_admin, Error *error);
