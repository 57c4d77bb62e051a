/* How much of the machine this process may use, and what it holds on to. */
#pragma once

#include "base/common.h"

#define CGROUP_ROOT "/sys/fs/cgroup"
#define CGROUP_MEMBERSHIP "/proc/self/cgroup"

typedef struct {
    size_t threads;      /* by affinity and CPU quota, rounded up */
    size_t memory_bytes; /* SIZE_MAX without a limit */
} Resources;

/* Reads cgroup version 2 or 1, taking the tightest limit of the process's group and its parents. */
Resources resources_available(const char *cgroup_root, const char *membership_path);

/* Has malloc keep a few freed megabytes for each thread. libwebp allocates that much for every
 * tile, and would otherwise spend half its time on fresh pages. For programs, not the library. */
void resources_keep_freed_memory(void);

/* Gives every thread that starts from now on a stack that the deepest recipe fits, whatever the C
 * library or `ulimit -s` would choose. For programs, not the library. */
void resources_size_thread_stacks(void);

/* Gives the kernel the memory that malloc keeps for the threads that freed it. Preparing a seed
 * leaves about 100 MB of that. It takes up to a few milliseconds. */
void resources_return_freed_memory(void);
