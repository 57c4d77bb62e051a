#include "http/listener.h"

#include "base/text.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { FIRST_INHERITED_SOCKET = 3, BACKLOG = 4096 };

bool endpoint_parse(const char *text, Endpoint *endpoint, Error *error) {
    if (strstr(text, "://"))
        return FAIL(error, ERROR_INVALID,
                    "\"%.100s\" is a URL; give only HOST:PORT, such as 127.0.0.1:8080", text);
    const char *colon = strrchr(text, ':'), *host = text;
    size_t length = colon ? (size_t)(colon - text) : 0;
    uint64_t port;
    if (!colon || !text_to_unsigned(colon + 1, &port) || port > UINT16_MAX ||
        length >= sizeof endpoint->host)
        return FAIL(error, ERROR_INVALID,
                    "\"%.100s\" is not HOST:PORT with a port up to 65535, such as 127.0.0.1:8080",
                    text);
    if (length >= 2 && host[0] == '[' && host[length - 1] == ']') {
        host++;
        length -= 2;
    }
    for (size_t i = 0; i < length; i++)
        if (!isalnum((uint8_t)host[i]) && !strchr("-._:%*", host[i]))
            return FAIL(error, ERROR_INVALID, "\"%.*s\" is not a host's name or address",
                        (int)MIN(length, 100), host);
    snprintf(endpoint->host, sizeof endpoint->host, "%.*s", length ? (int)length : 7,
             length ? host : "0.0.0.0");
    snprintf(endpoint->port, sizeof endpoint->port, "%u", (uint16_t)port);
    return true;
}

struct addrinfo *endpoint_resolve(const Endpoint *endpoint, Error *error) {
    struct addrinfo wanted = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV}, *found;
    int failure = getaddrinfo(endpoint->host, endpoint->port, &wanted, &found);
    if (!failure)
        return found;
    error_set(error, ERROR_INVALID, "cannot find the host %s: %s", endpoint->host,
              gai_strerror(failure));
    return NULL;
}

static bool bind_endpoint(Listener *listener, const char *text, const char *flag, Error *error) {
    Endpoint endpoint;
    struct addrinfo *found =
        endpoint_parse(text, &endpoint, error) ? endpoint_resolve(&endpoint, error) : NULL;
    if (!found)
        return false;
    /* Where a name such as localhost has both kinds of address, more clients reach IPv4. */
    const struct addrinfo *address = found;
    for (const struct addrinfo *other = found; other; other = other->ai_next)
        if (other->ai_family == AF_INET && address->ai_family != AF_INET)
            address = other;

    int descriptor = listener->socket = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    bool ok = descriptor >= 0 &&
              setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
              bind(descriptor, address->ai_addr, address->ai_addrlen) == 0 &&
              listen(descriptor, BACKLOG) == 0;
    if (!ok)
        error_set(error, ERROR_SYSTEM, "cannot listen on %s: %s; choose another address with %s",
                  text, strerror(errno), flag);
    freeaddrinfo(found);
    return ok;
}

static uint64_t number_in_variable(const char *name) {
    const char *text = getenv(name);
    uint64_t number;
    return text && text_to_unsigned(text, &number) ? number : 0;
}

static bool describe(Listener *listener, Error *error) {
    struct sockaddr_storage address;
    socklen_t size = sizeof address;
    char host[64], port[8];
    if (getsockname(listener->socket, (struct sockaddr *)&address, &size) != 0 ||
        getnameinfo((struct sockaddr *)&address, size, host, sizeof host, port, sizeof port,
                    NI_NUMERICHOST | NI_NUMERICSERV) != 0)
        return FAIL(error, ERROR_INVALID, "the listening socket is not a TCP socket");
    bool everywhere = strcmp(host, "0.0.0.0") == 0 || strcmp(host, "::") == 0;
    snprintf(listener->url, sizeof listener->url,
             !everywhere && strchr(host, ':') ? "http://[%s]:%s" : "http://%s:%s",
             everywhere ? "localhost" : host, port);
    return true;
}

static bool inherit(Listener *listener, bool is_admin, Error *error) {
    if (number_in_variable("LISTEN_PID") != (uint64_t)getpid())
        return true;
    const char *names = getenv("LISTEN_FDNAMES");
    names = names ? names : "";
    for (uint64_t i = 0; i < number_in_variable("LISTEN_FDS"); i++) {
        size_t length = strcspn(names, ":");
        if (is_admin == (length == strlen("admin") && strncmp(names, "admin", length) == 0)) {
            if (listener->inherited)
                return FAIL(error, ERROR_INVALID,
                            "systemd passed more than one socket; give one ListenStream");
            *listener = (Listener){.socket = FIRST_INHERITED_SOCKET + (int)i, .inherited = true};
        }
        names += length + (names[length] == ':');
    }
    return true;
}

bool listener_open(Listener *listener, const char *endpoint, bool is_admin, Error *error) {
    *listener = (Listener){.socket = -1};
    if (!inherit(listener, is_admin, error))
        return false;
    if (!listener->inherited && !*endpoint)
        return true;
    if (!listener->inherited &&
        !bind_endpoint(listener, endpoint, is_admin ? "--admin-listen" : "--listen", error))
        return false;
    fcntl(listener->socket, F_SETFL, O_NONBLOCK);
    return describe(listener, error);
}
