#include "tiles/metadata.h"

#include "terrain/cover.h"

#include <inttypes.h>

json_t *seed_to_json(uint64_t seed) {
    return json_sprintf("%" PRIu64, seed);
}

const char *world_label(const char *name, const World *world) {
    return world->title[0] ? world->title : name[0] == '~' ? "Inline recipe" : name;
}

static json_t *describe_fields(const Output *output) {
    json_t *fields = json_object();
    for (const Field *field = output->fields; field->name; field++)
        if (json_object_set_new(fields, field->name, json_string(field->type)) != 0) {
            json_decref(fields);
            return NULL;
        }
    return json_pack("[{ss so}]", "id", output->layer, "fields", fields);
}

static json_t *describe_covers(const LayerOptions *options) {
    json_t *names = json_array();
    for (int i = 0; i < options->cover_count; i++)
        if (json_array_append_new(names, json_string(COVER_NAMES[options->covers[i]])) != 0) {
            json_decref(names);
            return NULL;
        }
    return names;
}

static bool set(json_t *object, const char *key, json_t *value) {
    return json_object_set_new(object, key, value) == 0;
}

static bool describe_content(json_t *metadata, const Output *output, const LayerOptions *options) {
    return (!output->encoding || set(metadata, "encoding", json_string(output->encoding))) &&
           (!output->unit || set(metadata, "unit", json_string(output->unit))) &&
           (!output->legend || set(metadata, "key", output->legend())) &&
           (!output->fields || set(metadata, "vector_layers", describe_fields(output))) &&
           (!output_reads(output, OPTION_RANGE) ||
            set(metadata, "range", json_pack("[ff]", options->range[0], options->range[1]))) &&
           (!output_reads(output, OPTION_CHANNELS) ||
            set(metadata, "channels", describe_covers(options)));
}

json_t *tileset_metadata(const char *name, const World *world, const Output *output,
                         const LayerOptions *options) {
    json_t *metadata =
        json_pack("{ss ss ss ss so ss}", "name", world_label(name, world), "description",
                  world->description, "layer", output->layer, "format", output->format->extension,
                  "seed", seed_to_json(options->seed), "fingerprint", world->fingerprint);
    /* MapLibre refuses a vector source whose tileSize is not 512. */
    int size = output->kind == OUTPUT_VECTOR ? 512 : options->size;
    if (set(metadata, "tileSize", json_integer(size)) &&
        describe_content(metadata, output, options))
        return metadata;
    json_decref(metadata);
    return NULL;
}
