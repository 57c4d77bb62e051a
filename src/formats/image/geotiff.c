/* libtiff writes the container. The tiles reach it already compressed, so that any number of
 * threads can do that work.
 *
 * A Cloud Optimized GeoTIFF has the layout that GDAL writes: a note that describes the layout, the
 * directories of the image and its overviews, their tables of tile offsets, and then the tiles,
 * from the smallest overview to the full image. The tables are written empty, and each is filled in
 * once its tiles are there. Each tile has its size before it and its last four bytes again after
 * it, which spares a reader one request. */
#include "formats/image/geotiff.h"

#include "base/scratch.h"
#include "formats/compression/deflate.h"

#include <libdeflate.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <tiffio.h>

enum { SIDE = 256 };
enum { TAG_PIXEL_SCALE = 33550, TAG_TIEPOINT = 33922, TAG_GEO_KEYS = 34735 };

typedef struct {
    Writer writer;
    TIFF *tiff;
    bool cloud_optimized;
    int level;              /* being written: 0 is the full image, and 1 its first overview */
    uint32_t tiles_written; /* of that level */
    uint64_t position;
    Error cause; /* the sink's, which libtiff cannot pass on */
} TiffWriter;

/* Predictor 3: the row's bytes in planes, most significant first, each less the one before. */
static void predict_floats(const uint8_t *restrict row, uint8_t *restrict out) {
    uint8_t planes[1 + 4 * SIDE];
    planes[0] = 0;
    for (int x = 0; x < SIDE; x++) {
        uint32_t bits;
        memcpy(&bits, row + 4 * x, sizeof bits);
        planes[1 + x] = (uint8_t)(bits >> 24);
        planes[1 + SIDE + x] = (uint8_t)(bits >> 16);
        planes[1 + 2 * SIDE + x] = (uint8_t)(bits >> 8);
        planes[1 + 3 * SIDE + x] = (uint8_t)bits;
    }
    for (int i = 0; i < 4 * SIDE; i++)
        out[i] = planes[i + 1] - planes[i];
}

/* Predictor 2, for channels of one byte: each less that of the pixel before. */
static void predict_bytes(const uint8_t *row, size_t pixel, uint8_t *out) {
    memcpy(out, row, pixel);
    for (size_t i = pixel; i < SIDE * pixel; i++)
        out[i] = row[i] - row[i - pixel];
}

/* Packs the tile whose corner is at a pixel of the raster. */
static bool pack_at(const Raster *raster, int left, int top, Compression compression,
                    Deflated *packed, Error *error) {
    size_t pixel = pixel_bytes(raster->format), size = pixel * SIDE * SIDE;
    uint8_t *tile = scratch_take(size, 1, error), row[4 * SIDE] = {0};
    if (!tile)
        return false;
    int rows = MIN(SIDE, raster->height - top), columns = MIN(SIDE, raster->width - left);
    for (int y = 0; y < rows; y++) {
        size_t start = raster_row_bytes(raster) * (size_t)(top + y) + pixel * (size_t)left;
        memcpy(row, (const uint8_t *)raster->pixels + start, pixel * (size_t)columns);
        if (raster->format == PIXEL_FLOAT32)
            predict_floats(row, tile + pixel * SIDE * y);
        else
            predict_bytes(row, pixel, tile + pixel * SIDE * y);
    }
    memset(tile + pixel * SIDE * rows, 0, pixel * SIDE * (SIDE - rows));
    Residuals residuals = {tile, size, pixel * SIDE};
    if (compression == COMPRESSION_SMALL)
        return deflate_small(&residuals, packed, error);
    /* needs_bigtiff assumes that no tile grows, and only libdeflate can promise that. */
    return deflate_fast(&residuals, packed, error) &&
           (packed->size <= size || deflate_small(&residuals, packed, error));
}

static bool pack(const Raster *part, Compression compression, Piece *piece, Error *error) {
    Deflated packed;
    if (!pack_at(part, 0, 0, compression, &packed, error))
        return false;
    buffer_append(&piece->bytes, packed.bytes, packed.size);
    return buffer_ok(&piece->bytes, error);
}

static tmsize_t on_read(thandle_t handle, void *bytes, tmsize_t count) {
    TiffWriter *self = handle;
    const Sink *sink = self->writer.sink;
    size_t present = (size_t)MIN((uint64_t)count, sink->size - MIN(self->position, sink->size));
    if (present && !sink_read_at(sink, self->position, bytes, present, &self->cause))
        return -1;
    self->position += present;
    return (tmsize_t)present;
}

static tmsize_t on_write(thandle_t handle, void *bytes, tmsize_t count) {
    TiffWriter *self = handle;
    if (!sink_write_at(self->writer.sink, self->position, bytes, (size_t)count, &self->cause))
        return -1;
    self->position += (uint64_t)count;
    return count;
}

static toff_t on_size(thandle_t handle) {
    return ((TiffWriter *)handle)->writer.sink->size;
}

static toff_t on_seek(thandle_t handle, toff_t offset, int whence) {
    TiffWriter *self = handle;
    uint64_t base = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? self->position : on_size(handle);
    return self->position = base + offset;
}

static int on_close(thandle_t handle) {
    (void)handle;
    return 0;
}

/* A failure of libtiff that the sink did not cause can only be a lack of memory. */
static bool check(TiffWriter *self, bool ok, Error *error) {
    if (self->cause.kind != ERROR_NONE) {
        *error = self->cause;
        return false;
    }
    return ok || FAIL_NO_MEMORY(error);
}

static bool describe_colours(TIFF *tiff, const Raster *whole) {
    if (whole->format == PIXEL_INDEX8) {
        uint16_t map[3][256] = {0};
        for (int i = 0; i < whole->colours->count; i++)
            for (int primary = 0; primary < 3; primary++)
                map[primary][i] = (uint16_t)(whole->colours->rgb[i][primary] * 257);
        /* libtiff does not report a lack of memory for its copy, and would crash in writing it. */
        const uint16_t *red, *green, *blue;
        return TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_PALETTE) &&
               TIFFSetField(tiff, TIFFTAG_COLORMAP, map[0], map[1], map[2]) &&
               TIFFGetField(tiff, TIFFTAG_COLORMAP, &red, &green, &blue) && red && green && blue;
    }
    bool four = whole->format == PIXEL_RGBA8;
    /* A fourth channel is data. Marked as alpha, it would make a GIS hide the other three. */
    return TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC,
                        four || whole->format == PIXEL_RGB8 ? PHOTOMETRIC_RGB
                                                            : PHOTOMETRIC_MINISBLACK) &&
           (!four ||
            TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, 1, (uint16_t[]){EXTRASAMPLE_UNSPECIFIED}));
}

static bool describe_pixels(TIFF *tiff, const Raster *whole, int level) {
    bool floats = whole->format == PIXEL_FLOAT32;
    return TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, overview_side(whole->width, level)) &&
           TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, overview_side(whole->height, level)) &&
           TIFFSetField(tiff, TIFFTAG_TILEWIDTH, SIDE) &&
           TIFFSetField(tiff, TIFFTAG_TILELENGTH, SIDE) &&
           TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL,
                        floats ? 1 : (int)pixel_bytes(whole->format)) &&
           TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, floats ? 32 : 8) &&
           TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT,
                        floats ? SAMPLEFORMAT_IEEEFP : SAMPLEFORMAT_UINT) &&
           describe_colours(tiff, whole) &&
           TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG) &&
           TIFFSetField(tiff, TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE) &&
           TIFFSetField(tiff, TIFFTAG_PREDICTOR,
                        floats ? PREDICTOR_FLOATINGPOINT : PREDICTOR_HORIZONTAL) &&
           (level == 0 || TIFFSetField(tiff, TIFFTAG_SUBFILETYPE, FILETYPE_REDUCEDIMAGE));
}

static bool describe_place(TIFF *tiff, const Raster *whole) {
    static const TIFFFieldInfo FIELDS[] = {
        {TAG_PIXEL_SCALE, -1, -1, TIFF_DOUBLE, FIELD_CUSTOM, true, true, "ModelPixelScale"},
        {TAG_TIEPOINT, -1, -1, TIFF_DOUBLE, FIELD_CUSTOM, true, true, "ModelTiepoint"},
        {TAG_GEO_KEYS, -1, -1, TIFF_SHORT, FIELD_CUSTOM, true, true, "GeoKeyDirectory"},
    };
    const Extent *extent = &whole->extent;
    double scale[3] = {(extent->east - extent->west) / whole->width,
                       (extent->north - extent->south) / whole->height};
    /* A raster of points is tied at its first sample, and one of areas at its outer corner. */
    double inset = whole->vertex_grid ? 0.5 : 0;
    double tiepoint[6] = {[3] = extent->west + inset * scale[0], extent->north - inset * scale[1]};
    bool degrees = whole->geographic;
    const uint16_t keys[][4] = {
        {1, 1, 0, 4},                             /* the version, and the number of keys */
        {1024, 0, 1, degrees ? 2 : 1},            /* model: geographic, or projected */
        {1025, 0, 1, whole->vertex_grid ? 2 : 1}, /* a pixel is a point, or an area */
        {degrees ? 2048 : 3072, 0, 1, degrees ? 4326 : 3857}, /* EPSG code */
        {degrees ? 2054 : 3076, 0, 1, degrees ? 9102 : 9001}, /* unit: degree, or metre */
    };
    return TIFFMergeFieldInfo(tiff, FIELDS, COUNT_OF(FIELDS)) == 0 &&
           TIFFSetField(tiff, TAG_PIXEL_SCALE, (int)COUNT_OF(scale), scale) &&
           TIFFSetField(tiff, TAG_TIEPOINT, (int)COUNT_OF(tiepoint), tiepoint) &&
           TIFFSetField(tiff, TAG_GEO_KEYS, (int)(4 * COUNT_OF(keys)), keys);
}

static bool write_tile(TiffWriter *self, Deflated tile, Error *error) {
    tmsize_t size = (tmsize_t)tile.size;
    tmsize_t written =
        TIFFWriteRawTile(self->tiff, self->tiles_written++, (void *)tile.bytes, size);
    return check(self, written == size, error);
}

static bool add(Writer *writer, const Piece *piece, Error *error) {
    TiffWriter *self = (TiffWriter *)writer;
    Deflated tile = {piece->bytes.data, piece->bytes.size};
    if (!self->cloud_optimized)
        return write_tile(self, tile, error);
    uint32_t size = (uint32_t)tile.size;
    if (!check(self, self->tiles_written > 0 || TIFFSetDirectory(self->tiff, (tdir_t)self->level),
               error) ||
        !sink_append(writer->sink, &size, sizeof size, error) || !write_tile(self, tile, error) ||
        !sink_append(writer->sink, tile.bytes + size - sizeof size, sizeof size, error))
        return false;
    if (self->tiles_written < TIFFNumberOfTiles(self->tiff))
        return true;
    self->level--;
    self->tiles_written = 0;
    return check(self, TIFFForceStrileArrayWriting(self->tiff), error);
}

static bool finish(Writer *writer, Error *error) {
    TiffWriter *self = (TiffWriter *)writer;
    return check(self, self->cloud_optimized || TIFFFlush(self->tiff), error);
}

static void release(Writer *writer) {
    TiffWriter *self = (TiffWriter *)writer;
    if (!self->tiff)
        return;
    TIFFSetMode(self->tiff, 0); /* read-only, or it would complete a file that has failed */
    TIFFCleanup(self->tiff);
}

static void silence_libtiff(void) {
    TIFFSetErrorHandler(NULL);
    TIFFSetWarningHandler(NULL);
}

/* The choice comes before the size is known, so it allows for pixels that do not compress. */
static bool needs_bigtiff(const Raster *whole, int overviews) {
    enum { COG_BYTES_A_TILE = 16 }; /* its leader, its trailer and its rows in the tables */
    uint64_t tiles = 0;
    for (int level = 0; level <= overviews; level++)
        tiles += (uint64_t)((overview_side(whole->width, level) + SIDE - 1) / SIDE) *
                 (uint64_t)((overview_side(whole->height, level) + SIDE - 1) / SIDE);
    size_t tile = libdeflate_zlib_compress_bound(NULL, pixel_bytes(whole->format) * SIDE * SIDE);
    return tiles * (tile + (overviews ? COG_BYTES_A_TILE : 0)) > UINT32_MAX - MEGABYTE;
}

static bool write_layout_note(TiffWriter *self) {
    static const char NOTE[] = "LAYOUT=IFDS_BEFORE_DATA\n"
                               "BLOCK_ORDER=ROW_MAJOR\n"
                               "BLOCK_LEADER=SIZE_AS_UINT4\n"
                               "BLOCK_TRAILER=LAST_4_BYTES_REPEATED\n"
                               "KNOWN_INCOMPATIBLE_EDITION=NO\n ";
    char text[256];
    int length = snprintf(text, sizeof text, "GDAL_STRUCTURAL_METADATA_SIZE=%06zu bytes\n%s",
                          strlen(NOTE), NOTE);
    return sink_append(self->writer.sink, text, (size_t)length, &self->cause);
}

/* The full image's directory is already described. */
static bool write_directories(TiffWriter *self, const Raster *whole) {
    TIFF *tiff = self->tiff;
    bool ok = write_layout_note(self);
    for (int level = 0; ok && level <= self->level; level++)
        ok = (level == 0 || describe_pixels(tiff, whole, level)) &&
             TIFFDeferStrileArrayWriting(tiff) && TIFFWriteCheck(tiff, true, "export") &&
             TIFFWriteDirectory(tiff);
    for (int level = 0; ok && level <= self->level; level++)
        ok = TIFFSetDirectory(tiff, (tdir_t)level) && TIFFForceStrileArrayWriting(tiff);
    return ok;
}

static Writer *open_with_layout(Sink *sink, const Raster *whole, const RasterStream *layout,
                                Error *error) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, silence_libtiff);
    if (whole->format == PIXEL_GREY16) {
        error_set(error, ERROR_INVALID, "a GeoTIFF holds heights as floats, not in 16 bits");
        return NULL;
    }
    TiffWriter *self = writer_create((Writer){add, finish, release, sink}, sizeof *self, error);
    if (!self)
        return NULL;
    self->cloud_optimized = layout->has_overviews;
    self->level = stream_overviews(layout, whole->width, whole->height);
    self->tiff = TIFFClientOpen("export", needs_bigtiff(whole, self->level) ? "w8" : "w", self,
                                on_read, on_write, on_seek, on_close, on_size, NULL, NULL);
    bool ok = self->tiff && describe_pixels(self->tiff, whole, 0);
    /* When libtiff 4.5 has no memory for one of our tags, it still counts the tag, and then crashes
     * on freeing it. Leaking the handle's few kilobytes is the lesser harm. */
    if (ok && !describe_place(self->tiff, whole))
        self->tiff = NULL;
    ok = ok && self->tiff && (!self->cloud_optimized || write_directories(self, whole));
    if (check(self, ok, error))
        return &self->writer;
    writer_destroy(&self->writer);
    return NULL;
}

static Writer *open_tiff(Sink *sink, const Raster *whole, Error *error) {
    return open_with_layout(sink, whole, &GEOTIFF_STREAM, error);
}

static Writer *open_cog(Sink *sink, const Raster *whole, Error *error) {
    return open_with_layout(sink, whole, &COG_STREAM, error);
}

const RasterStream GEOTIFF_STREAM = {SIDE, pack, open_tiff, .has_overviews = false};
const RasterStream COG_STREAM = {SIDE, pack, open_cog, .has_overviews = true};

bool geotiff_encode(const Raster *raster, Compression compression, Buffer *out, Error *error) {
    Sink sink = {.memory = out};
    Writer *writer = open_tiff(&sink, raster, error);
    bool ok = writer != NULL;
    for (int top = 0; ok && top < raster->height; top += SIDE)
        for (int left = 0; ok && left < raster->width; left += SIDE) {
            ScratchMark mark = scratch_mark();
            Deflated tile;
            ok = pack_at(raster, left, top, compression, &tile, error) &&
                 write_tile((TiffWriter *)writer, tile, error);
            scratch_release(mark);
        }
    ok = ok && finish(writer, error);
    writer_destroy(writer);
    return ok;
}
