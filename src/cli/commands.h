/* The subcommands. Each gets the arguments after its name, prints its own results, and returns an
 * exit status. main prints the error, if the command sets one. */
#pragma once

#include "base/error.h"

enum { EXIT_USAGE = 2 };

typedef int Command(int argc, char **argv, Error *error);

Command command_serve, command_check, command_health, command_export, command_import, command_find;
