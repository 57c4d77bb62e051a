/* What every request shares. The pointers stay the same while the server runs. */
#pragma once

#include "base/lru.h"
#include "http/address.h"
#include "http/metrics.h"
#include "http/settings.h"
#include "http/spool.h"
#include "tiles/catalog.h"

typedef struct {
    const Settings *settings;
    Networks trusted_proxies;
    Catalog *catalog;
    Lru *tiles;
    Spool *spool;
    struct Jobs *jobs;
    struct Connections *connections; /* those of `listen` */
    Metrics metrics;
    atomic_size_t body_bytes; /* of the request bodies in memory */
    atomic_bool stopping;
} Service;
