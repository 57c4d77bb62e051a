/* Binary glTF 2.0: a JSON chunk that describes one mesh, and a chunk of its interleaved vertices
 * and then its indices. */
#include "formats/mesh/glb.h"

#include "base/json.h"
#include "base/scratch.h"

enum { GL_UNSIGNED_SHORT = 5123, GL_UNSIGNED_INT = 5125, GL_FLOAT = 5126 };
enum { GL_ARRAY_BUFFER = 34962, GL_ELEMENT_ARRAY_BUFFER = 34963 };
enum { FILE_HEADER_BYTES = 12, CHUNK_HEADER_BYTES = 8 };
enum { SECTION_VERTICES, SECTION_INDICES, SECTION_COUNT };

typedef struct {
    size_t index_width, vertex_bytes, index_bytes;
    float low[3], high[3]; /* of the positions; only the header needs them */
} Layout;

static size_t padding(size_t size) {
    return -size % 4;
}

static json_t *describe_accessors(const Mesh *mesh, const Layout *layout) {
    const float *low = layout->low, *high = layout->high;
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

static void append_chunks(const Layout *layout, const Buffer *json, Buffer *out) {
    size_t binary_bytes = layout->vertex_bytes + layout->index_bytes + padding(layout->index_bytes);
    size_t total = FILE_HEADER_BYTES + 2 * CHUNK_HEADER_BYTES + json->size + binary_bytes;
    buffer_append_text(out, "glTF");
    append_word(out, 2);
    append_word(out, total);
    append_word(out, json->size);
    buffer_append_text(out, "JSON");
    buffer_append(out, json->data, json->size);
    append_word(out, binary_bytes);
    buffer_append(out, "BIN", 4);
}

static bool find_bounds(const MeshSource *source, Layout *layout, Error *error) {
    for (int row = 0; row < source->rows; row++) {
        ScratchMark mark = scratch_mark();
        Mesh part;
        if (!source->make(source, row, 1, MESH_POSITIONS, &part, error))
            return false;
        float low[3], high[3];
        mesh_bounds(&part, low, high);
        scratch_release(mark);
        for (int axis = 0; axis < 3; axis++) {
            layout->low[axis] = row ? MIN(layout->low[axis], low[axis]) : low[axis];
            layout->high[axis] = row ? MAX(layout->high[axis], high[axis]) : high[axis];
        }
    }
    return true;
}

/* All that comes before the first vertex. */
static bool append_header(const MeshSource *source, Layout *layout, Buffer *out, Error *error) {
    if (!find_bounds(source, layout, error))
        return false;
    Buffer json = {0};
    json_t *document = describe(&source->whole, layout);
    json_write(&json, document, JSON_COMPACT);
    json_decref(document);
    buffer_append(&json, "   ", padding(json.size));
    bool ok = buffer_ok(&json, error);
    if (ok)
        append_chunks(layout, &json, out);
    buffer_free(&json);
    return ok;
}

static bool append_rows(const MeshSource *source, int section, int first, int count, Buffer *out,
                        Error *error) {
    const Mesh *whole = &source->whole;
    /* The index 65535 is reserved. */
    size_t width = whole->vertex_count <= UINT16_MAX ? 2 : 4;
    Layout layout = {.index_width = width,
                     .vertex_bytes = whole->vertex_count * sizeof(MeshVertex),
                     .index_bytes = whole->index_count * width};
    Mesh part;
    if (section == SECTION_VERTICES) {
        if ((first == 0 && !append_header(source, &layout, out, error)) ||
            !source->make(source, first, count, MESH_VERTICES, &part, error))
            return false;
        /* A file that is made at once then never moves. */
        if (count == source->rows)
            buffer_reserve(out,
                           layout.vertex_bytes + layout.index_bytes + padding(layout.index_bytes));
        buffer_append(out, part.vertices, part.vertex_count * sizeof(MeshVertex));
    } else {
        if (!source->make(source, first, count, MESH_INDICES, &part, error))
            return false;
        mesh_append_indices(out, part.indices, part.index_count, width);
        if (first + count == source->rows)
            buffer_append(out, "\0\0\0", padding(layout.index_bytes));
    }
    return buffer_ok(out, error);
}

const MeshFormat GLB_FORMAT = {SECTION_COUNT, append_rows};
