/* The binary chunk holds the vertices and the indices of each part in turn, and then the picture.
 * Part i has material i, buffer views 2i and 2i + 1, and accessors 4i to 4i + 3. The first nodes
 * are the models, and their instances follow. Nodes are written as text, since a tree of JSON
 * values would take ten times the memory. */
#include "export/kit/glb_scene.h"

#include <math.h>

enum { GL_UNSIGNED_INT = 5125, GL_FLOAT = 5126, GL_CLAMP_TO_EDGE = 33071 };
enum { GL_ARRAY_BUFFER = 34962, GL_ELEMENT_ARRAY_BUFFER = 34963 };
enum { FILE_HEADER_BYTES = 12, CHUNK_HEADER_BYTES = 8 };

typedef struct {
    json_t *document; /* without its nodes */
    size_t part_count, binary_bytes;
    bool failed; /* for lack of memory */
} GlbIndex;

static void add(GlbIndex *index, const char *list, json_t *value) {
    index->failed |= json_array_append_new(json_object_get(index->document, list), value) != 0;
}

static json_t *take_view(GlbIndex *index, size_t bytes) {
    json_t *view = json_pack("{si sI sI}", "buffer", 0, "byteOffset",
                             (json_int_t)index->binary_bytes, "byteLength", (json_int_t)bytes);
    index->binary_bytes += bytes;
    return view;
}

static void set(GlbIndex *index, json_t *object, const char *key, json_t *value) {
    index->failed |= json_object_set_new(object, key, value) != 0;
}

static json_t *accessor(size_t view, size_t offset, int component, size_t count, const char *type) {
    return json_pack("{si si si si ss}", "bufferView", (int)view, "byteOffset", (int)offset,
                     "componentType", component, "count", (int)count, "type", type);
}

static void add_geometry(GlbIndex *index, const Mesh *mesh) {
    json_t *vertices = take_view(index, mesh->vertex_count * sizeof(MeshVertex));
    json_t *indices = take_view(index, mesh->index_count * sizeof(uint32_t));
    set(index, vertices, "byteStride", json_integer(sizeof(MeshVertex)));
    set(index, vertices, "target", json_integer(GL_ARRAY_BUFFER));
    set(index, indices, "target", json_integer(GL_ELEMENT_ARRAY_BUFFER));
    add(index, "bufferViews", vertices);
    add(index, "bufferViews", indices);

    float low[3], high[3];
    mesh_bounds(mesh, low, high);
    size_t view = 2 * index->part_count, count = mesh->vertex_count;
    json_t *positions = accessor(view, 0, GL_FLOAT, count, "VEC3");
    set(index, positions, "min", json_pack("[fff]", low[0], low[1], low[2]));
    set(index, positions, "max", json_pack("[fff]", high[0], high[1], high[2]));
    add(index, "accessors", positions);
    add(index, "accessors", accessor(view, offsetof(MeshVertex, normal), GL_FLOAT, count, "VEC3"));
    add(index, "accessors", accessor(view, offsetof(MeshVertex, texture), GL_FLOAT, count, "VEC2"));
    add(index, "accessors", accessor(view + 1, 0, GL_UNSIGNED_INT, mesh->index_count, "SCALAR"));
}

static void add_material(GlbIndex *index, const GlbMaterial *material) {
    const float *colour = material->colour;
    json_t *surface =
        json_pack("{s[ffff] si sf}", "baseColorFactor", colour[0], colour[1], colour[2], colour[3],
                  "metallicFactor", 0, "roughnessFactor", material->roughness);
    if (material->textured)
        set(index, surface, "baseColorTexture", json_pack("{si}", "index", 0));
    add(index, "materials",
        json_pack("{ss ss so}", "name", material->name, "alphaMode",
                  colour[3] < 1 ? "BLEND" : "OPAQUE", "pbrMetallicRoughness", surface));
}

static void add_model(GlbIndex *index, const GlbModel *model) {
    json_t *primitives = json_array();
    for (size_t i = 0; i < model->part_count; i++, index->part_count++) {
        add_geometry(index, &model->parts[i]);
        add_material(index, model->materials[i]);
        int part = (int)index->part_count;
        json_t *primitive = json_pack("{s{si si si} si si}", "attributes", "POSITION", 4 * part,
                                      "NORMAL", 4 * part + 1, "TEXCOORD_0", 4 * part + 2, "indices",
                                      4 * part + 3, "material", part);
        index->failed |= json_array_append_new(primitives, primitive) != 0;
    }
    add(index, "meshes", json_pack("{ss so}", "name", model->name, "primitives", primitives));
}

static GlbIndex index_scene(const GlbScene *scene, size_t picture_bytes) {
    GlbIndex index = {.document =
                          json_pack("{s{ss ss} s[] s[] s[] s[] s[] s[] s[{si si}] s[{si si}]}",
                                    "asset", "version", "2.0", "generator", "reliefd", "meshes",
                                    "materials", "accessors", "bufferViews", "buffers", "images",
                                    "textures", "source", 0, "sampler", 0, "samplers", "wrapS",
                                    GL_CLAMP_TO_EDGE, "wrapT", GL_CLAMP_TO_EDGE)};
    for (size_t i = 0; i < scene->model_count; i++)
        add_model(&index, &scene->models[i]);
    add(&index, "bufferViews", take_view(&index, picture_bytes));
    add(&index, "images",
        json_pack("{ss si ss}", "name", "imagery", "bufferView", (int)(2 * index.part_count),
                  "mimeType", "image/png"));
    add(&index, "buffers", json_pack("{sI}", "byteLength", (json_int_t)index.binary_bytes));
    return index;
}

/* Opens a node, and leaves its name without the closing quote. */
static void start_node(Buffer *text, const char *name) {
    json_t *value = json_string(name);
    buffer_append_text(text, "{\"name\":");
    json_write(text, value, JSON_ENCODE_ANY);
    json_decref(value);
    text->size -= !text->failed;
}

static void append_numbers(Buffer *text, size_t first, size_t count) {
    for (size_t i = 0; i < count; i++)
        buffer_printf(text, i ? ",%zu" : "%zu", first + i);
}

/* Distinct names spare Blender a slow search for free ones. */
static void append_instances(Buffer *text, const GlbModel *model, size_t mesh) {
    for (size_t i = 0; i < model->instance_count; i++) {
        const GlbInstance *instance = &model->instances[i];
        const float *at = instance->position;
        double half_turn = -instance->rotation * M_PI / 360, scale = instance->scale;
        buffer_append_text(text, ",");
        start_node(text, model->name);
        buffer_printf(text,
                      "_%zu\",\"mesh\":%zu,\"translation\":[%.2f,%.2f,%.2f],"
                      "\"rotation\":[0,%.6f,0,%.6f],\"scale\":[%.4g,%.4g,%.4g]}",
                      i, mesh, at[0], at[1], at[2], sin(half_turn), cos(half_turn), scale, scale,
                      scale);
    }
}

/* Adds the nodes to the text of an object. */
static void append_nodes(Buffer *text, const GlbScene *scene) {
    text->size -= !text->failed;
    buffer_append_text(text, ",\"scene\":0,\"scenes\":[{\"nodes\":[");
    append_numbers(text, 0, scene->model_count);
    buffer_append_text(text, "]}],\"nodes\":[");
    size_t next = scene->model_count;
    for (size_t i = 0; i < scene->model_count; i++) {
        const GlbModel *model = &scene->models[i];
        buffer_append_text(text, i ? "," : "");
        start_node(text, model->name);
        if (model->instance_count == 0) {
            buffer_printf(text, "\",\"mesh\":%zu}", i);
            continue;
        }
        buffer_append_text(text, "\",\"children\":[");
        append_numbers(text, next, model->instance_count);
        buffer_append_text(text, "]}");
        next += model->instance_count;
    }
    for (size_t i = 0; i < scene->model_count; i++)
        append_instances(text, &scene->models[i], i);
    buffer_append_text(text, "]}");
}

static bool write_chunk_header(Sink *sink, size_t size, const char type[4], Error *error) {
    return sink_append(sink, &(uint32_t){(uint32_t)size}, sizeof(uint32_t), error) &&
           sink_append(sink, type, 4, error);
}

static bool write_meshes(const GlbScene *scene, Sink *sink, Error *error) {
    for (const GlbModel *model = scene->models; model < scene->models + scene->model_count; model++)
        for (const Mesh *mesh = model->parts; mesh < model->parts + model->part_count; mesh++)
            if (!sink_append(sink, mesh->vertices, mesh->vertex_count * sizeof(MeshVertex),
                             error) ||
                !sink_append(sink, mesh->indices, mesh->index_count * sizeof(uint32_t), error))
                return false;
    return true;
}

bool glb_scene_write(const GlbScene *scene, Sink *sink, Error *error) {
    Sink measure = measuring_sink();
    if (!scene->write_picture(scene->context, &measure, error))
        return false;
    GlbIndex index = index_scene(scene, measure.size);
    Buffer text = {0};
    json_write(&text, index.failed ? NULL : index.document, JSON_COMPACT);
    json_decref(index.document);
    append_nodes(&text, scene);
    /* Both chunks are padded to whole words. */
    buffer_append(&text, "   ", -text.size % 4);
    size_t padding = -index.binary_bytes % 4, binary_bytes = index.binary_bytes + padding;
    const uint32_t version_and_size[] = {
        2, (uint32_t)(FILE_HEADER_BYTES + 2 * CHUNK_HEADER_BYTES + text.size + binary_bytes)};
    bool ok = buffer_ok(&text, error) && sink_append(sink, "glTF", 4, error) &&
              sink_append(sink, version_and_size, sizeof version_and_size, error) &&
              write_chunk_header(sink, text.size, "JSON", error) &&
              sink_append(sink, text.data, text.size, error) &&
              write_chunk_header(sink, binary_bytes, "BIN", error) &&
              write_meshes(scene, sink, error) &&
              scene->write_picture(scene->context, sink, error) &&
              sink_append(sink, "\0\0\0", padding, error);
    buffer_free(&text);
    return ok;
}
