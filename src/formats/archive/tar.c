/* Members have a fixed owner, mode and time. The AT_ constants are offsets in a ustar header. */
#include "formats/archive/tar.h"

#include <stdio.h>
#include <string.h>

enum { AT_MODE = 100, AT_OWNER = 108, AT_GROUP = 116, AT_SIZE = 124, AT_TIME = 136 };
enum { AT_CHECKSUM = 148, AT_TYPE = 156, AT_MAGIC = 257, AT_VERSION = 263 };

/* One export always gives the same bytes. The time is 2000-01-01, as tar warns about 1970. */
static const unsigned MEMBER_TIME = 946684800;

typedef struct {
    Writer writer;
    const Tileset *tileset;
} TarWriter;

TilePath tile_path(const Tileset *tileset, const Piece *tile) {
    TilePath path;
    uint32_t row = tileset->rows_from_south ? (1U << tile->zoom) - 1 - tile->y : tile->y;
    snprintf(path.text, sizeof path.text, "%d/%u/%u.%s", tile->zoom, tile->x, row,
             tileset->extension);
    return path;
}

/* Writing at this offset pads the last member, because a gap in a sink reads as zeros. */
static uint64_t next_block(const Sink *sink) {
    return (sink->size + TAR_BLOCK - 1) / TAR_BLOCK * TAR_BLOCK;
}

static bool write_member(Sink *sink, const char *name, const Buffer *bytes, Error *error) {
    char header[TAR_BLOCK] = {[AT_TYPE] = '0', [AT_VERSION] = '0', '0'};
    snprintf(header, AT_MODE, "%s", name);
    snprintf(header + AT_MODE, 8, "%07o", 0644);
    snprintf(header + AT_OWNER, 8, "%07o", 0);
    snprintf(header + AT_GROUP, 8, "%07o", 0);
    snprintf(header + AT_SIZE, 12, "%011o", (unsigned)bytes->size);
    snprintf(header + AT_TIME, 12, "%011o", MEMBER_TIME);
    snprintf(header + AT_MAGIC, 6, "ustar");
    memset(header + AT_CHECKSUM, ' ', 8);
    unsigned sum = 0;
    for (size_t i = 0; i < TAR_BLOCK; i++)
        sum += (uint8_t)header[i];
    snprintf(header + AT_CHECKSUM, 7, "%06o", sum & 0777777);
    return sink_write_at(sink, next_block(sink), header, TAR_BLOCK, error) &&
           sink_append(sink, bytes->data, bytes->size, error);
}

static bool add(Writer *writer, const Piece *piece, Error *error) {
    TilePath path = tile_path(((TarWriter *)writer)->tileset, piece);
    return write_member(writer->sink, path.text, &piece->bytes, error);
}

static bool finish(Writer *writer, Error *error) {
    static const char END[2 * TAR_BLOCK];
    Buffer text = {0};
    json_t *metadata = ((TarWriter *)writer)->tileset->metadata;
    bool ok = sink_append_json(&(Sink){.memory = &text}, metadata, error) &&
              write_member(writer->sink, METADATA_FILE, &text, error) &&
              sink_write_at(writer->sink, next_block(writer->sink), END, sizeof END, error);
    buffer_free(&text);
    return ok;
}

Writer *tar_open(Sink *sink, const Tileset *tileset, Error *error) {
    TarWriter *tar = writer_create((Writer){add, finish, .sink = sink}, sizeof *tar, error);
    if (tar)
        tar->tileset = tileset;
    return (Writer *)tar;
}
