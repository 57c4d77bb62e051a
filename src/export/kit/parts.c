#include "export/kit/parts.h"

#include "base/budget.h"

#include <string.h>

typedef struct {
    uint32_t part, adler;
    uint64_t size, plain_size;
} RecordHeader;

static RecordHeader header_of(KitPart part, const Piece *piece) {
    return (RecordHeader){part, piece->adler, piece->bytes.size, piece->plain_size};
}

void part_append(Buffer *records, KitPart part, const Piece *piece) {
    records->failed |= piece->bytes.failed;
    if (piece->bytes.size == 0)
        return;
    RecordHeader header = header_of(part, piece);
    buffer_append(records, &header, sizeof header);
    buffer_append(records, piece->bytes.data, piece->bytes.size);
}

bool part_next(const Buffer *records, size_t *at, KitPart *part, Piece *piece) {
    if (*at == records->size)
        return false;
    RecordHeader header;
    memcpy(&header, records->data + *at, sizeof header);
    *part = header.part;
    *piece = (Piece){{.data = records->data + *at + sizeof header, .size = header.size},
                     .adler = header.adler,
                     .plain_size = header.plain_size};
    *at += sizeof header + header.size;
    return true;
}

bool part_write(Sink *records, KitPart part, const Piece *piece, Error *error) {
    RecordHeader header = header_of(part, piece);
    return header.size == 0 || (sink_append(records, &header, sizeof header, error) &&
                                sink_append(records, piece->bytes.data, header.size, error));
}

static bool read_record(const Sink *sink, uint64_t offset, const RecordHeader *header, Piece *piece,
                        Error *error) {
    piece->bytes.size = 0;
    uint8_t *room = buffer_reserve(&piece->bytes, header->size);
    if (!room)
        return FAIL_NO_MEMORY(error);
    piece->bytes.size = header->size;
    piece->adler = header->adler;
    piece->plain_size = header->plain_size;
    return budget_check(error) && sink_read_at(sink, offset, room, header->size, error);
}

bool parts_replay(const KitParts *parts, KitPart part, Writer *writer, Error *error) {
    Piece piece = {0};
    RecordHeader header = {0};
    bool ok = true;
    for (uint64_t at = 0; ok && at < parts->end; at += sizeof header + header.size)
        ok = sink_read_at(parts->sink, at, &header, sizeof header, error) &&
             (header.part != part ||
              (read_record(parts->sink, at + sizeof header, &header, &piece, error) &&
               writer->add(writer, &piece, error)));
    buffer_free(&piece.bytes);
    return ok;
}

bool parts_write(const KitParts *parts, KitPart part, Writer *writer, Error *error) {
    bool ok = writer && parts_replay(parts, part, writer, error) && writer_finish(writer, error);
    writer_destroy(writer);
    return ok;
}

bool parts_copy(const KitParts *parts, KitPart part, Sink *to, Error *error) {
    return parts_write(parts, part, plain_writer_open(to, error), error);
}
