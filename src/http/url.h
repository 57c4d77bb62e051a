/* Request targets in, and URLs out. libmicrohttpd's own decoding is not used: it cuts a path short
 * at %00 and turns %2F into a separator. */
#pragma once

#include "base/buffer.h"
#include "base/params.h"

enum { MAX_URL_LENGTH = 16384, MAX_SEGMENTS = 8, MAX_CAPTURES = 8 };

typedef struct {
    char *segments[MAX_SEGMENTS];
    size_t segment_count; /* MAX_SEGMENTS + 1 for any longer path */
    char *query;          /* still encoded */
} Url;

/* Splits and decodes the path in place; the results point into `target`. A closing slash is
 * dropped. */
bool url_parse(char *target, Url *url, Error *error);

/* Splits and decodes a query in place. Errors go to params->error. */
bool url_parse_query(char *query, Params *params);

/* What the {names} of a pattern matched. */
typedef struct {
    struct {
        const char *name; /* ends at '}' */
        char *value;
    } items[MAX_CAPTURES];
    size_t count;
} Captures;

/* A pattern's segment is a literal, {name}, {name}.literal or {name}.{name}; the last dot divides.
 * A match cuts the URL's segments at those dots. */
bool url_match(Url *url, const char *pattern, Captures *captures);

/* NULL if the pattern has no such name. */
char *captures_get(const Captures *captures, const char *name);

/* Appends text with everything but unreserved characters and commas percent-encoded. */
void url_append_encoded(Buffer *url, const char *text);

/* Appends "?name=value", or "&name=value" if the URL has a query already. */
void url_append_param(Buffer *url, const char *name, const char *value);
