/* The daemon. One thread accepts connections and watches deadlines, network threads read and
 * reply, and workers compute. One thread makes all the calls here. */
#pragma once

#include "base/error.h"
#include "http/settings.h"

typedef struct Server Server;

/* The settings must outlive the server. */
Server *server_start(const Settings *settings, Error *error);

/* The URLs at which this machine reaches it, with no trailing slash. The second may be NULL. */
const char *server_url(const Server *server);
const char *server_admin_url(const Server *server);

void server_reload(Server *server);

/* Answers the requests in flight, within the shutdown timeout, and frees the server. */
void server_stop(Server *server);
