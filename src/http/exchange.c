/* libmicrohttpd calls exchange_step once with the headers, once for each part of the body, and then
 * until there is a reply. A reply on the first call skips the body and closes the connection. */
#include "http/exchange.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/text.h"
#include "http/access_log.h"
#include "http/jobs.h"
#include "http/router.h"
#include "http/wire.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* All request bodies together may hold this many times the limit for one. */
enum { BODIES_AT_LIMIT = 4 };
/* As nginx logs it. */
enum { STATUS_CLIENT_LEFT = 499 };
/* libmicrohttpd keeps a record of this size for each header. A request whose head takes no more
 * than a quarter of CONNECTION_MEMORY always leaves room for the reply's. */
enum { HEADER_RECORD_BYTES = 64, ROOMY_HEAD_BYTES = CONNECTION_MEMORY / 4 };

static Connection *tracked_of(struct MHD_Connection *connection) {
    return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

/* libmicrohttpd would next split the query and the first Cookie header into CONNECTION_MEMORY, and
 * many parameters or cookies would fill it. We read our own copy of the query, and no cookies, so
 * it is given an empty one of each. The target lies in its read buffer, which is writable. */
static void spare_connection_memory(struct MHD_Connection *connection, const char *target) {
    char *question_mark = strchr(target, '?');
    if (question_mark)
        question_mark[1] = 0;
    MHD_set_connection_value(connection, MHD_HEADER_KIND, MHD_HTTP_HEADER_COOKIE, "");
}

void *exchange_begin(void *argument, const char *target, struct MHD_Connection *connection) {
    const Entrance *entrance = argument;
    Connection *tracked = tracked_of(connection);
    target = target ? target : "";
    size_t size = strlen(target) + 1;
    Request *request = tracked ? calloc(1, sizeof *request + 2 * size) : NULL;
    if (!request)
        return NULL;
    request->service = entrance->service;
    request->on_admin_address = entrance->is_admin;
    request->connection = connection;
    request->tracked = tracked;
    request->params.error = &request->error;
    request->started = clock_seconds();
    memcpy(request->decoded, target, size);
    request->target = memcpy(request->decoded + size, target, size);
    spare_connection_memory(connection, target);
    connection_enter(tracked, PHASE_READING);
    return request;
}

/* Of the request's line and headers; 0 until all have been read. */
static size_t head_size(struct MHD_Connection *connection) {
    const union MHD_ConnectionInfo *info =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_REQUEST_HEADER_SIZE);
    return info ? info->header_size : 0;
}

/* Prepares for noticing that the reply was dropped, where it could be. That takes a system call. */
static void note_if_reply_may_not_fit(Request *request) {
    int headers = MHD_get_connection_values(request->connection, MHD_HEADER_KIND, NULL, NULL);
    request->reply_may_not_fit =
        head_size(request->connection) + (size_t)headers * HEADER_RECORD_BYTES > ROOMY_HEAD_BYTES;
    if (request->reply_may_not_fit)
        request->written_before_reply = wire_state(connection_socket(request->tracked)).written;
}

static enum MHD_Result send_reply(Request *request, Reply *reply) {
    note_if_reply_may_not_fit(request);
    const Warnings *warnings = &request->params.warnings;
    if (reply->status >= MHD_HTTP_BAD_REQUEST || (request->route && request->route->lists_warnings))
        reply_list_warnings(reply, warnings);
    Buffer joined[2] = {0};
    Conditions conditions = {.method = request->method,
                             .if_match = request_header_list(request, "If-Match", &joined[0]),
                             .if_none_match =
                                 request_header_list(request, "If-None-Match", &joined[1]),
                             .if_range = request_header(request, "If-Range"),
                             .range = request_header(request, "Range")};
    request->reply_size =
        reply_send(reply, request->connection, &conditions, warnings, request->service->stopping);
    buffer_free(&joined[0]);
    buffer_free(&joined[1]);
    request->status = reply->status;
    if (request->reply_size < 0)
        return MHD_NO;
    connection_enter(request->tracked, PHASE_SENDING);
    connection_allow_bytes(request->tracked, (uint64_t)request->reply_size);
    return MHD_YES;
}

static enum MHD_Result send_error(Request *request, Reply *reply) {
    if (request->error.kind == ERROR_SYSTEM)
        log_line("%.*s: %s", (int)MIN(strcspn(request->target, "?"), 200), request->target,
                 request->error.message);
    reply_error(reply, request->status, &request->error);
    if (reply->status == MHD_HTTP_METHOD_NOT_ALLOWED)
        reply_header(reply, "Allow", "%s", route_methods(request->route));
    return send_reply(request, reply);
}

static uint64_t body_limit(const Request *request) {
    return (uint64_t)request->service->settings->max_body_mb * MEGABYTE;
}

static bool check_body_size(Request *request, uint64_t size) {
    return size <= body_limit(request) ||
           FAIL(&request->error, ERROR_TOO_LARGE,
                "the body has at least %" PRIu64 " bytes; the limit is %" PRIu64, size,
                body_limit(request));
}

/* A request that fails here has its body read and thrown away first, which keeps its connection
 * open. It is refused at once only if the body is too large, has no known end, or waits for our
 * consent; its connection then lingers. */
static enum MHD_Result read_headers(Request *request, const char *method, const char *version) {
    request->headers_seen = true;
    request->takes_interim_replies = strcmp(version, MHD_HTTP_VERSION_1_0) != 0;
    snprintf(request->method, sizeof request->method, "%s", method);
    const char *coding = request_header(request, "Transfer-Encoding");
    if (coding && strcasecmp(coding, "chunked") != 0) {
        error_set(&request->error, ERROR_INVALID,
                  "Transfer-Encoding: %.60s is not supported; use chunked or none", coding);
        return send_error(request, &(Reply){0});
    }
    const char *length = request_header(request, "Content-Length");
    uint64_t size = 0;
    if (length && !text_to_unsigned(length, &size))
        size = UINT64_MAX;
    if (router_match(request) && check_body_size(request, size))
        return MHD_YES;
    bool at_once = size > body_limit(request) || request_header(request, "Expect");
    return at_once ? send_error(request, &(Reply){0}) : MHD_YES;
}

/* No reply can be queued in mid-body, so after an error the rest is thrown away. Bytes past the
 * limit earn the request no more time. */
static void read_body(Request *request, const char *bytes, size_t size) {
    Service *service = request->service;
    request->bytes_arrived += size;
    if (request->bytes_arrived <= body_limit(request))
        connection_allow_bytes(request->tracked, size);
    if (request->error.kind != ERROR_NONE || !check_body_size(request, request->bytes_arrived))
        return;
    request->body_bytes += size;
    size_t room = BODIES_AT_LIMIT * (size_t)service->settings->max_body_mb * MEGABYTE;
    if (atomic_fetch_add(&service->body_bytes, size) + size > room)
        error_set(&request->error, ERROR_BUSY,
                  "too many large requests are in progress; try again");
    else
        buffer_append(&request->body, bytes, size);
    buffer_ok(&request->body, &request->error);
}

enum MHD_Result exchange_step(void *entrance, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *upload,
                              size_t *upload_size, void **state) {
    (void)entrance, (void)connection, (void)path;
    Request *request = *state;
    if (!request)
        return MHD_NO;
    if (!request->headers_seen)
        return read_headers(request, method, version);
    if (*upload_size) {
        read_body(request, upload, *upload_size);
        *upload_size = 0;
        return MHD_YES;
    }

    Reply reply = {0};
    if (!request->arrived_whole) {
        request->arrived_whole = true;
        connection_enter(request->tracked, PHASE_WORKING);
        if (request->error.kind != ERROR_NONE || !router_dispatch(request, &reply))
            return send_error(request, &reply);
        /* With a job, it is suspended only on the next call, which follows at once. By then
         * libmicrohttpd has stopped reading. Otherwise it would read again on being resumed, and
         * drop a client that has half-closed. */
        return request->job ? MHD_YES : send_reply(request, &reply);
    }
    if (jobs_suspend(request))
        return MHD_YES;
    if (jobs_answer(request, &reply))
        return send_reply(request, &reply);
    return request->dismissed == DISMISSED_CLIENT_LEFT ? MHD_NO : send_error(request, &reply);
}

/* Whether a reply that was queued never started, for lack of CONNECTION_MEMORY. */
static bool reply_was_dropped(const Request *request, unsigned status) {
    /* When memory runs out just after the last header, version 0.9.75 drops or garbles its 431. */
    if (!request->headers_seen)
        return status == MHD_HTTP_REQUEST_HEADER_FIELDS_TOO_LARGE && head_size(request->connection);
    if (!request->reply_may_not_fit)
        return false;
    WireState wire = wire_state(connection_socket(request->tracked));
    return wire.received > 0 && wire.written == request->written_before_reply;
}

/* Makes sure that a request that ended badly has had a reply. Returns the status to record. */
static unsigned refuse_if_unanswered(const Request *request, enum MHD_RequestTerminationCode how) {
    int socket = connection_socket(request->tracked);
    const union MHD_ConnectionInfo *queued =
        MHD_get_connection_info(request->connection, MHD_CONNECTION_INFO_HTTP_STATUS);
    unsigned status = queued ? queued->http_status : 0;
    if (status && reply_was_dropped(request, status)) {
        status = strlen(request->target) > MAX_URL_LENGTH
                     ? MHD_HTTP_URI_TOO_LONG
                     : MHD_HTTP_REQUEST_HEADER_FIELDS_TOO_LARGE;
        wire_refuse(socket, status,
                    "the URL and the headers are too large; with the reply's headers, the limit is "
                    "32768 bytes");
    }
    if (status)
        return status >= MHD_HTTP_BAD_REQUEST ? status : STATUS_CLIENT_LEFT;

    if (request->reply_size < 0) {
        wire_refuse(socket, status = MHD_HTTP_INTERNAL_SERVER_ERROR, "out of memory");
    } else if (how == MHD_REQUEST_TERMINATED_TIMEOUT_REACHED ||
               connection_timed_out(request->tracked)) {
        wire_refuse(socket, status = MHD_HTTP_REQUEST_TIMEOUT, TOO_SLOW_MESSAGE);
    } else if (!request->arrived_whole) {
        wire_refuse(socket, MHD_HTTP_BAD_REQUEST, "the request is malformed or cut short");
    }
    return status ? status : STATUS_CLIENT_LEFT;
}

void exchange_end(void *entrance, struct MHD_Connection *connection, void **state,
                  enum MHD_RequestTerminationCode how) {
    (void)entrance;
    Request *request = *state;
    if (!request) {
        if (tracked_of(connection))
            wire_refuse(connection_socket(tracked_of(connection)), MHD_HTTP_INTERNAL_SERVER_ERROR,
                        "out of memory");
        return;
    }
    *state = NULL;
    jobs_forget(request);
    if (how != MHD_REQUEST_TERMINATED_COMPLETED_OK || !request->status)
        request->status = refuse_if_unanswered(request, how);
    else if (request->arrived_whole)
        connection_settle(request->tracked);
    connection_enter(request->tracked, PHASE_IDLE);

    Service *service = request->service;
    if (request->headers_seen || request->status != STATUS_CLIENT_LEFT) {
        double seconds = clock_seconds() - request->started;
        service->metrics.replies[request->status]++;
        histogram_add(&service->metrics.request_duration, seconds);
        access_log_write(request, seconds);
    }
    service->body_bytes -= request->body_bytes;
    buffer_free(&request->body);
    spool_release(request->export);
    world_release(request->world);
    free(request);
}
