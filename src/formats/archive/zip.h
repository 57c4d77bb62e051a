/* A zip archive, written by minizip. Equal content gives equal bytes. One thread at a time. */
#pragma once

#include "formats/sink.h"

#include <zlib.h>

/* It must stay where it is while it is open. */
typedef struct {
    Sink member; /* takes the content of the open member, by appending */

    void *handle;
    Sink *sink;
    uint64_t start, position; /* of the archive in the sink, and of the next write in the archive */
    Error cause;              /* the sink's, which minizip cannot pass on */
} ZipWriter;

/* The archive starts at the sink's end, and its offsets count from there. Release it even on
 * failure. */
bool zip_open(ZipWriter *zip, Sink *sink, Error *error);

/* Ends the member before. A member must stay under 4 GB; the archive need not. */
bool zip_start_member(ZipWriter *zip, const char *name, bool deflated, Error *error);

/* Deflates a member's content before its turn in the archive, to the bytes that zip_start_member
 * would give. Start from {0}. It must stay where it is until it is released. */
typedef struct {
    z_stream stream;
    uint32_t crc; /* of the content so far */
} ZipDeflater;

bool zip_deflater_open(ZipDeflater *deflater, Error *error);
/* These append what is ready to `out`. */
bool zip_deflater_add(ZipDeflater *deflater, const void *bytes, size_t count, Buffer *out,
                      Error *error);
bool zip_deflater_finish(ZipDeflater *deflater, Buffer *out, Error *error);
void zip_deflater_release(ZipDeflater *deflater);

/* Between these two, the member takes all the output of a deflater that has finished. */
bool zip_start_deflated(ZipWriter *zip, const char *name, const ZipDeflater *deflater,
                        Error *error);
bool zip_end_deflated(ZipWriter *zip, const ZipDeflater *deflater, Error *error);

bool zip_finish(ZipWriter *zip, Error *error);
void zip_release(ZipWriter *zip);
