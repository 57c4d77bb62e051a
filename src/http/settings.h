/* What an operator can set. docs/configuration.md describes each; src/cli/config.c reads them. */
#pragma once

#include "tiles/catalog.h"

#include <limits.h>

typedef enum { ACCESS_LOG_OFF, ACCESS_LOG_TEXT, ACCESS_LOG_JSON } AccessLog;

/* Texts are "" where unset. Times are in seconds. */
typedef struct {
    char listen[PATH_MAX], admin_listen[PATH_MAX], public_url[PATH_MAX], trusted_proxies[PATH_MAX];
    char worlds[PATH_MAX], default_world[PATH_MAX];
    int64_t threads, network_threads;
    int64_t cache_mb, prepared_mb;
    bool inline_recipes;
    int64_t inline_cost_limit, inline_seed_mb;
    int64_t queue_limit, queue_timeout, cpu_limit;
    int64_t max_connections, idle_timeout, request_timeout, max_body_mb;
    int64_t shutdown_delay, shutdown_timeout;
    int64_t export_jobs, export_max_samples, export_max_tiles, spool_mb, spool_keep;
    char spool_dir[PATH_MAX];
    int access_log; /* an AccessLog */
} Settings;

/* The worlds that the settings name, which must include the default one. */
Catalog *settings_open_catalog(const Settings *settings, Error *error);
