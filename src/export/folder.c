/* Each thread writes its own tiles, under their names only once they are whole. So a tile that is
 * there can be kept, which is how a run resumes. */
#include "export/folder.h"

#include "export/describe.h"
#include "export/folder_claim.h"
#include "export/pieces.h"
#include "export/staged_file.h"
#include "formats/archive/tar.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The threads write their own files, so nothing waits in memory. */
enum { FILES_AHEAD = 256 };

typedef struct {
    PieceSource source;
    Pieces pieces;
    Tileset tileset;
    int folder;
    bool replace;
    FolderCounts *counts;
} FolderSource;

/* Makes each folder before a slash. A failure shows when the last one is used. */
static void make_parents(int folder, const char *path) {
    char parent[PATH_MAX];
    for (const char *slash = path; (slash = strchr(slash + 1, '/'));) {
        snprintf(parent, sizeof parent, "%.*s", (int)(slash - path), path);
        mkdirat(folder, parent, 0777);
    }
}

static bool write_tile(int folder, const char *path, const Buffer *bytes, Error *error) {
    StagedFile file;
    bool ok = staged_open(&file, folder, path, error);
    if (!ok) {
        staged_close(&file);
        make_parents(folder, path);
        ok = staged_open(&file, folder, path, error);
    }
    ok = ok && sink_append(&file.sink, bytes->data, bytes->size, error) &&
         staged_publish(&file, true, error);
    staged_close(&file);
    if (!ok)
        error_prefix(error, "%s", path);
    return ok;
}

/* An empty file counts as missing, since a power cut leaves such files. A tile that really is empty
 * is quick to make again. */
static bool is_there(int folder, const char *path) {
    struct stat status;
    return fstatat(folder, path, &status, 0) == 0 && S_ISREG(status.st_mode) && status.st_size > 0;
}

static bool make_tile(const PieceSource *source, uint64_t index, Piece *unused, Error *error) {
    (void)unused;
    const FolderSource *self = (const FolderSource *)source;
    TileAddress address = pieces_scene(&self->pieces, index, &(Grid){0}).tile;
    Piece tile = {.zoom = address.zoom, .x = address.x, .y = address.y};
    TilePath path = tile_path(&self->tileset, &tile);
    if (!self->replace && is_there(self->folder, path.text)) {
        self->counts->kept++;
        return true;
    }
    const PieceSource *renderer = &self->pieces.source;
    bool ok = renderer->make(renderer, index, &tile, error) &&
              write_tile(self->folder, path.text, &tile.bytes, error);
    self->counts->written += ok;
    self->counts->bytes += tile.bytes.size;
    buffer_free(&tile.bytes);
    return ok;
}

int folder_open(const char *path, Error *error) {
    make_parents(AT_FDCWD, path);
    int folder = -1;
    if (mkdir(path, 0777) == 0 || errno == EEXIST)
        folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0)
        error_set(error, ERROR_SYSTEM, "cannot create the folder: %s", strerror(errno));
    return folder;
}

bool export_folder(Plan *plan, Control *control, const char *path, bool replace,
                   FolderCounts *counts, Error *error) {
    FolderSource self = {.pieces = pieces_of(plan, control),
                         .folder = folder_open(path, error),
                         .replace = replace,
                         .counts = counts};
    control->stage = "exporting";
    self.source = (PieceSource){make_tile, self.pieces.source.count, FILES_AHEAD, control};
    bool ok = self.folder >= 0 && describe_tileset(plan, &self.tileset, error) &&
              folder_claim(self.folder, plan, self.tileset.metadata, replace, error) &&
              pipeline_run(&self.source, NULL, error) &&
              folder_mark_finished(self.folder, plan, error);
    json_decref(self.tileset.metadata);
    if (self.folder >= 0)
        close(self.folder);
    if (!ok && error->kind != ERROR_CANCELLED)
        error_prefix(error, "%s", path);
    return ok;
}
