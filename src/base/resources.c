#include "base/resources.h"

#include <limits.h>
#include <malloc.h>
#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The number at a place in a one-line file; 0 for "max", a negative number, or no such file. */
static double read_limit(const char *folder, const char *name, int place) {
    char path[PATH_MAX + 32], line[128];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (!file)
        return 0;
    char *at = fgets(line, sizeof line, file);
    fclose(file);
    double limit = 0;
    for (int i = 0; at && i <= place; i++)
        limit = strtod(at, &at);
    return MAX(limit, 0);
}

static void apply_limits(Resources *resources, const char *folder) {
    double quota = read_limit(folder, "cpu.max", 0) + read_limit(folder, "cpu.cfs_quota_us", 0);
    double period = read_limit(folder, "cpu.max", 1) + read_limit(folder, "cpu.cfs_period_us", 0);
    if (quota > 0 && period > 0)
        resources->threads = (size_t)MIN(ceil(quota / period), (double)resources->threads);

    /* Version 1 spells "no limit" as a number near 2^63. */
    double memory =
        read_limit(folder, "memory.max", 0) + read_limit(folder, "memory.limit_in_bytes", 0);
    if (memory > 0 && memory < 0x1p62)
        resources->memory_bytes = MIN((size_t)memory, resources->memory_bytes);
}

/* A line is "ID:CONTROLLERS:/GROUP"; version 2 names no controllers. */
static void apply_group(Resources *resources, const char *root, char *line) {
    strsep(&line, ":");
    const char *controllers = strsep(&line, ":"), *group = strsep(&line, "\n");
    if (!group)
        return;
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s/%s%s", root, controllers, group);
    size_t mount_length = strlen(root) + 1 + strlen(controllers);
    for (char *slash; (slash = strrchr(folder, '/')); *slash = 0) {
        apply_limits(resources, folder);
        if (strlen(folder) <= mount_length)
            break;
    }
}

Resources resources_available(const char *cgroup_root, const char *membership_path) {
    cpu_set_t allowed;
    long processors = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                          ? CPU_COUNT(&allowed)
                          : sysconf(_SC_NPROCESSORS_ONLN);
    Resources resources = {(size_t)MAX(processors, 1), SIZE_MAX};
    FILE *membership = fopen(membership_path, "re");
    if (membership) {
        for (char line[PATH_MAX]; fgets(line, sizeof line, membership);)
            apply_group(&resources, cgroup_root, line);
        fclose(membership);
    }
    return resources;
}

void resources_keep_freed_memory(void) {
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 8 * MEGABYTE);
    mallopt(M_TRIM_THRESHOLD, 8 * MEGABYTE);
#endif
}

void resources_return_freed_memory(void) {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

void resources_size_thread_stacks(void) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return;
    /* glibc's usual size, and the most that musl takes. Only the pages in use are resident. */
    pthread_attr_setstacksize(&attributes, 8 * MEGABYTE);
    pthread_setattr_default_np(&attributes);
    pthread_attr_destroy(&attributes);
}
