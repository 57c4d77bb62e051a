#pragma once

#include "formats/writer.h"

#define METADATA_FILE "metadata.json"

/* A member is a header of one block, and its content padded to whole blocks. */
enum { TAR_BLOCK = 512 };

/* A ustar archive of z/x/y.ext, and last of all METADATA_FILE. */
ArchiveOpener tar_open;

typedef struct {
    char text[48];
} TilePath;

/* "z/x/y.ext", as in a tar or a folder. */
TilePath tile_path(const Tileset *tileset, const Piece *tile);
