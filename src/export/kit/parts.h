/* The parts of a kit, while they wait to be packed. The world is sampled once for all the kit's
 * files, so their parts come interleaved, but a zip holds each file whole. The parts therefore wait
 * as records at the front of the output file, and the zip is built behind them. */
#pragma once

#include "formats/writer.h"
#include "terrain/cover.h"

typedef enum {
    PART_COVER, /* one for each CoverKind. The rasters are bands, packed for their format. */
    PART_HEIGHT = PART_COVER + COVER_COUNT,
    PART_WATER,
    PART_IMAGERY,
    PART_ITEMS,     /* lines of CSV in a band, and their deflated stream in the file */
    PART_RIVERS,    /* JSON values, each after a comma */
    PART_LAKES,     /* the same */
    PART_SUMMARY,   /* a BandSummary */
    PART_MESH_ROWS, /* MeshSamples, for the GLB */
    PART_INSTANCES, /* KitItems, for the GLB */
} KitPart;

enum { KIT_RASTERS = PART_IMAGERY + 1 };

/* Appends a piece to `records` as one record, unless it is empty. */
void part_append(Buffer *records, KitPart part, const Piece *piece);

/* Reads the record at `*at` of a run in memory, and moves past it. False at the end. The piece
 * borrows its bytes. */
bool part_next(const Buffer *records, size_t *at, KitPart *part, Piece *piece);

/* Appends a piece to the sink as one record, unless it is empty. */
bool part_write(Sink *records, KitPart part, const Piece *piece, Error *error);

/* The records fill a sink up to `end`. */
typedef struct {
    Sink *sink;
    uint64_t end;
} KitParts;

/* Hands the writer each piece of one part, in order. It does not finish the writer. */
bool parts_replay(const KitParts *parts, KitPart part, Writer *writer, Error *error);

/* The same, and it finishes and destroys the writer. NULL is one that could not be opened. */
bool parts_write(const KitParts *parts, KitPart part, Writer *writer, Error *error);

/* Appends the bytes of all those pieces. */
bool parts_copy(const KitParts *parts, KitPart part, Sink *to, Error *error);
