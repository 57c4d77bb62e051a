/* Files too large for memory. Their pieces are compressed on any thread, and then handed to a
 * writer in order, which does little more than copy them. */
#pragma once

#include "formats/image/raster.h"
#include "formats/sink.h"

typedef struct {
    Buffer bytes;

    /* Of a tile in an archive. Row 0 is north. */
    int zoom;
    uint32_t x, y;

    /* Of a part of a zlib stream, before compression. */
    uint32_t adler;
    size_t plain_size;
} Piece;

/* The first member of each format's own struct. One thread at a time. */
typedef struct Writer {
    bool (*add)(struct Writer *writer, const Piece *piece, Error *error);
    bool (*finish)(struct Writer *writer, Error *error); /* NULL where nothing is left to write */
    void (*release)(struct Writer *writer);              /* NULL where free alone will do */
    Sink *sink;
} Writer;

/* A zeroed struct of `size` bytes that starts with `writer`. */
void *writer_create(Writer writer, size_t size, Error *error);
bool writer_finish(Writer *writer, Error *error);
void writer_destroy(Writer *writer); /* NULL is fine */

/* Writes the pieces one after another, and nothing else. */
Writer *plain_writer_open(Sink *sink, Error *error);

/* The same for the entries of a list, each of which starts with a comma. It drops the first. */
Writer *list_writer_open(Sink *sink, Error *error);

/* A raster format that can be written piece by piece. */
typedef struct {
    /* Pieces are squares of this side, cut short at the edges, row by row. With 0 they are bands
     * of whole rows, of any height. */
    int tile_side;
    /* It may take scratch memory, which its caller releases. */
    bool (*pack)(const Raster *part, Compression compression, Piece *piece, Error *error);
    /* `whole` needs no pixels. */
    Writer *(*open)(Sink *sink, const Raster *whole, Error *error);
    bool has_overviews; /* their squares come before the raster's own, the smallest overview's first
                         */
} RasterStream;

/* Each overview halves the one before, rounding up, until one square holds it. */
int stream_overviews(const RasterStream *stream, int width, int height);

static inline int overview_side(int side, int level) {
    return ((side - 1) >> level) + 1;
}

extern const RasterStream RAW_STREAM;

/* What an archive of tiles says about itself. It must outlive the writer. */
typedef struct {
    const char *extension, *content_type; /* of the tiles */
    bool gzipped;                         /* the tiles are */
    bool rows_from_south;                 /* where the format leaves that open */
    uint64_t count;
    int min_zoom, max_zoom;
    double bounds[4], center[2]; /* in degrees, west to east and south to north */
    json_t *metadata;
} Tileset;

typedef Writer *ArchiveOpener(Sink *sink, const Tileset *tileset, Error *error);
