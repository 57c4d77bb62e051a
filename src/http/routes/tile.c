#include "http/routes/tile.h"

#include "base/clock.h"
#include "http/jobs.h"
#include "http/routes/routes.h"
#include "tiles/options.h"
#include "tiles/tile_cache.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    Service *service;
    World *world;
    TileKey key;
    LruEntry *tile;
} TileWork;

/* Takes the held entry. */
static void reply_with_tile(Request *request, Reply *reply, const TileKey *key, LruEntry *entry,
                            const char *cache_outcome) {
    const Tile *tile = lru_value(entry);
    const char *version = params_text(&request->params, "v");
    bool pinned = version && strcmp(version, output_version(key->output, request->world).text) == 0;
    reply->content_type = key->output->format->content_type;
    reply->cache_control = pinned ? CACHE_FOR_EVER : CACHE_BRIEFLY;
    /* The world counts too, so that a changed recipe changes every tag. */
    reply->etag = hash_combine(tile->hash, hash_bytes(&key->world, sizeof key->world));
    reply->shared.bytes = tile->bytes.data;
    reply->shared.size = tile->bytes.size;
    reply->shared.holder = entry;
    reply_header(reply, "X-Cache", "%s", cache_outcome);
    if (key->output->format->gzip)
        reply_header(reply, "Vary", "Accept-Encoding");
    if (key->gzip)
        reply_header(reply, "Content-Encoding", "gzip");
}

static bool run(void *argument, Job *job, Error *error) {
    (void)job;
    TileWork *work = argument;
    Service *service = work->service;
    /* Another job may have finished this tile between the miss and this job's creation. */
    if ((work->tile = lru_get(service->tiles, &work->key, sizeof work->key)))
        return true;
    double start = clock_seconds();
    if (!(work->tile = tile_cache_render(service->tiles, work->world, &work->key, error)))
        return false;
    histogram_add(&service->metrics.render_duration, clock_seconds() - start);
    service->metrics.tiles_rendered++;
    return true;
}

static void answer(void *argument, Request *request, Reply *reply) {
    TileWork *work = argument;
    reply_with_tile(request, reply, &work->key, lru_retain(work->tile), "MISS");
}

static void destroy(void *argument) {
    TileWork *work = argument;
    lru_release(work->tile);
    world_release(work->world);
    free(work);
}

static const JobType TILE_JOB = {.run = run, .answer = answer, .destroy = destroy};

bool serve_tile(Request *request, Reply *reply, const Output *output, const LayerOptions *options,
                TileAddress address) {
    params_text(&request->params, "v");
    if (!params_close(&request->params))
        return false;
    Service *service = request->service;
    TileKey key = {request->world->digest, output, output_options(output, options), address,
                   output->format->gzip && request_accepts_gzip(request)};
    LruEntry *entry = lru_get(service->tiles, &key, sizeof key);
    if (entry) {
        service->metrics.cache_hits++;
        reply_with_tile(request, reply, &key, entry, "HIT");
        return true;
    }

    service->metrics.cache_misses++;
    TileWork *work = allocate(1, sizeof *work, &request->error);
    if (!work)
        return false;
    *work = (TileWork){.service = service, .world = world_retain(request->world), .key = key};
    return jobs_defer(request, &TILE_JOB, work, &work->key, sizeof work->key);
}

bool route_tile(Request *request, Reply *reply) {
    const Captures *path = &request->captures;
    Params *params = &request->params;
    const Output *output =
        output_find(captures_get(path, "layer"), captures_get(path, "ext"), &request->error);
    if (!output || !output_check_world(output, request->world, &request->error))
        return false;
    LayerOptions options = options_read(params, request->world, output->kind);
    Scheme scheme = options_read_scheme(params);

    char *row = captures_get(path, "y"), *density = strchr(row, '@');
    if (density && strcmp(density, "@2x") == 0) {
        *density = 0;
        if ((options.size *= 2) > MAX_TILE_SIZE)
            params_reject(params, "size", "@2x doubles it, so use at most %d", MAX_TILE_SIZE / 2);
    }
    TileAddress address;
    return tile_address_parse(captures_get(path, "z"), captures_get(path, "x"), row, scheme,
                              options.tiling, &address, &request->error) &&
           serve_tile(request, reply, output, &options, address);
}
