/* Protocol Buffers allow a message's fields in any order. So each key and value goes straight into
 * the file, before the first feature that uses it. */
#include "formats/vector/mvt.h"

#include "base/hash.h"
#include "base/scratch.h"
#include "formats/varint.h"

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

typedef struct {
    int64_t x, y; /* y points south */
} Point;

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

static bool same_point(Point a, Point b) {
    return a.x == b.x && a.y == b.y;
}

static int64_t turn(Point a, Point b, Point c) {
    return (b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y);
}

/* Rounds a path to the tile's units, without repeats. A ring also loses the vertices where it does
 * not turn, and with them the spikes that rounding makes, which readers count as invalid. */
static size_t round_path(const Extent *tile, const Path *path, bool ring, Point *points) {
    double across = MVT_EXTENT / (tile->east - tile->west);
    double down = MVT_EXTENT / (tile->north - tile->south);
    size_t count = 0;
    for (size_t i = 0; i < path->count; i++) {
        /* The format counts a ring as outer if it runs clockwise on the screen. */
        const Vertex *vertex = &path->vertices[ring ? path->count - 1 - i : i];
        Point point = {llrint((vertex->x - tile->west) * across),
                       llrint((tile->north - vertex->y) * down)};
        while (ring && count >= 2 && turn(points[count - 2], points[count - 1], point) == 0)
            count--;
        if (count == 0 || !same_point(point, points[count - 1]))
            points[count++] = point;
    }
    while (ring && count >= 3) {
        if (turn(points[count - 2], points[count - 1], points[0]) == 0)
            count--;
        else if (turn(points[count - 1], points[0], points[1]) == 0)
            points[0] = points[--count];
        else
            break;
    }
    return count;
}

static int64_t twice_area(const Point *points, size_t count) {
    int64_t sum = 0;
    for (size_t i = 2; i < count; i++)
        sum += turn(points[0], points[i - 1], points[i]);
    return sum;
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

/* Leaves out the parts that rounding shrinks to nothing or turns inside out. */
static uint8_t *write_geometry(const Extent *tile, const Feature *feature, Point *points,
                               uint8_t *at) {
    bool ring = feature->geometry == GEOMETRY_POLYGON, outer_kept = false;
    Point cursor = {0};
    for (const Path *path = feature->paths; path < feature->paths + feature->path_count; path++) {
        size_t count = round_path(tile, path, ring, points);
        bool kept = count > (feature->geometry == GEOMETRY_LINE);
        if (ring && ring_area(path) > 0)
            kept = outer_kept = twice_area(points, count) > 0;
        else if (ring)
            kept = outer_kept && twice_area(points, count) < 0;
        if (!kept)
            continue;
        at = write_points(at, MOVE_TO, points, 1, &cursor);
        if (count > 1)
            at = write_points(at, LINE_TO, points + 1, count - 1, &cursor);
        if (ring)
            at = write_varint(at, 1 << 3 | CLOSE_PATH);
    }
    return at;
}

/* `bytes` has room for the geometry and the tags. */
static void put_feature(MvtWriter *writer, const Feature *feature, Point *points, uint8_t *bytes) {
    static const unsigned TYPES[] = {
        [GEOMETRY_POINT] = 1, [GEOMETRY_LINE] = 2, [GEOMETRY_POLYGON] = 3};
    uint8_t *tags = write_geometry(&writer->tile, feature, points, bytes);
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
    size_t longest = 0, varints = 2 * feature->property_count;
    for (size_t i = 0; i < feature->path_count; i++) {
        longest = MAX(longest, feature->paths[i].count);
        varints += 2 * feature->paths[i].count + 3;
    }
    ScratchMark mark = scratch_mark();
    Point *points = scratch_take(longest, sizeof *points, error);
    uint8_t *bytes = points ? scratch_take(varints, MAX_VARINT_BYTES, error) : NULL;
    if (bytes)
        put_feature(writer, feature, points, bytes);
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
