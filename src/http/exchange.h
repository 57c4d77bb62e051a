/* libmicrohttpd's callbacks for one request, from its first line to its reply's last byte. They run
 * on the connection's network thread, with its Entrance as their first argument. */
#pragma once

#include "http/connections.h"

#include <microhttpd.h>

/* One address at which requests come in. */
typedef struct {
    Service *service;
    Connections *connections;
    bool is_admin;
    atomic_size_t started; /* connections that its network threads have taken up */
} Entrance;

/* A request's line and headers must fit in this, together with the headers of its reply. */
enum { CONNECTION_MEMORY = 32768 };

void *exchange_begin(void *entrance, const char *target, struct MHD_Connection *connection);

enum MHD_Result exchange_step(void *entrance, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *upload,
                              size_t *upload_size, void **state);

void exchange_end(void *entrance, struct MHD_Connection *connection, void **state,
                  enum MHD_RequestTerminationCode how);
