#include "formats/writer.h"

#include "formats/image/raw.h"

#include <stdlib.h>

void *writer_create(Writer writer, size_t size, Error *error) {
    Writer *created = allocate(1, size, error);
    if (created)
        *created = writer;
    return created;
}

bool writer_finish(Writer *writer, Error *error) {
    return !writer->finish || writer->finish(writer, error);
}

void writer_destroy(Writer *writer) {
    if (writer && writer->release)
        writer->release(writer);
    free(writer);
}

static bool append(Writer *writer, const Piece *piece, Error *error) {
    return sink_append(writer->sink, piece->bytes.data, piece->bytes.size, error);
}

Writer *plain_writer_open(Sink *sink, Error *error) {
    return writer_create((Writer){.add = append, .sink = sink}, sizeof(Writer), error);
}

typedef struct {
    Writer writer;
    bool started;
} ListWriter;

static bool append_entries(Writer *writer, const Piece *piece, Error *error) {
    ListWriter *list = (ListWriter *)writer;
    if (list->started || piece->bytes.size == 0)
        return append(writer, piece, error);
    list->started = true;
    return sink_append(writer->sink, piece->bytes.data + 1, piece->bytes.size - 1, error);
}

Writer *list_writer_open(Sink *sink, Error *error) {
    return writer_create((Writer){.add = append_entries, .sink = sink}, sizeof(ListWriter), error);
}

static bool pack_raw(const Raster *part, Compression compression, Piece *piece, Error *error) {
    return raw_encode(part, compression, &piece->bytes, error);
}

static Writer *open_raw(Sink *sink, const Raster *whole, Error *error) {
    (void)whole;
    return plain_writer_open(sink, error);
}

const RasterStream RAW_STREAM = {.pack = pack_raw, .open = open_raw};

int stream_overviews(const RasterStream *stream, int width, int height) {
    int count = 0;
    while (stream->has_overviews && overview_side(MAX(width, height), count) > stream->tile_side)
        count++;
    return count;
}
