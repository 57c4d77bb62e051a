/* Binary glTF 2.0: a JSON chunk that describes one mesh, and a chunk of its interleaved vertices
 * and then its indices. */
#include "formats/mesh/glb.h"

#include "base/json.h"

enum { GL_UNSIGNED_SHORT = 5123, GL_UNSIGNED_INT = 5125, GL_FLOAT = 5126 };
enum { GL_ARRAY_BUFFER = 34962, GL_ELEMENT_ARRAY_BUFFER = 34963 };
enum { FILE_HEADER_BYTES = 12, CHUNK_HEADER_BYTES = 8 };

typedef struct {
    size_t index_width, vertex_bytes, index_bytes;
} Layout;

static size_t padding(size_t size) {
    return -size % 4;
}

static json_t *describe_accessors(const Mesh *mesh, const Layout *layout) {
    float low[3], high[3];
    mesh_bounds(mesh, low, high);
    int vertices = (int)mesh->vertex_count;
    return json_pack(
        "[{si si si ss s[fff] s[fff]} {si si si si ss} {si si si si ss} {si si si ss}]",
        "bufferView", 0, "componentType", GL_FLOAT, "count", vertices, "type", "VEC3", "min",
        low[0], low[1], low[2], "max", high[0], high[1], high[2], /* positions */
        "bufferView", 0, "byteOffset", (int)offsetof(MeshVertex, normal), "componentType", GL_FLOAT,
        "count", vertices, "type", "VEC3", /* normals */
        "bufferView", 0, "byteOffset", (int)offsetof(MeshVertex, texture), "componentType",
        GL_FLOAT, "count", vertices, "type", "VEC2", /* texture coordinates */
        "bufferView", 1, "componentType",
        layout->index_width == 2 ? GL_UNSIGNED_SHORT : GL_UNSIGNED_INT, "count",
        (int)mesh->index_count, "type", "SCALAR");
}

static json_t *describe_views(const Layout *layout) {
    return json_pack("[{si si si si} {si si si si}]", "buffer", 0, "byteLength",
                     (int)layout->vertex_bytes, "byteStride", (int)sizeof(MeshVertex), "target",
                     GL_ARRAY_BUFFER, "buffer", 0, "byteOffset", (int)layout->vertex_bytes,
                     "byteLength", (int)layout->index_bytes, "target", GL_ELEMENT_ARRAY_BUFFER);
}

/* The origin is no translation, because importers would round that to float32. */
static json_t *describe_node(const Mesh *mesh) {
    const Extent *extent = &mesh->extent;
    return json_pack("{ss si s{ss s[ff] s[ffff] sf}}", "name", "terrain", "mesh", 0, "extras",
                     "crs", "EPSG:3857", "origin", extent->west, extent->north, "extent",
                     extent->west, extent->south, extent->east, extent->north, "ground_scale",
                     mesh->scale);
}

/* glTF's default material is a metal, which shows black without an environment map. */
static json_t *describe(const Mesh *mesh, const Layout *layout) {
    json_t *primitive = json_pack("{s{si si si} si si}", "attributes", "POSITION", 0, "NORMAL", 1,
                                  "TEXCOORD_0", 2, "indices", 3, "material", 0);
    json_t *material =
        json_pack("{ss s{si}}", "name", "ground", "pbrMetallicRoughness", "metallicFactor", 0);
    return json_pack("{s{ss ss} si s[{s[i]}] s[o] s[{s[o]}] s[o] so so s[{si}]}", "asset",
                     "version", "2.0", "generator", "reliefd", "scene", 0, "scenes", "nodes", 0,
                     "nodes", describe_node(mesh), "meshes", "primitives", primitive, "materials",
                     material, "accessors", describe_accessors(mesh, layout), "bufferViews",
                     describe_views(layout), "buffers", "byteLength",
                     (int)(layout->vertex_bytes + layout->index_bytes));
}

static void append_word(Buffer *out, size_t value) {
    buffer_append(out, &(uint32_t){(uint32_t)value}, sizeof(uint32_t));
}

static void append_file(const Mesh *mesh, const Layout *layout, const Buffer *json, Buffer *out) {
    size_t binary_bytes = layout->vertex_bytes + layout->index_bytes + padding(layout->index_bytes);
    size_t total = FILE_HEADER_BYTES + 2 * CHUNK_HEADER_BYTES + json->size + binary_bytes;
    buffer_reserve(out, total);
    buffer_append_text(out, "glTF");
    append_word(out, 2);
    append_word(out, total);
    append_word(out, json->size);
    buffer_append_text(out, "JSON");
    buffer_append(out, json->data, json->size);
    append_word(out, binary_bytes);
    buffer_append(out, "BIN", 4);
    buffer_append(out, mesh->vertices, layout->vertex_bytes);
    mesh_append_indices(out, mesh->indices, mesh->index_count, layout->index_width);
    buffer_append(out, "\0\0\0", padding(layout->index_bytes));
}

bool glb_encode(const Mesh *mesh, Buffer *out, Error *error) {
    /* The index 65535 is reserved. */
    size_t width = mesh->vertex_count <= UINT16_MAX ? 2 : 4;
    Layout layout = {width, mesh->vertex_count * sizeof(MeshVertex), mesh->index_count * width};
    Buffer json = {0};
    json_t *document = describe(mesh, &layout);
    json_write(&json, document, JSON_COMPACT);
    json_decref(document);
    buffer_append(&json, "   ", padding(json.size));
    bool ok = buffer_ok(&json, error);
    if (ok)
        append_file(mesh, &layout, &json, out);
    buffer_free(&json);
    return ok && buffer_ok(out, error);
}
