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
    PART_ITEMS,     /* lines of CSV */
    PART_RIVERS,    /* JSON values with commas between them */
    PART_LAKES,     /* the same */
    PART_SUMMARY,   /* a BandSummary */
    PART_MESH_ROWS, /* MeshSamples, for the GLB */
    PART_INSTANCES, /* KitItems, for the GLB */
} KitPart;

enum { KIT_RASTERS = PART_IMAGERY + 1 };

/* Appends a piece to `records` as one record, unless it is empty. */
void part_append(Buffer *records, KitPart part, const Piece *piece);

/* The records fill a sink up to `end`. */
typedef struct {
    Sink *sink;
    uint64_t end;
} KitParts;

/* Hands the writer each piece of one part, in order. It does not finish the writer. */
bool parts_replay(const KitParts *parts, KitPart part, Writer *writer, Error *error);

/* Appends the bytes of all those pieces. */
bool parts_copy(const KitParts *parts, KitPart part, Sink *to, Error *error);
