/* A file that gets its name only once it is whole. Until then it has none, so even a kill leaves
 * nothing behind. Where the file system cannot do that, it is the hidden .NAME.part, which the
 * next attempt takes over. Errors do not repeat the path. */
#pragma once

#include "formats/sink.h"

#include <limits.h>

typedef struct {
    Sink sink;
    const char *path; /* from the folder; borrowed */
    int folder;
    char part_path[PATH_MAX];
    bool is_open, has_part;
} StagedFile;

/* `folder` is a descriptor or AT_FDCWD. Close the file even on failure. */
bool staged_open(StagedFile *file, int folder, const char *path, Error *error);

/* Waits until the content is on the disk. Some file systems report a full disk no sooner. */
bool staged_sync(StagedFile *file, Error *error);

/* Without `replace`, a file that has taken the name in the meantime is an error, and stays. */
bool staged_publish(StagedFile *file, bool replace, Error *error);

/* Throws the content away, unless it has been published. A zeroed struct is fine. */
void staged_close(StagedFile *file);
