/* Files without names, in which exports are made and then kept, so that a download can resume and
 * a reader can ask for one range after another. Together they stay under spool_mb. A file that no
 * request holds goes after spool_keep, or sooner if its room is needed. Any thread may call. */
#pragma once

#include "base/hash.h"
#include "base/warnings.h"
#include "formats/sink.h"
#include "http/settings.h"

/* Each takes a descriptor. */
enum { MAX_KEPT_FILES = 128 };

typedef struct Spool Spool;

/* Its maker's until spool_keep, and read-only after. */
typedef struct {
    Sink sink;
    uint64_t etag; /* a hash of the content, from spool_keep */

    /* What showed only as the export was made. */
    double range[2];
    Warnings warnings;
} SpoolFile;

Spool *spool_create(const Settings *settings, Error *error);
void spool_destroy(Spool *spool); /* no file may be held; NULL is fine */

/* Refuses a size that could never fit. */
bool spool_check_size(const Settings *settings, uint64_t size, Error *error);

/* A new, held file. `expected` bytes are reserved at once, and the rest as the file grows. That is
 * ERROR_BUSY while held files take up the room. */
SpoolFile *spool_open(Spool *spool, uint64_t expected, Error *error);

/* Lets spool_find give a file that is whole. */
bool spool_keep(SpoolFile *file, Digest identity, Error *error);

/* A held file, or NULL. */
SpoolFile *spool_find(Spool *spool, Digest identity);

SpoolFile *spool_retain(SpoolFile *file);
void spool_release(SpoolFile *file); /* NULL is fine */

uint64_t spool_bytes(Spool *spool);
