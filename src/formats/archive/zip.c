#include "formats/archive/zip.h"

#include "base/budget.h"

#include <minizip/zip.h>

/* What is deflated between two checks of the budget. */
static const size_t SLICE_BYTES = MEGABYTE;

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

bool zip_start_member(ZipWriter *zip, const char *name, bool deflated, Error *error) {
    static const zip_fileinfo FIXED_DATE = {.tmz_date = {.tm_mday = 1, .tm_year = 2000}};
    zip->member = (Sink){.forward = add_to_member};
    int status = zipOpenNewFileInZip64(zip->handle, name, &FIXED_DATE, NULL, 0, NULL, 0, NULL,
                                       deflated ? Z_DEFLATED : 0, Z_BEST_SPEED, false);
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
