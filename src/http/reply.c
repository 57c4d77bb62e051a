/* A reply's content goes to libmicrohttpd without a copy: a buffer that it frees, a cache entry
 * that it releases, or a file that it closes. A range is an offset into any of them. */
#include "http/reply.h"

#include "base/hash.h"
#include "base/text.h"

#include <assert.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void reply_header(Reply *reply, const char *name, const char *format, ...) {
    assert(reply->header_count < MAX_REPLY_HEADERS);
    char *value = reply->headers[reply->header_count].value;
    reply->headers[reply->header_count++].name = name;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(value, sizeof reply->headers[0].value, format, arguments);
    va_end(arguments);
    text_make_printable(value);
}

bool reply_json(Reply *reply, json_t *value, Error *error) {
    reply->content_type = "application/json";
    json_write_exact(&reply->body, value);
    json_decref(value);
    buffer_append_text(&reply->body, "\n");
    return buffer_ok(&reply->body, error);
}

void reply_error(Reply *reply, unsigned status, const Error *error) {
    static const unsigned STATUS_OF_KIND[] = {
        [ERROR_NONE] = 500,      [ERROR_INVALID] = 400, [ERROR_NOT_FOUND] = 404,
        [ERROR_TOO_LARGE] = 413, [ERROR_BUSY] = 503,    [ERROR_CANCELLED] = 503,
        [ERROR_SYSTEM] = 500};
    static const char NO_MEMORY[] = "{\"error\":\"out of memory\"}\n";

    reply_free(reply);
    reply->status = status ? status : STATUS_OF_KIND[error->kind];
    reply->cache_control = CACHE_NEVER;
    if (reply->status == MHD_HTTP_SERVICE_UNAVAILABLE)
        reply_header(reply, "Retry-After", "1");
    if (!reply_json(reply, json_pack("{ss}", "error", error->message), &(Error){0})) {
        buffer_free(&reply->body);
        reply->status = MHD_HTTP_INTERNAL_SERVER_ERROR;
        reply->shared.bytes = NO_MEMORY;
        reply->shared.size = strlen(NO_MEMORY);
    }
}

void reply_free(Reply *reply) {
    buffer_free(&reply->body);
    lru_release(reply->shared.holder);
    if (reply->file.size)
        close(reply->file.descriptor);
    *reply = (Reply){0};
}

void reply_list_warnings(Reply *reply, const Warnings *warnings) {
    Buffer *body = &reply->body;
    uint8_t *end = warnings->count && body->size ? memrchr(body->data, '}', body->size) : NULL;
    if (!end || body->data[0] != '{')
        return;
    body->size = (size_t)(end - body->data);
    buffer_append_text(body, body->size > 1 ? ",\"warnings\":[" : "\"warnings\":[");
    for (size_t i = 0; i < warnings->count; i++) {
        json_t *message = json_string(warnings->messages[i]);
        buffer_append_text(body, i ? "," : "");
        json_write_exact(body, message);
        json_decref(message);
    }
    buffer_append_text(body, "]}\n");
}

static void release_holder(void *holder) {
    lru_release(holder);
}

static uint64_t content_size(const Reply *reply) {
    return reply->body.size + reply->shared.size + reply->file.size;
}

/* The response takes the content over, with no copy. */
static struct MHD_Response *take_content(Reply *reply, Selection part) {
    struct MHD_Response *response;
    if (reply->file.size) {
        if ((response = MHD_create_response_from_fd_at_offset64(part.size, reply->file.descriptor,
                                                                part.offset)))
            reply->file.size = 0;
    } else if (reply->shared.bytes) {
        if ((response = MHD_create_response_from_buffer_with_free_callback_cls(
                 part.size, (uint8_t *)reply->shared.bytes + part.offset, release_holder,
                 reply->shared.holder)))
            reply->shared.holder = NULL;
    } else if ((response = MHD_create_response_from_buffer_with_free_callback_cls(
                    part.size, part.size ? reply->body.data + part.offset : NULL, free,
                    reply->body.data))) {
        reply->body = (Buffer){0};
    }
    return response;
}

static bool add_header(struct MHD_Response *response, const char *name, const char *value) {
    return !value || !*value || MHD_add_response_header(response, name, value) == MHD_YES;
}

static bool add_headers(struct MHD_Response *response, const Reply *reply, const char *etag,
                        const Warnings *warnings) {
    bool ok = add_header(response, "Content-Type", reply->content_type) &&
              add_header(response, "Cache-Control",
                         reply->cache_control ? reply->cache_control : CACHE_REVALIDATE) &&
              add_header(response, "ETag", etag) &&
              add_header(response, "Accept-Ranges", *etag ? "bytes" : NULL) &&
              add_header(response, "Access-Control-Allow-Origin", "*") &&
              add_header(response, "Access-Control-Expose-Headers", "*") &&
              add_header(response, "X-Content-Type-Options", "nosniff");
    for (size_t i = 0; ok && i < reply->header_count; i++)
        ok = add_header(response, reply->headers[i].name, reply->headers[i].value);
    for (size_t i = 0; ok && i < warnings->count; i++)
        ok = add_header(response, "X-Warning", warnings->messages[i]);
    return ok;
}

enum { ETAG_SIZE = sizeof "\"0123456789abcdef\"" };

static void format_etag(const Reply *reply, char text[ETAG_SIZE]) {
    bool storable = !reply->cache_control || strcmp(reply->cache_control, CACHE_NEVER) != 0;
    uint64_t etag = reply->etag;
    if (!etag && reply->body.size && storable)
        etag = hash_bytes(reply->body.data, reply->body.size);
    if (etag)
        snprintf(text, ETAG_SIZE, "\"%016" PRIx64 "\"", etag);
}

/* Turns the reply into an error where the conditions refuse it. */
static Selection apply_conditions(Reply *reply, const Conditions *conditions, char *etag) {
    uint64_t size = content_size(reply);
    Selection part = conditions_select(conditions, etag, size);
    if (part.status == MHD_HTTP_PARTIAL_CONTENT)
        reply_header(reply, "Content-Range", "bytes %" PRIu64 "-%" PRIu64 "/%" PRIu64, part.offset,
                     part.offset + part.size - 1, size);
    if (part.status < MHD_HTTP_BAD_REQUEST)
        return part;

    Error error;
    bool past_end = part.status == MHD_HTTP_RANGE_NOT_SATISFIABLE;
    if (past_end)
        error_set(&error, ERROR_INVALID, "the Range %.60s has none of the %" PRIu64 " bytes",
                  conditions->range, size);
    else
        error_set(&error, ERROR_INVALID, "the condition in If-Match or If-None-Match is not met");
    reply_error(reply, part.status, &error);
    if (past_end)
        reply_header(reply, "Content-Range", "bytes */%" PRIu64, size);
    *etag = 0;
    return (Selection){reply->status, 0, content_size(reply)};
}

int64_t reply_send(Reply *reply, struct MHD_Connection *connection, const Conditions *conditions,
                   const Warnings *warnings, bool close_connection) {
    Error error;
    if (!buffer_ok(&reply->body, &error))
        reply_error(reply, 0, &error);
    char etag[ETAG_SIZE] = "";
    format_etag(reply, etag);
    Selection part = reply->status ? (Selection){reply->status, 0, content_size(reply)}
                                   : apply_conditions(reply, conditions, etag);

    struct MHD_Response *response = take_content(reply, part);
    bool sent = response && add_headers(response, reply, etag, warnings) &&
                add_header(response, "Connection", close_connection ? "close" : NULL) &&
                MHD_queue_response(connection, part.status, response) == MHD_YES;
    if (response)
        MHD_destroy_response(response);
    reply_free(reply);
    reply->status = part.status;
    return !sent ? -1 : part.status == MHD_HTTP_NOT_MODIFIED ? 0 : (int64_t)part.size;
}
