/* `reliefd health`: a probe for containers that have no curl. */
#include "cli/arguments.h"
#include "cli/commands.h"
#include "cli/config.h"
#include "http/listener.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

enum { TIMEOUT_SECONDS = 3 };

static const char HELP[] =
    "usage: reliefd health [--listen HOST:PORT] [--admin-listen HOST:PORT] [--config FILE]\n\n"
    "Asks a running daemon for /healthz, and exits 0 if it answers. It finds the daemon by the\n"
    "same flags, variables and config file as serve, and prefers the admin address.";

static bool probe(const struct addrinfo *address, Error *error) {
    static const char REQUEST[] = "GET /healthz HTTP/1.0\r\n\r\n";
    const struct timeval timeout = {.tv_sec = TIMEOUT_SECONDS};
    char reply[256] = "";
    int descriptor = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    bool answered =
        descriptor >= 0 &&
        setsockopt(descriptor, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout) == 0 &&
        setsockopt(descriptor, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout) == 0 &&
        connect(descriptor, address->ai_addr, address->ai_addrlen) == 0 &&
        send(descriptor, REQUEST, sizeof REQUEST - 1, MSG_NOSIGNAL) > 0 &&
        recv(descriptor, reply, sizeof reply - 1, MSG_WAITALL) >= 0;
    int cause = errno == EAGAIN || errno == EINPROGRESS ? ETIMEDOUT : errno;
    if (descriptor >= 0)
        close(descriptor);
    if (!answered)
        return FAIL(error, ERROR_SYSTEM, "%s", strerror(cause));
    return (strncmp(reply, "HTTP/1.", 7) == 0 && strncmp(reply + 8, " 200", 4) == 0) ||
           FAIL(error, ERROR_SYSTEM, "it answered \"%.*s\"", (int)strcspn(reply, "\r\n"), reply);
}

int command_health(int argc, char **argv, Error *error) {
    if (arguments_ask_for_help(argc, argv)) {
        puts(HELP);
        return EXIT_SUCCESS;
    }
    Settings settings;
    if (!config_load(&settings, argc, argv, error))
        return EXIT_FAILURE;
    const char *where = settings.admin_listen[0] ? settings.admin_listen : settings.listen;
    Endpoint endpoint;
    if (!endpoint_parse(where, &endpoint, error))
        return EXIT_FAILURE;
    if (strcmp(endpoint.host, "0.0.0.0") == 0 || strcmp(endpoint.host, "::") == 0)
        snprintf(endpoint.host, sizeof endpoint.host, "%s",
                 endpoint.host[0] == ':' ? "::1" : "127.0.0.1");

    struct addrinfo *found = endpoint_resolve(&endpoint, error);
    bool healthy = false;
    for (const struct addrinfo *address = found; address && !healthy; address = address->ai_next)
        healthy = probe(address, error);
    if (found)
        freeaddrinfo(found);
    if (!healthy) {
        error_prefix(error, "no healthy daemon at %s", where);
        return EXIT_FAILURE;
    }
    puts("ok");
    return EXIT_SUCCESS;
}
