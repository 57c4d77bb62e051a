/* The catalogue, and the description of one world. */
#include "http/routes/links.h"
#include "http/routes/routes.h"
#include "tiles/metadata.h"
#include "tiles/options.h"

#include <string.h>

static json_t *link_to(const Request *request, const char *root, const char *name,
                       const char *rest) {
    Buffer url = {0};
    link_append_world(&url, request, root, name);
    buffer_append_text(&url, rest);
    link_append_query(&url, request, NULL);
    return link_to_json(&url);
}

static json_t *summarise(const Request *request, const char *name, const World *world,
                         uint64_t seed) {
    return json_pack("{ss ss ss ss so s[ff] s[fff] ss so}", "name", name, "title",
                     world_label(name, world), "description", world->description, "geometry",
                     world->recipe.sphere ? "sphere" : "flat", "seed", seed_to_json(seed), "range",
                     world->range[0], world->range[1], "center", world->center[0], world->center[1],
                     world->center[2], "fingerprint", world->fingerprint, "url",
                     link_to(request, "worlds", name, ""));
}

typedef struct {
    const Request *request;
    json_t *worlds;
    bool failed;
} Listing;

static void list_world(const char *name, const World *world, void *context) {
    Listing *listing = context;
    json_t *summary = summarise(listing->request, name, world, world->seed);
    listing->failed |= json_array_append_new(listing->worlds, summary) != 0;
}

bool route_worlds(Request *request, Reply *reply) {
    if (!params_close(&request->params))
        return false;
    const Settings *settings = request->service->settings;
    Listing listing = {.request = request, .worlds = json_array()};
    catalog_each(request->service->catalog, list_world, &listing);
    json_t *document = json_pack("{ss sb so}", "default", settings->default_world, "inline_recipes",
                                 settings->inline_recipes, "worlds", listing.worlds);
    return reply_json(reply, document, &request->error) &&
           (!listing.failed || FAIL_NO_MEMORY(&request->error));
}

static json_t *list_channels(const World *world) {
    json_t *names = json_array();
    for (Channel channel = 0; channel < CHANNEL_COUNT; channel++) {
        if (world->height->channels & CHANNEL_BIT(channel) &&
            json_array_append_new(names, json_string(CHANNELS[channel].name)) != 0) {
            json_decref(names);
            return NULL;
        }
    }
    return names;
}

/* The TileJSON, version and formats of each layer that the world has. */
static json_t *describe_layers(const Request *request, const char *name) {
    json_t *layers = json_object();
    bool ok = true;
    for (const Output *output = OUTPUTS; ok && output < OUTPUTS + OUTPUT_COUNT; output++) {
        if (!output_check_world(output, request->world, &(Error){0}))
            continue;
        if (!json_object_get(layers, output->layer)) {
            char rest[64];
            snprintf(rest, sizeof rest, "/%s.json", output->layer);
            json_object_set_new(layers, output->layer,
                                json_pack("{so ss s[]}", "tilejson",
                                          link_to(request, "tiles", name, rest), "version",
                                          output_version(output, request->world).text, "formats"));
        }
        json_t *formats = json_object_get(json_object_get(layers, output->layer), "formats");
        ok = json_array_append_new(formats, json_string(output->format->extension)) == 0;
    }
    if (ok)
        return layers;
    json_decref(layers);
    return NULL;
}

bool route_world(Request *request, Reply *reply) {
    const World *world = request->world;
    const char *name = captures_get(&request->captures, "world");
    uint64_t seed = options_read_seed(&request->params, world);
    if (!params_close(&request->params))
        return false;
    json_t *document = summarise(request, name, world, seed);
    json_t *details = json_pack("{sf so so s{so so so so}}", "cost", world->cost, "channels",
                                list_channels(world), "layers", describe_layers(request, name),
                                "links", "style", link_to(request, "styles", name, ".json"), "wmts",
                                link_to(request, "wmts", name, ".xml"), "cesium",
                                link_to(request, "cesium", name, "/layer.json"), "height",
                                link_to(request, "height", name, ""));
    bool complete = json_object_update_new(document, details) == 0;
    if (!reply_json(reply, document, &request->error) || !complete)
        return FAIL_NO_MEMORY(&request->error);

    /* The recipe may be large and is shared between threads, so its ready-made text is spliced in.
     */
    reply->body.size -= strlen("}\n");
    buffer_append_text(&reply->body, ",\"recipe\":");
    buffer_append(&reply->body, world->source.data, world->source.size);
    buffer_append_text(&reply->body, "}\n");
    return buffer_ok(&reply->body, &request->error);
}
