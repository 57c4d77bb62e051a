/* Written in one pass: room for the header and the root directory, the metadata, the tiles, and
 * then the leaf directories, which wait in memory, compressed to about three bytes a tile. */
#include "formats/archive/pmtiles.h"

#include "base/hash.h"
#include "base/json.h"
#include "base/scratch.h"
#include "base/text.h"
#include "formats/compression/gzip.h"
#include "formats/varint.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { HEADER_BYTES = 127, FIRST_FETCH_BYTES = 16384 };
/* At 15 bytes each, the root's entries for this many leaves always fit in the first fetch. */
enum { MAX_LEAVES = 1000, FEWEST_LEAF_ENTRIES = 4096 };
enum { REMEMBERED_TILES = 4096 };
enum { STORED_PLAIN = 1, STORED_GZIP = 2 };

typedef struct {
    uint64_t id, offset;
    uint32_t length, run; /* a run of 0 points at a leaf */
} DirectoryEntry;

typedef struct {
    uint64_t hash, offset;
    uint32_t length;
} StoredTile;

typedef struct {
    Writer writer;
    const Tileset *tileset;
    uint64_t data_start;
    uint64_t entry_total, content_total;

    DirectoryEntry *entries; /* of the leaf being filled */
    size_t entry_count, entries_per_leaf;
    DirectoryEntry root[MAX_LEAVES];
    size_t leaf_count;
    Buffer leaves;

    StoredTile recent[REMEMBERED_TILES]; /* by hash; what repeats, such as flat sea, soon returns */
} PmtilesWriter;

static uint64_t tile_id(int zoom, uint32_t x, uint32_t y) {
    uint64_t id = (((uint64_t)1 << 2 * zoom) - 1) / 3;
    for (int bit = zoom - 1; bit >= 0; bit--) {
        uint32_t east = x >> bit & 1, south = y >> bit & 1;
        id += (uint64_t)(3 * east ^ south) << 2 * bit;
        if (!south) {
            uint32_t mirror = -east, old_x = x;
            x = y ^ mirror;
            y = old_x ^ mirror;
        }
    }
    return id;
}

/* Replaces the buffer's content. */
static bool encode_directory(const DirectoryEntry *entries, size_t count, Buffer *out,
                             Error *error) {
    out->size = 0;
    append_varint(out, count);
    for (size_t i = 0; i < count; i++)
        append_varint(out, entries[i].id - (i ? entries[i - 1].id : 0));
    for (size_t i = 0; i < count; i++)
        append_varint(out, entries[i].run);
    for (size_t i = 0; i < count; i++)
        append_varint(out, entries[i].length);
    for (size_t i = 0; i < count; i++) {
        bool follows = i && entries[i].offset == entries[i - 1].offset + entries[i - 1].length;
        append_varint(out, follows ? 0 : entries[i].offset + 1);
    }
    return buffer_ok(out, error) && gzip_compress(out, COMPRESSION_SMALL, error);
}

static bool close_leaf(PmtilesWriter *self, Error *error) {
    Buffer leaf = {0};
    bool ok = encode_directory(self->entries, self->entry_count, &leaf, error);
    self->root[self->leaf_count++] =
        (DirectoryEntry){self->entries[0].id, self->leaves.size, (uint32_t)leaf.size, 0};
    self->entry_count = 0;
    buffer_append(&self->leaves, leaf.data, leaf.size);
    buffer_free(&leaf);
    return ok && buffer_ok(&self->leaves, error);
}

static bool is_stored_at(const Sink *sink, uint64_t offset, const Buffer *tile) {
    ScratchMark mark = scratch_mark();
    Error ignored; /* the tile is then stored again */
    uint8_t *stored = scratch_take(tile->size, 1, &ignored);
    bool same = stored && sink_read_at(sink, offset, stored, tile->size, &ignored) &&
                memcmp(stored, tile->data, tile->size) == 0;
    scratch_release(mark);
    return same;
}

static const StoredTile *store(PmtilesWriter *self, const Buffer *tile, Error *error) {
    Sink *sink = self->writer.sink;
    uint64_t hash = hash_bytes(tile->data, tile->size);
    StoredTile *content = &self->recent[hash % REMEMBERED_TILES];
    if (content->hash == hash && content->length == tile->size &&
        is_stored_at(sink, self->data_start + content->offset, tile))
        return content;
    *content = (StoredTile){hash, sink->size - self->data_start, (uint32_t)tile->size};
    self->content_total++;
    return sink_append(sink, tile->data, tile->size, error) ? content : NULL;
}

static bool add(Writer *writer, const Piece *piece, Error *error) {
    PmtilesWriter *self = (PmtilesWriter *)writer;
    const StoredTile *content = store(self, &piece->bytes, error);
    if (!content)
        return false;
    uint64_t id = tile_id(piece->zoom, piece->x, piece->y);
    DirectoryEntry *last = &self->entries[MAX(self->entry_count, 1) - 1];
    if (self->entry_count && last->offset == content->offset && last->id + last->run == id &&
        last->run < UINT32_MAX) {
        last->run++;
        return true;
    }
    if (self->entry_count == self->entries_per_leaf && !close_leaf(self, error))
        return false;
    self->entries[self->entry_count++] = (DirectoryEntry){id, content->offset, content->length, 1};
    self->entry_total++;
    return true;
}

static bool encode_root(PmtilesWriter *self, Buffer *root, Error *error) {
    if (self->leaf_count == 0) {
        if (!encode_directory(self->entries, self->entry_count, root, error))
            return false;
        if (HEADER_BYTES + root->size <= FIRST_FETCH_BYTES)
            return true;
    }
    return close_leaf(self, error) && encode_directory(self->root, self->leaf_count, root, error);
}

static void append_degrees(Buffer *header, const double *degrees, size_t count) {
    for (size_t i = 0; i < count; i++)
        buffer_append(header, &(int32_t){(int32_t)lround(degrees[i] * 1e7)}, sizeof(int32_t));
}

/* Numbers are little-endian, as formats/image/raw.c asserts that the machine is. */
static void encode_header(const PmtilesWriter *self, size_t root_size, Buffer *header) {
    static const char *const TILE_TYPES[] = {"mvt", "png", "jpg", "webp", NULL};
    const Tileset *tileset = self->tileset;
    uint64_t data_end = self->writer.sink->size;
    const uint64_t sections[][2] = {
        {HEADER_BYTES, root_size},
        {FIRST_FETCH_BYTES, self->data_start - FIRST_FETCH_BYTES},
        {data_end, self->leaves.size},
        {self->data_start, data_end - self->data_start},
    };
    const uint64_t totals[] = {tileset->count, self->entry_total, self->content_total};
    const uint8_t clustered = 1, center_zoom = (uint8_t)tileset->min_zoom;
    const uint8_t codes[] = {clustered,
                             STORED_GZIP,
                             tileset->gzipped ? STORED_GZIP : STORED_PLAIN,
                             (uint8_t)(text_find(TILE_TYPES, tileset->extension) + 1),
                             (uint8_t)tileset->min_zoom,
                             (uint8_t)tileset->max_zoom};
    buffer_append_text(header, "PMTiles\3");
    buffer_append(header, sections, sizeof sections);
    buffer_append(header, totals, sizeof totals);
    buffer_append(header, codes, sizeof codes);
    append_degrees(header, tileset->bounds, 4);
    buffer_append(header, &center_zoom, 1);
    append_degrees(header, tileset->center, 2);
}

static bool finish(Writer *writer, Error *error) {
    PmtilesWriter *self = (PmtilesWriter *)writer;
    Buffer root = {0}, start = {0};
    bool ok = encode_root(self, &root, error);
    encode_header(self, root.size, &start);
    buffer_append(&start, root.data, root.size);
    ok = ok && buffer_ok(&start, error) &&
         sink_append(writer->sink, self->leaves.data, self->leaves.size, error) &&
         sink_write_at(writer->sink, 0, start.data, start.size, error);
    buffer_free(&root);
    buffer_free(&start);
    return ok;
}

static void release(Writer *writer) {
    PmtilesWriter *self = (PmtilesWriter *)writer;
    free(self->entries);
    buffer_free(&self->leaves);
}

static bool write_metadata(Sink *sink, const json_t *metadata, Error *error) {
    Buffer text = {0};
    json_write_exact(&text, metadata);
    bool ok = buffer_ok(&text, error) && gzip_compress(&text, COMPRESSION_SMALL, error) &&
              sink_write_at(sink, FIRST_FETCH_BYTES, text.data, text.size, error);
    buffer_free(&text);
    return ok;
}

Writer *pmtiles_open(Sink *sink, const Tileset *tileset, Error *error) {
    PmtilesWriter *self = writer_create((Writer){add, finish, release, sink}, sizeof *self, error);
    if (!self)
        return NULL;
    self->tileset = tileset;
    self->entries_per_leaf = MAX(FEWEST_LEAF_ENTRIES, tileset->count / MAX_LEAVES + 1);
    if (!(self->entries = allocate(self->entries_per_leaf, sizeof *self->entries, error)) ||
        !write_metadata(sink, tileset->metadata, error)) {
        writer_destroy(&self->writer);
        return NULL;
    }
    self->data_start = sink->size;
    return &self->writer;
}
