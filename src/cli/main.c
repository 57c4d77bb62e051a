/* Sets up the process, and runs the command that the first argument names. */
#include "base/json.h"
#include "base/log.h"
#include "base/resources.h"
#include "base/simd.h"
#include "base/text.h"
#include "cli/commands.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char HELP[] =
    "reliefd serves seamless terrain tiles, computed from a seed.\n\n"
    "usage: reliefd serve  [--config FILE] [--listen HOST:PORT] [--threads N] [--cache-mb N]\n"
    "                      [--worlds DIR] [--public-url URL]\n"
    "       reliefd export WORLD|RECIPE.json -o FILE [--layer L] --bbox W,S,E,N --zoom A[-B]\n"
    "                      [--seed S] [--shard I/N]\n"
    "       reliefd import FILE [-o NAME.json]    a recipe for a drawn map or an elevation file\n"
    "       reliefd find   WORLD|RECIPE.json [--landform L] [--climate C] [--count N] [--seed S]\n"
    "       reliefd check  FILE...    validate a config or recipes\n"
    "       reliefd health            probe a running daemon\n"
    "       reliefd --help | --version\n\n"
    "'reliefd COMMAND --help' lists all of a command's flags.\n"
    "RELIEFD_SIMD=scalar|avx2|avx512|neon forces a kernel.\n";

static const char *const NAMES[] = {"serve", "export", "import", "find", "check", "health", NULL};
static Command *const COMMANDS[] = {command_serve, command_export, command_import,
                                    command_find,  command_check,  command_health};

static int run(int argc, char **argv, Error *error) {
    if (argc < 2) {
        fputs(HELP, stderr);
        return EXIT_USAGE;
    }
    if (text_find((const char *const[]){"--help", "-h", "help", NULL}, argv[1]) >= 0) {
        fputs(HELP, stdout);
        return EXIT_SUCCESS;
    }
    if (strcmp(argv[1], "--version") == 0) {
        puts("reliefd " RELIEFD_VERSION);
        return EXIT_SUCCESS;
    }
    int command = text_find(NAMES, argv[1]);
    if (command < 0) {
        Suggestion suggestion;
        error_set(error, ERROR_INVALID, "unknown command \"%.60s\"; %s", argv[1],
                  text_suggest(&suggestion, argv[1], NAMES));
        return EXIT_USAGE;
    }
    const char *kernel = getenv("RELIEFD_SIMD");
    if (kernel && *kernel && !simd_select(kernel, error)) {
        error_prefix(error, "RELIEFD_SIMD");
        return EXIT_FAILURE;
    }
    return COMMANDS[command](argc - 2, argv + 2, error);
}

int main(int argc, char **argv) {
    resources_keep_freed_memory();
    resources_size_thread_stacks();
    json_guard_allocations();
    Error error = {0};
    int status = run(argc, argv, &error);
    if (status != EXIT_SUCCESS && error.kind != ERROR_NONE)
        log_line("%s", error.message);
    return status;
}
