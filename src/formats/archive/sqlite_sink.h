/* An SQLite database in a Sink. SQLite itself opens only files with names, and a file must not
 * have one until it is whole. */
#pragma once

#include "formats/sink.h"

#include <sqlite3.h>

/* It must stay where it is while it is open. */
typedef struct {
    sqlite3 *handle;

    sqlite3_vfs vfs;
    char vfs_name[32];
    Sink *sink;
    Error cause; /* the sink's, which SQLite cannot pass on */
} SinkDatabase;

/* Opens an empty database with no journal. Start from {0}, and close it even on failure. */
bool sink_database_open(SinkDatabase *database, Sink *sink, Error *error);
void sink_database_close(SinkDatabase *database);

/* True for SQLITE_OK and SQLITE_DONE. */
bool sink_database_check(const SinkDatabase *database, int status, Error *error);
bool sink_database_run(SinkDatabase *database, const char *statements, Error *error);
