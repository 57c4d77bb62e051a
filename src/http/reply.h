/* What a route answers with. Start from {0}; reply_send adds what every reply has. */
#pragma once

#include "base/json.h"
#include "base/lru.h"
#include "base/warnings.h"
#include "http/conditions.h"

#include <microhttpd.h>

#define CACHE_NEVER "no-store"
#define CACHE_REVALIDATE "no-cache"
#define CACHE_BRIEFLY "public, max-age=60"
#define CACHE_FOR_EVER "public, max-age=31536000, immutable"

enum { MAX_REPLY_HEADERS = 12 };

typedef struct {
    unsigned status;           /* 0 for 200 */
    const char *content_type;  /* static */
    const char *cache_control; /* static; NULL for CACHE_REVALIDATE */
    uint64_t etag;             /* 0 to hash `body`, or for none with any other content */

    /* The content is one of these three, and the reply owns it. */
    Buffer body;
    struct {
        const void *bytes;
        size_t size;
        LruEntry *holder; /* keeps the bytes alive; NULL for static ones */
    } shared;
    struct {
        int descriptor;
        uint64_t size; /* 0 for no file */
    } file;

    struct {
        const char *name; /* static */
        char value[160];
    } headers[MAX_REPLY_HEADERS];
    size_t header_count;
} Reply;

/* The value is cut to fit, and made printable. */
PRINTF_LIKE(3) void reply_header(Reply *reply, const char *name, const char *format, ...);

/* Takes the value's reference. NULL, as a failed json_pack gives, is out of memory. */
bool reply_json(Reply *reply, json_t *value, Error *error);

/* Replaces the reply with a JSON error. A status of 0 follows from the error's kind. */
void reply_error(Reply *reply, unsigned status, const Error *error);

/* Adds `warnings` to a body that is a JSON object, if there are any. */
void reply_list_warnings(Reply *reply, const Warnings *warnings);

/* Queues the part of the reply that the conditions select, and gives up its content. Sets
 * reply->status to what was sent. Returns the size of that part, or -1 on failure. */
int64_t reply_send(Reply *reply, struct MHD_Connection *connection, const Conditions *conditions,
                   const Warnings *warnings, bool close_connection);

void reply_free(Reply *reply);
