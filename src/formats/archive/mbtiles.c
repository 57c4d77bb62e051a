#include "formats/archive/mbtiles.h"

#include "base/json.h"
#include "base/text.h"
#include "formats/archive/sqlite_sink.h"

#include <string.h>

/* The index grows with the table: built afterwards, it would need a sort on one thread. */
static const char SCHEMA[] =
    "PRAGMA page_size = 16384;"
    "PRAGMA application_id = 0x4d504258;"
    "BEGIN;"
    "CREATE TABLE metadata (name text, value text);"
    "CREATE UNIQUE INDEX name ON metadata (name);"
    "CREATE TABLE tiles (zoom_level integer, tile_column integer, tile_row integer,"
    " tile_data blob);"
    "CREATE UNIQUE INDEX tile_index ON tiles (zoom_level, tile_column, tile_row);";

typedef struct {
    Writer writer;
    SinkDatabase database;
    sqlite3_stmt *insert_tile, *insert_metadata;
} MbtilesWriter;

/* `bound` is the status of the one binding that can fail. */
static bool execute(MbtilesWriter *self, sqlite3_stmt *statement, int bound, Error *error) {
    int status = bound == SQLITE_OK ? sqlite3_step(statement) : bound;
    sqlite3_reset(statement);
    return sink_database_check(&self->database, status, error);
}

static bool add(Writer *writer, const Piece *piece, Error *error) {
    MbtilesWriter *self = (MbtilesWriter *)writer;
    sqlite3_stmt *insert = self->insert_tile;
    sqlite3_bind_int(insert, 1, piece->zoom);
    sqlite3_bind_int64(insert, 2, piece->x);
    sqlite3_bind_int64(insert, 3, (1U << piece->zoom) - 1 - piece->y);
    int bound = sqlite3_bind_blob64(insert, 4, piece->bytes.data, piece->bytes.size, SQLITE_STATIC);
    return execute(self, insert, bound, error);
}

static bool put_row(MbtilesWriter *self, const char *name, const json_t *value, Error *error) {
    Buffer json = {0};
    if (!json_is_string(value))
        json_write_exact(&json, value);
    const char *text = json_is_string(value) ? json_string_value(value) : (char *)json.data;
    sqlite3_stmt *insert = self->insert_metadata;
    sqlite3_bind_text(insert, 1, name, -1, SQLITE_STATIC);
    bool ok = buffer_ok(&json, error) &&
              execute(self, insert, sqlite3_bind_text(insert, 2, text, -1, SQLITE_STATIC), error);
    buffer_free(&json);
    return ok;
}

/* MBTiles 1.3 has short names for four formats, and asks for the media type of any other. */
static const char *format_name(const Tileset *tileset) {
    static const char *const SHORT_NAMES[] = {"png", "jpg", "webp", NULL};
    if (strcmp(tileset->extension, "mvt") == 0)
        return "pbf";
    return text_find(SHORT_NAMES, tileset->extension) >= 0 ? tileset->extension
                                                           : tileset->content_type;
}

/* The metadata, with the keys that MBTiles spells in its own way. NULL without memory. */
static json_t *metadata_rows(const Tileset *tileset) {
    const double *bounds = tileset->bounds, *center = tileset->center;
    json_t *layers = json_object_get(tileset->metadata, "vector_layers");
    json_t *rows = json_pack(
        "{ss ss ss so so}", "format", format_name(tileset), "scheme", "tms", "type",
        layers ? "overlay" : "baselayer", "bounds",
        json_sprintf("%.12g,%.12g,%.12g,%.12g", bounds[0], bounds[1], bounds[2], bounds[3]),
        "center", json_sprintf("%.12g,%.12g,%d", center[0], center[1], tileset->min_zoom));
    bool ok = rows &&
              (!layers ||
               json_object_set_new(rows, "json", json_pack("{sO}", "vector_layers", layers)) == 0);
    const char *key;
    json_t *value;
    json_object_foreach(tileset->metadata, key, value) {
        if (ok && value != layers && !json_object_get(rows, key))
            ok = json_object_set(rows, key, value) == 0;
    }
    if (ok)
        return rows;
    json_decref(rows);
    return NULL;
}

static bool write_metadata(MbtilesWriter *self, const Tileset *tileset, Error *error) {
    json_t *rows = metadata_rows(tileset), *value;
    bool ok = rows || FAIL_NO_MEMORY(error);
    const char *name;
    json_object_foreach(rows, name, value) {
        ok = ok && put_row(self, name, value, error);
    }
    json_decref(rows);
    return ok;
}

static bool finish(Writer *writer, Error *error) {
    return sink_database_run(&((MbtilesWriter *)writer)->database, "COMMIT", error);
}

static void release(Writer *writer) {
    MbtilesWriter *self = (MbtilesWriter *)writer;
    sqlite3_finalize(self->insert_tile);
    sqlite3_finalize(self->insert_metadata);
    sink_database_close(&self->database);
}

static bool prepare(MbtilesWriter *self, const char *sql, sqlite3_stmt **statement, Error *error) {
    int status = sqlite3_prepare_v2(self->database.handle, sql, -1, statement, NULL);
    return sink_database_check(&self->database, status, error);
}

Writer *mbtiles_open(Sink *sink, const Tileset *tileset, Error *error) {
    MbtilesWriter *self = writer_create((Writer){add, finish, release, sink}, sizeof *self, error);
    if (self && sink_database_open(&self->database, sink, error) &&
        sink_database_run(&self->database, SCHEMA, error) &&
        prepare(self, "INSERT INTO tiles VALUES (?, ?, ?, ?)", &self->insert_tile, error) &&
        prepare(self, "INSERT INTO metadata VALUES (?, ?)", &self->insert_metadata, error) &&
        write_metadata(self, tileset, error))
        return &self->writer;
    writer_destroy((Writer *)self);
    return NULL;
}
