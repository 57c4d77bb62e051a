/* Exports a pyramid as z/x/y.ext files. Any number of processes may fill one folder. */
#pragma once

#include "export/export.h"

#include <stdatomic.h>

/* Any thread may read them while the export runs. */
typedef struct {
    _Atomic uint64_t written, kept, bytes;
} FolderCounts;

/* Makes the folder and its parents, if need be. Returns a descriptor, or -1. */
int folder_open(const char *path, Error *error);

/* Keeps the tiles that are there already, unless told to `replace` them. The folder is marked as
 * unfinished until the last is written. */
bool export_folder(Plan *plan, Control *control, const char *path, bool replace,
                   FolderCounts *counts, Error *error);
