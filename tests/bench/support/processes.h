/* Other processes: what they use, and a client that costs little. */
#pragma once

#include "support/daemon.h"

/* Runs a program, whose arguments go through the shell. It dies with this process. */
pid_t process_start(const char *command);

/* User and system time of all its threads. */
double process_cpu_seconds(pid_t pid);
double process_peak_megabytes(pid_t pid);

/* Gets a target that is not yet cached on an open connection, and returns the size of the body,
 * which it throws away. */
size_t fetch_cold(int socket, const char *target);

typedef struct {
    double seconds, megabytes;
} ExportRun;

/* Runs `reliefd export`, and removes what it made. */
ExportRun export_world(const char *world, const char *file, const char *flags, int threads);
