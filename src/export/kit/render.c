/* Blocks of rivers and bands go through one pipeline, so a kit that has only one block traces it
 * beside its bands. items.csv is a single deflate stream, which cannot be shared out. So the writer
 * deflates each band's lines while the other threads make the next bands. */
#include "export/kit/render.h"

#include "export/kit/bands.h"
#include "export/kit/items.h"
#include "export/kit/rivers.h"

#include <string.h>

typedef struct {
    PieceSource source;
    Pieces bands;
    uint64_t river_blocks;
} KitPieces;

/* The blocks lie evenly among the bands, since either kind may be the slower by far, and the bar
 * should move evenly. The first piece is a block. */
static uint64_t blocks_before(const KitPieces *pieces, uint64_t index) {
    uint64_t count = pieces->source.count;
    return (index * pieces->river_blocks + count - 1) / count;
}

static bool make_records(const PieceSource *source, uint64_t index, Piece *piece, Error *error) {
    const KitPieces *pieces = (const KitPieces *)source;
    const PieceSource *bands = &pieces->bands.source;
    uint64_t blocks = blocks_before(pieces, index);
    return blocks_before(pieces, index + 1) > blocks
               ? kit_trace_rivers(pieces->bands.plan, blocks, &piece->bytes, error)
               : bands->make(bands, index - blocks, piece, error);
}

typedef struct {
    Writer writer;
    ZipDeflater *items;
    Piece deflated; /* that is not yet a record */
} RecordWriter;

static bool write_deflated(RecordWriter *self, Error *error) {
    bool ok = part_write(self->writer.sink, PART_ITEMS, &self->deflated, error);
    self->deflated.bytes.size = 0;
    return ok;
}

static bool add_lines(RecordWriter *self, const void *lines, size_t size, Error *error) {
    return zip_deflater_add(self->items, lines, size, &self->deflated.bytes, error) &&
           write_deflated(self, error);
}

static bool add_records(Writer *writer, const Piece *piece, Error *error) {
    KitPart part;
    Piece record;
    bool ok = true;
    for (size_t at = 0; ok && part_next(&piece->bytes, &at, &part, &record);)
        ok = part == PART_ITEMS
                 ? add_lines((RecordWriter *)writer, record.bytes.data, record.bytes.size, error)
                 : part_write(writer->sink, part, &record, error);
    return ok;
}

bool kit_render(const Plan *plan, Control *control, Sink *records, ZipDeflater *items,
                Error *error) {
    Pieces bands = kit_bands(plan, control);
    uint64_t blocks = kit_river_blocks(plan);
    KitPieces pieces = {
        {make_records, bands.source.count + blocks, bands.source.ahead, control}, bands, blocks};
    RecordWriter self = {{.add = add_records, .sink = records}, .items = items};
    bool ok = zip_deflater_open(items, error) &&
              add_lines(&self, ITEMS_HEADER, strlen(ITEMS_HEADER), error) &&
              pipeline_run(&pieces.source, &self.writer, error) &&
              zip_deflater_finish(items, &self.deflated.bytes, error) &&
              write_deflated(&self, error);
    buffer_free(&self.deflated.bytes);
    return ok;
}
