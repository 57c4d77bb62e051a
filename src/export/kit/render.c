/* A piece is a band and an even share of the blocks of rivers, so that pieces take about equally
 * long. items.csv is a single deflate stream, which cannot be shared out. So the writer deflates
 * each band's lines while the other threads make the next bands. */
#include "export/kit/render.h"

#include "base/scratch.h"
#include "export/kit/bands.h"
#include "export/kit/items.h"
#include "export/kit/rivers.h"

#include <string.h>

typedef struct {
    PieceSource source;
    Pieces bands;
} KitPieces;

/* Rounded up, so that a kit's only block is traced first, beside the other bands. */
static uint64_t blocks_before(const KitPieces *pieces, uint64_t index) {
    uint64_t count = pieces->source.count;
    return (index * kit_river_blocks(pieces->bands.plan) + count - 1) / count;
}

static bool make_records(const PieceSource *source, uint64_t index, Piece *piece, Error *error) {
    const KitPieces *pieces = (const KitPieces *)source;
    uint64_t end = blocks_before(pieces, index + 1);
    bool ok = true;
    for (uint64_t block = blocks_before(pieces, index); ok && block < end; block++) {
        ScratchMark mark = scratch_mark();
        ok = control_checkpoint(source->control, error) &&
             kit_trace_rivers(pieces->bands.plan, block, &piece->bytes, error);
        scratch_release(mark);
    }
    return ok && pieces->bands.source.make(&pieces->bands.source, index, piece, error);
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
    KitPieces pieces = {bands.source, bands};
    pieces.source.make = make_records;
    RecordWriter self = {{.add = add_records, .sink = records}, .items = items};
    bool ok = zip_deflater_open(items, error) &&
              add_lines(&self, ITEMS_HEADER, strlen(ITEMS_HEADER), error) &&
              pipeline_run(&pieces.source, &self.writer, error) &&
              zip_deflater_finish(items, &self.deflated.bytes, error) &&
              write_deflated(&self, error);
    buffer_free(&self.deflated.bytes);
    return ok;
}
