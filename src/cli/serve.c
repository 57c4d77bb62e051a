/* `reliefd serve`: starts the daemon, and turns signals into reloads and a stop. */
#include "base/clock.h"
#include "base/log.h"
#include "base/simd.h"
#include "cli/arguments.h"
#include "cli/commands.h"
#include "cli/config.h"
#include "cli/notify.h"
#include "http/server.h"

#include <signal.h>
#include <stdlib.h>

static void print_help(void) {
    puts("usage: reliefd serve [FLAGS]\n\n"
         "Serves terrain tiles over HTTP, on 127.0.0.1:8080 unless told otherwise. SIGHUP\n"
         "reloads the worlds, and SIGTERM finishes the requests in flight and stops.\n");
    config_print_flags(stdout);
    puts("\n--cache-mb is also the variable RELIEFD_CACHE_MB and the config key cache_mb, and so "
         "on.\n"
         "Flags beat variables, which beat the config file.");
}

static void reload(Server *server) {
    char state[64];
    snprintf(state, sizeof state, "RELOADING=1\nMONOTONIC_USEC=%.0f", clock_seconds() * 1e6);
    notify_supervisor(state);
    server_reload(server);
    notify_supervisor("READY=1");
}

int command_serve(int argc, char **argv, Error *error) {
    if (arguments_ask_for_help(argc, argv)) {
        print_help();
        return EXIT_SUCCESS;
    }
    config_warn_of_unknown_variables();
    Settings settings;
    if (!config_load(&settings, argc, argv, error))
        return EXIT_FAILURE;

    /* Blocked before any thread starts, so that only sigwait takes them, even as PID 1. */
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    Server *server = server_start(&settings, error);
    if (!server)
        return EXIT_FAILURE;
    if (server_admin_url(server))
        log_line("probes and metrics are at %s/", server_admin_url(server));
    log_line("%s is serving with %d worker%s and the %s kernel; open %s/", RELIEFD_VERSION,
             (int)settings.threads, settings.threads == 1 ? "" : "s", simd_name(simd_level()),
             server_url(server));
    notify_supervisor("READY=1");

    for (int received; sigwait(&signals, &received) == 0 && received == SIGHUP;)
        reload(server);

    notify_supervisor("STOPPING=1");
    server_stop(server);
    return EXIT_SUCCESS;
}
