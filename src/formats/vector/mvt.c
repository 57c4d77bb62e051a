/* Protocol Buffers allow a message's fields in any order. So each key and value goes straight into
 * the file, before the first feature that uses it. */
#include "formats/vector/mvt.h"

#include "base/hash.h"
#include "base/scratch.h"
#include "formats/varint.h"
#include "formats/vector/snap.h"

#include <math.h>
#include <string.h>

/* Protocol Buffers tags: the field's number times 8, plus its wire type. */
enum {
    TILE_LAYER = 3 << 3 | 2,
    LAYER_NAME = 1 << 3 | 2,
    LAYER_FEATURE = 2 << 3 | 2,
    LAYER_KEY = 3 << 3 | 2,
    LAYER_VALUE = 4 << 3 | 2,
    LAYER_EXTENT = 5 << 3,
    LAYER_VERSION = 15 << 3,
    FEATURE_ID = 1 << 3,
    FEATURE_TAGS = 2 << 3 | 2,
    FEATURE_TYPE = 3 << 3,
    FEATURE_GEOMETRY = 4 << 3 | 2,
    VALUE_STRING = 1 << 3 | 2,
    VALUE_DOUBLE = 3 << 3 | 1,
    VALUE_SIGNED = 6 << 3,
};
enum { MOVE_TO = 1, LINE_TO = 2, CLOSE_PATH = 7 };

/* Once half of them are in use, a new value is written each time that it occurs, which is valid. */
enum { SLOTS = 1 << 16 };

typedef struct MvtSlot {
    uint32_t start; /* of the field, from the layer's own; 0 in a free slot */
    uint32_t index;
} MvtSlot;

static uint64_t zigzag(int64_t value) {
    return (uint64_t)value << 1 ^ (value < 0 ? UINT64_MAX : 0);
}

static size_t varint_size(uint64_t value) {
    return (size_t)(70 - __builtin_clzll(value | 1)) / 7;
}

static void put_number(Buffer *out, unsigned tag, uint64_t value) {
    append_varint(out, tag);
    append_varint(out, value);
}

static void put_bytes(Buffer *out, unsigned tag, const void *bytes, size_t size) {
    put_number(out, tag, size);
    buffer_append(out, bytes, size);
}

static size_t bytes_field_size(size_t size) {
    return 1 + varint_size(size) + size;
}

/* The index of the key or value appended at `start`, which is taken back if it is a repeat. A field
 * begins with its tag and its length, so none is the start of another. */
static uint32_t index_of_last(MvtWriter *writer, size_t start, uint32_t *count) {
    Buffer *out = writer->out;
    if (out->failed)
        return 0;
    const uint8_t *layer = out->data + writer->layer_start, *field = out->data + start;
    size_t size = out->size - start;
    MvtSlot *slot;
    for (size_t i = hash_bytes(field, size); (slot = &writer->slots[i % SLOTS])->start; i++)
        if (memcmp(layer + slot->start, field, size) == 0) {
            out->size = start;
            return slot->index;
        }
    if (writer->slots_used < SLOTS / 2 && field - layer <= UINT32_MAX) {
        *slot = (MvtSlot){(uint32_t)(field - layer), *count};
        writer->slots_used++;
    }
    return (*count)++;
}

static void put_value(Buffer *out, const Property *property) {
    double number = property->number;
    if (property->text) {
        size_t length = strlen(property->text);
        put_number(out, LAYER_VALUE, bytes_field_size(length));
        put_bytes(out, VALUE_STRING, property->text, length);
    } else if (number == rint(number) && fabs(number) < 0x1p53) {
        put_number(out, LAYER_VALUE, 1 + varint_size(zigzag((int64_t)number)));
        put_number(out, VALUE_SIGNED, zigzag((int64_t)number));
    } else {
        put_number(out, LAYER_VALUE, 1 + sizeof number);
        append_varint(out, VALUE_DOUBLE);
        buffer_append(out, &number, sizeof number);
    }
}

static uint8_t *write_tags(MvtWriter *writer, const Feature *feature, uint8_t *at) {
    Buffer *out = writer->out;
    for (size_t i = 0; i < feature->property_count; i++) {
        const Property *property = &feature->properties[i];
        size_t start = out->size;
        put_bytes(out, LAYER_KEY, property->name, strlen(property->name));
        at = write_varint(at, index_of_last(writer, start, &writer->key_count));
        start = out->size;
        put_value(out, property);
        at = write_varint(at, index_of_last(writer, start, &writer->value_count));
    }
    return at;
}

/* In the tile's units times `scale`, with y to the south. */
static Point point_in_tile(const Extent *tile, const Vertex *vertex, double scale) {
    double across = MVT_EXTENT * scale / (tile->east - tile->west);
    double down = MVT_EXTENT * scale / (tile->north - tile->south);
    return (Point){llrint((vertex->x - tile->west) * across),
                   llrint((tile->north - vertex->y) * down)};
}

/* The feature's paths in the tile's units, in scratch memory. Parts that shrink to nothing are left
 * out. */
static bool round_paths(const Extent *tile, const Feature *feature, Rings *parts, Error *error) {
    bool polygon = feature->geometry == GEOMETRY_POLYGON;
    Rings all = {scratch_take(feature->path_count, sizeof(Ring), error), 0};
    Point *next =
        scratch_take(paths_vertex_count(feature->paths, feature->path_count), sizeof *next, error);
    if (!all.rings || !next)
        return false;
    for (const Path *path = feature->paths; path < feature->paths + feature->path_count; path++) {
        Ring part = {next, 0};
        for (size_t i = 0; i < path->count; i++) {
            /* The format counts a ring as outer if it runs clockwise on the screen. */
            Point point = point_in_tile(tile, &path->vertices[polygon ? path->count - 1 - i : i],
                                        polygon ? 1 << SNAP_BITS : 1);
            if (part.count == 0 || !points_equal(point, part.points[part.count - 1]))
                part.points[part.count++] = point;
        }
        next += part.count;
        if (part.count > (feature->geometry != GEOMETRY_POINT))
            all.rings[all.count++] = part;
    }
    *parts = all;
    return !polygon || snap_polygon(&all, parts, error);
}

static uint8_t *write_points(uint8_t *at, unsigned command, const Point *points, size_t count,
                             Point *cursor) {
    at = write_varint(at, count << 3 | command);
    for (size_t i = 0; i < count; *cursor = points[i++]) {
        at = write_varint(at, zigzag(points[i].x - cursor->x));
        at = write_varint(at, zigzag(points[i].y - cursor->y));
    }
    return at;
}

static uint8_t *write_geometry(const Rings *parts, bool closed, uint8_t *at) {
    Point cursor = {0};
    for (const Ring *part = parts->rings; part < parts->rings + parts->count; part++) {
        at = write_points(at, MOVE_TO, part->points, 1, &cursor);
        if (part->count > 1)
            at = write_points(at, LINE_TO, part->points + 1, part->count - 1, &cursor);
        if (closed)
            at = write_varint(at, 1 << 3 | CLOSE_PATH);
    }
    return at;
}

/* `bytes` has room for the geometry and the tags. */
static void put_feature(MvtWriter *writer, const Feature *feature, const Rings *parts,
                        uint8_t *bytes) {
    static const unsigned TYPES[] = {
        [GEOMETRY_POINT] = 1, [GEOMETRY_LINE] = 2, [GEOMETRY_POLYGON] = 3};
    uint8_t *tags = write_geometry(parts, feature->geometry == GEOMETRY_POLYGON, bytes);
    if (tags == bytes)
        return;
    size_t geometry_size = (size_t)(tags - bytes);
    size_t tags_size = (size_t)(write_tags(writer, feature, tags) - tags);
    Buffer *out = writer->out;
    put_number(out, LAYER_FEATURE,
               (feature->id ? 1 + varint_size(feature->id) : 0) +
                   (tags_size ? bytes_field_size(tags_size) : 0) + 2 +
                   bytes_field_size(geometry_size));
    if (feature->id)
        put_number(out, FEATURE_ID, feature->id);
    if (tags_size)
        put_bytes(out, FEATURE_TAGS, tags, tags_size);
    put_number(out, FEATURE_TYPE, TYPES[feature->geometry]);
    put_bytes(out, FEATURE_GEOMETRY, bytes, geometry_size);
}

static bool add_feature(FeatureSink *sink, const Feature *feature, Error *error) {
    MvtWriter *writer = (MvtWriter *)sink;
    ScratchMark mark = scratch_mark();
    Rings parts;
    uint8_t *bytes = NULL;
    if (round_paths(&writer->tile, feature, &parts, error)) {
        size_t varints = 2 * feature->property_count;
        for (size_t i = 0; i < parts.count; i++)
            varints += 2 * parts.rings[i].count + 3;
        bytes = scratch_take(varints, MAX_VARINT_BYTES, error);
    }
    if (bytes)
        put_feature(writer, feature, &parts, bytes);
    scratch_release(mark);
    return bytes && buffer_ok(writer->out, error);
}

bool mvt_start(MvtWriter *writer, Extent tile, const char *layer, Buffer *out, Error *error) {
    append_varint(out, TILE_LAYER);
    *writer = (MvtWriter){{add_feature}, tile, out, .layer_start = out->size};
    if (!(writer->slots = scratch_take(SLOTS, sizeof(MvtSlot), error)))
        return false;
    memset(writer->slots, 0, SLOTS * sizeof(MvtSlot));
    put_number(out, LAYER_VERSION, 2);
    put_bytes(out, LAYER_NAME, layer, strlen(layer));
    put_number(out, LAYER_EXTENT, MVT_EXTENT);
    return buffer_ok(out, error);
}

/* The layer's length goes before it. */
bool mvt_finish(MvtWriter *writer, Error *error) {
    Buffer *out = writer->out;
    size_t size = out->size - writer->layer_start, shift = varint_size(size);
    if (!buffer_reserve(out, shift))
        return FAIL_NO_MEMORY(error);
    uint8_t *layer = out->data + writer->layer_start;
    memmove(layer + shift, layer, size);
    write_varint(layer, size);
    out->size += shift;
    return true;
}
