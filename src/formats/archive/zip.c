#include "formats/archive/zip.h"

#include "base/budget.h"

#include <libdeflate.h>
#include <minizip/zip.h>

/* What is deflated between two checks of the budget. */
static const size_t SLICE_BYTES = MEGABYTE;

enum { LEVEL = Z_BEST_SPEED, DEFLATER_ROOM = 1 << 16 };

static voidpf on_open(voidpf opaque, const void *name, int mode) {
    (void)name, (void)mode;
    return opaque;
}

/* minizip leaks memory after some failed writes, so it is never told of one. */
static uLong on_write(voidpf opaque, voidpf stream, const void *bytes, uLong count) {
    (void)stream;
    ZipWriter *zip = opaque;
    if (zip->cause.kind == ERROR_NONE)
        sink_write_at(zip->sink, zip->start + zip->position, bytes, count, &zip->cause);
    zip->position += count;
    return count;
}

static ZPOS64_T on_tell(voidpf opaque, voidpf stream) {
    (void)stream;
    return ((ZipWriter *)opaque)->position;
}

static long on_seek(voidpf opaque, voidpf stream, ZPOS64_T offset, int origin) {
    (void)stream;
    ZipWriter *zip = opaque;
    zip->position = offset + (origin == ZLIB_FILEFUNC_SEEK_SET   ? 0
                              : origin == ZLIB_FILEFUNC_SEEK_CUR ? zip->position
                                                                 : zip->sink->size - zip->start);
    return 0;
}

static int answer_zero(voidpf opaque, voidpf stream) {
    (void)opaque, (void)stream;
    return 0;
}

/* A failure of minizip that the sink did not cause can only be a lack of memory. */
static bool check(const ZipWriter *zip, bool ok, Error *error) {
    if (zip->cause.kind != ERROR_NONE) {
        *error = zip->cause;
        return false;
    }
    return ok || FAIL_NO_MEMORY(error);
}

static bool add_to_member(Sink *member, const void *bytes, size_t count, Error *error) {
    ZipWriter *zip = (ZipWriter *)member;
    for (size_t done = 0; done < count; done += SLICE_BYTES) {
        int status = zipWriteInFileInZip(zip->handle, (const uint8_t *)bytes + done,
                                         (unsigned)MIN(SLICE_BYTES, count - done));
        if (!check(zip, status == ZIP_OK, error) || !budget_check(error))
            return false;
    }
    return true;
}

bool zip_open(ZipWriter *zip, Sink *sink, Error *error) {
    *zip = (ZipWriter){.sink = sink, .start = sink->size};
    zlib_filefunc64_def functions = {on_open, NULL,        on_write,    on_tell,
                                     on_seek, answer_zero, answer_zero, zip};
    zip->handle = zipOpen2_64("export", APPEND_STATUS_CREATE, NULL, &functions);
    return check(zip, zip->handle != NULL, error);
}

/* `deflater` is NULL unless one has made the member's bytes. */
static bool start_member(ZipWriter *zip, const char *name, int method, const ZipDeflater *deflater,
                         Error *error) {
    /* minizip marks a member as text if its own stream says so. */
    zip_fileinfo info = {.tmz_date = {.tm_mday = 1, .tm_year = 2000},
                         .internal_fa = deflater && deflater->stream.data_type == Z_TEXT};
    zip->member = (Sink){.forward = add_to_member};
    int status = zipOpenNewFileInZip2(zip->handle, name, &info, NULL, 0, NULL, 0, NULL, method,
                                      LEVEL, deflater != NULL);
    return check(zip, status == ZIP_OK, error);
}

bool zip_start_member(ZipWriter *zip, const char *name, bool deflated, Error *error) {
    return start_member(zip, name, deflated ? Z_DEFLATED : 0, NULL, error);
}

bool zip_deflater_open(ZipDeflater *deflater, Error *error) {
    int status = deflateInit2(&deflater->stream, LEVEL, Z_DEFLATED, -MAX_WBITS, DEF_MEM_LEVEL,
                              Z_DEFAULT_STRATEGY);
    return status == Z_OK || FAIL_NO_MEMORY(error);
}

/* Until the stream has used its input and written all that it can. */
static bool run_deflate(z_stream *stream, int flush, Buffer *out, Error *error) {
    do {
        if (!(stream->next_out = buffer_reserve(out, DEFLATER_ROOM)))
            return FAIL_NO_MEMORY(error);
        stream->avail_out = DEFLATER_ROOM;
        deflate(stream, flush);
        out->size += DEFLATER_ROOM - stream->avail_out;
    } while (stream->avail_out == 0);
    return true;
}

bool zip_deflater_add(ZipDeflater *deflater, const void *bytes, size_t count, Buffer *out,
                      Error *error) {
    z_stream *stream = &deflater->stream;
    for (size_t done = 0; done < count; done += SLICE_BYTES) {
        stream->next_in = (Bytef *)bytes + done;
        stream->avail_in = (uInt)MIN(SLICE_BYTES, count - done);
        deflater->crc = libdeflate_crc32(deflater->crc, stream->next_in, stream->avail_in);
        if (!run_deflate(stream, Z_NO_FLUSH, out, error) || !budget_check(error))
            return false;
    }
    return true;
}

bool zip_deflater_finish(ZipDeflater *deflater, Buffer *out, Error *error) {
    return run_deflate(&deflater->stream, Z_FINISH, out, error);
}

void zip_deflater_release(ZipDeflater *deflater) {
    deflateEnd(&deflater->stream);
}

bool zip_start_deflated(ZipWriter *zip, const char *name, const ZipDeflater *deflater,
                        Error *error) {
    return start_member(zip, name, Z_DEFLATED, deflater, error);
}

bool zip_end_deflated(ZipWriter *zip, const ZipDeflater *deflater, Error *error) {
    int status = zipCloseFileInZipRaw64(zip->handle, deflater->stream.total_in, deflater->crc);
    return check(zip, status == ZIP_OK, error);
}

bool zip_finish(ZipWriter *zip, Error *error) {
    int status = zipClose(zip->handle, NULL);
    zip->handle = NULL;
    return check(zip, status == ZIP_OK, error);
}

void zip_release(ZipWriter *zip) {
    /* This keeps minizip from completing an archive that has failed. */
    zip->cause.kind = ERROR_CANCELLED;
    if (zip->handle)
        zipClose(zip->handle, NULL);
    zip->handle = NULL;
}
