/* A virtual file system of SQLite's, whose one file is the sink. Each database registers its own.
 */
#include "formats/archive/sqlite_sink.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    sqlite3_file base;
    SinkDatabase *database;
} SinkFile;

static int on_read(sqlite3_file *file, void *bytes, int count, sqlite3_int64 offset) {
    SinkDatabase *database = ((SinkFile *)file)->database;
    int present = (int)CLAMP((sqlite3_int64)database->sink->size - offset, 0, count);
    memset((char *)bytes + present, 0, (size_t)(count - present));
    if (present &&
        !sink_read_at(database->sink, (uint64_t)offset, bytes, (size_t)present, &database->cause))
        return SQLITE_IOERR_READ;
    return present < count ? SQLITE_IOERR_SHORT_READ : SQLITE_OK;
}

static int on_write(sqlite3_file *file, const void *bytes, int count, sqlite3_int64 offset) {
    SinkDatabase *database = ((SinkFile *)file)->database;
    return sink_write_at(database->sink, (uint64_t)offset, bytes, (size_t)count, &database->cause)
               ? SQLITE_OK
               : SQLITE_IOERR_WRITE;
}

static int on_size(sqlite3_file *file, sqlite3_int64 *size) {
    *size = (sqlite3_int64)((SinkFile *)file)->database->sink->size;
    return SQLITE_OK;
}

/* Only a rollback shrinks the file, which is then thrown away. */
static int on_truncate(sqlite3_file *file, sqlite3_int64 size) {
    (void)file, (void)size;
    return SQLITE_IOERR_TRUNCATE;
}

/* Nobody else can see the file, so it needs no locks, and its owner syncs and closes it. */
static int ignore_level(sqlite3_file *file, int level) {
    (void)file, (void)level;
    return SQLITE_OK;
}

static int answer_zero(sqlite3_file *file) {
    (void)file;
    return 0;
}

static int on_check_lock(sqlite3_file *file, int *locked) {
    (void)file;
    *locked = false;
    return SQLITE_OK;
}

static int on_control(sqlite3_file *file, int operation, void *argument) {
    (void)file, (void)operation, (void)argument;
    return SQLITE_NOTFOUND;
}

static int on_open(sqlite3_vfs *vfs, const char *name, sqlite3_file *file, int flags,
                   int *granted) {
    static const sqlite3_io_methods METHODS = {
        .iVersion = 1,
        .xClose = answer_zero,
        .xRead = on_read,
        .xWrite = on_write,
        .xTruncate = on_truncate,
        .xSync = ignore_level,
        .xFileSize = on_size,
        .xLock = ignore_level,
        .xUnlock = ignore_level,
        .xCheckReservedLock = on_check_lock,
        .xFileControl = on_control,
        .xSectorSize = answer_zero,
        .xDeviceCharacteristics = answer_zero,
    };
    (void)name;
    bool is_database = flags & SQLITE_OPEN_MAIN_DB;
    *(SinkFile *)file = (SinkFile){{is_database ? &METHODS : NULL}, vfs->pAppData};
    if (granted)
        *granted = flags;
    return is_database ? SQLITE_OK : SQLITE_CANTOPEN;
}

static int on_delete(sqlite3_vfs *vfs, const char *name, int sync) {
    (void)vfs, (void)name, (void)sync;
    return SQLITE_OK;
}

static int on_access(sqlite3_vfs *vfs, const char *name, int flags, int *exists) {
    (void)vfs, (void)name, (void)flags;
    *exists = false;
    return SQLITE_OK;
}

static int on_full_path(sqlite3_vfs *vfs, const char *name, int size, char *path) {
    (void)vfs;
    snprintf(path, (size_t)size, "%s", name);
    return SQLITE_OK;
}

bool sink_database_check(const SinkDatabase *database, int status, Error *error) {
    if (database->cause.kind != ERROR_NONE) {
        *error = database->cause;
        return false;
    }
    return status == SQLITE_OK || status == SQLITE_DONE ||
           FAIL(error, ERROR_SYSTEM, "SQLite: %s", sqlite3_errstr(status));
}

bool sink_database_run(SinkDatabase *database, const char *statements, Error *error) {
    return sink_database_check(database,
                               sqlite3_exec(database->handle, statements, NULL, NULL, NULL), error);
}

bool sink_database_open(SinkDatabase *database, Sink *sink, Error *error) {
    const sqlite3_vfs *system = sqlite3_vfs_find(NULL);
    if (!system)
        return FAIL_NO_MEMORY(error);
    database->sink = sink;
    snprintf(database->vfs_name, sizeof database->vfs_name, "sink-%p", (void *)database);
    database->vfs = (sqlite3_vfs){
        .iVersion = 1,
        .szOsFile = sizeof(SinkFile),
        .mxPathname = 64,
        .zName = database->vfs_name,
        .pAppData = database,
        .xOpen = on_open,
        .xDelete = on_delete,
        .xAccess = on_access,
        .xFullPathname = on_full_path,
        .xRandomness = system->xRandomness,
        .xSleep = system->xSleep,
        .xCurrentTime = system->xCurrentTime,
    };
    int status = sqlite3_vfs_register(&database->vfs, false);
    if (status == SQLITE_OK)
        status = sqlite3_open_v2("sink", &database->handle,
                                 SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, database->vfs_name);
    return sink_database_check(database, status, error) &&
           sink_database_run(database, "PRAGMA journal_mode = OFF; PRAGMA temp_store = MEMORY",
                             error);
}

void sink_database_close(SinkDatabase *database) {
    sqlite3_close(database->handle);
    if (database->vfs.zName)
        sqlite3_vfs_unregister(&database->vfs);
}
