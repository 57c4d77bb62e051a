/* One HTTP request, as a route sees it. Only its connection's network thread touches it, but for
 * the fields that jobs.c guards. */
#pragma once

#include "http/reply.h"
#include "http/service.h"
#include "http/url.h"

#include <sys/queue.h>

typedef struct Request {
    Service *service;
    struct MHD_Connection *connection;
    char method[16];
    Captures captures; /* from the route's pattern */
    Params params;     /* from the query; their errors go to `error` */
    World *world;      /* the pattern's {world}, held until the request ends */
    Buffer body;       /* a job may take it over */
    SpoolFile *export; /* the file that is being sent, held until the request ends */
    Error error;

    /* The server's own. */
    const struct Route *route;
    struct Connection *tracked;
    bool on_admin_address;
    bool headers_seen, arrived_whole, takes_interim_replies;
    unsigned status; /* of a refusal that the error's kind does not imply, and then of the reply */
    int64_t reply_size;
    bool reply_may_not_fit;
    uint64_t written_before_reply; /* on the connection; read only if the reply may not fit */
    uint64_t bytes_arrived;        /* of the body */
    size_t body_bytes;             /* those of them that were kept */
    double started;

    /* Guarded by the lock in jobs.c. */
    struct Job *job;
    LIST_ENTRY(Request) waiting;
    bool is_waiting, suspended, probed;
    enum { DISMISSED_NOT, DISMISSED_CLIENT_LEFT, DISMISSED_SERVER_STOPS } dismissed;

    char *target;   /* as it came */
    char decoded[]; /* what captures and parameters point into */
} Request;

/* Runs on a network thread, so it must be quick: it fills in the reply, or calls jobs_defer. On
 * failure it sets request->error. */
typedef bool Handler(Request *request, Reply *reply);

/* The first line with this name, or NULL. */
const char *request_header(const Request *request, const char *name);

/* For a header that is a list, whose lines count as one. Gives NULL where it is absent. Several
 * lines are joined in `joined`, which starts as {0} and which the caller frees. */
const char *request_header_list(const Request *request, const char *name, Buffer *joined);

bool request_accepts_gzip(const Request *request);

/* The peer, or whom a trusted proxy forwards for. */
Address request_client(const Request *request);

/* Appends the URL at which the client reaches this server's root, with no trailing slash. It holds
 * nothing that JSON, XML or HTML would need escaped. */
void request_append_base_url(const Request *request, Buffer *url);

/* Whether a text is fit to be part of such a URL. */
bool is_plain_url_text(const char *text, size_t length);
