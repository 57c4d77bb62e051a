/* A zip archive, written by minizip. Equal content gives equal bytes. One thread at a time. */
#pragma once

#include "formats/sink.h"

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

bool zip_finish(ZipWriter *zip, Error *error);
void zip_release(ZipWriter *zip);
