/* Reads a request's headers. What a proxy says of the client and of its URL is believed only from
 * trusted_proxies, and only in characters that are safe wherever the URL is written. */
#include "http/request.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const char *start;
    size_t length; /* 0 for none */
} UrlPart;

const char *request_header(const Request *request, const char *name) {
    return MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

typedef struct {
    const char *name, *first;
    Buffer *joined;
} HeaderSearch;

static enum MHD_Result join_line(void *argument, enum MHD_ValueKind kind, const char *name,
                                 const char *value) {
    (void)kind;
    HeaderSearch *search = argument;
    if (strcasecmp(name, search->name) != 0)
        return MHD_YES;
    if (search->first)
        buffer_printf(search->joined, "%s, %s", search->joined->size ? "" : search->first, value);
    else
        search->first = value;
    return MHD_YES;
}

const char *request_header_list(const Request *request, const char *name, Buffer *joined) {
    HeaderSearch search = {.name = name, .joined = joined};
    MHD_get_connection_values(request->connection, MHD_HEADER_KIND, join_line, &search);
    return joined->failed ? NULL : joined->size ? (const char *)joined->data : search.first;
}

bool request_accepts_gzip(const Request *request) {
    Buffer joined = {0};
    const char *codings = request_header_list(request, "Accept-Encoding", &joined);
    const char *gzip = codings ? strcasestr(codings, "gzip") : NULL;
    const char *weight = gzip ? memchr(gzip, '=', strcspn(gzip, ",")) : NULL;
    bool accepts = gzip && (!weight || strtod(weight + 1, NULL) > 0);
    buffer_free(&joined);
    return accepts;
}

static Address peer_address(const Request *request) {
    const union MHD_ConnectionInfo *info =
        MHD_get_connection_info(request->connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS);
    return address_of_socket(info ? info->client_addr : NULL);
}

/* Some proxies add the port, as 192.0.2.7:4711 or [2001:db8::7]:4711. */
static bool parse_forwarded_address(const char *text, size_t length, Address *address) {
    bool bracketed = text[0] == '[';
    const char *end = memchr(text, bracketed ? ']' : ':', length);
    return address_parse(text, length, address) ||
           (end && address_parse(text + bracketed, (size_t)(end - text) - bracketed, address));
}

/* Each proxy appends its own peer, so the client is the last one that is not a trusted proxy. */
Address request_client(const Request *request) {
    const Networks *trusted = &request->service->trusted_proxies;
    Address client = peer_address(request), earlier;
    Buffer joined = {0};
    const char *list = request_header_list(request, "X-Forwarded-For", &joined);
    for (size_t end = list ? strlen(list) : 0; end > 0 && networks_contain(trusted, &client);) {
        size_t start = end;
        while (start > 0 && !strchr(", \t", list[start - 1]))
            start--;
        if (start < end) {
            if (!parse_forwarded_address(list + start, end - start, &earlier))
                break;
            client = earlier;
        }
        end = start - (start > 0);
    }
    buffer_free(&joined);
    return client;
}

bool is_plain_url_text(const char *text, size_t length) {
    for (size_t i = 0; i < length; i++)
        if (!isalnum((uint8_t)text[i]) && !strchr("-._~:/[]%", text[i]))
            return false;
    return true;
}

/* The first of a list of values, unless it has no place in a URL. */
static UrlPart first_value(const char *list) {
    if (!list)
        return (UrlPart){0};
    list += *list == '"';
    size_t length = strcspn(list, ",;\" ");
    return (UrlPart){list, length <= 255 && is_plain_url_text(list, length) ? length : 0};
}

/* From an X-Forwarded header, or else from RFC 7239's. */
static UrlPart forwarded(const Request *request, const char *header, const char *key) {
    const char *value = request_header(request, header);
    const char *standard = key && !value ? request_header(request, "Forwarded") : NULL;
    if (standard && (value = strcasestr(standard, key)))
        value += strlen(key);
    return first_value(value);
}

void request_append_base_url(const Request *request, Buffer *url) {
    const Settings *settings = request->service->settings;
    if (settings->public_url[0]) {
        buffer_append_text(url, settings->public_url);
        return;
    }
    UrlPart scheme = {0}, host = {0}, prefix = {0};
    Address peer = peer_address(request);
    if (networks_contain(&request->service->trusted_proxies, &peer)) {
        scheme = forwarded(request, "X-Forwarded-Proto", "proto=");
        host = forwarded(request, "X-Forwarded-Host", "host=");
        prefix = forwarded(request, "X-Forwarded-Prefix", NULL);
    }
    if (!host.length)
        host = first_value(request_header(request, "Host"));
    if (!host.length)
        host = first_value(settings->listen);
    while (prefix.length && prefix.start[prefix.length - 1] == '/')
        prefix.length--;

    bool secure = scheme.length == 5 && strncasecmp(scheme.start, "https", 5) == 0;
    buffer_append_text(url, secure ? "https://" : "http://");
    buffer_append(url, host.start, host.length);
    if (prefix.length && prefix.start[0] == '/')
        buffer_append(url, prefix.start, prefix.length);
}
