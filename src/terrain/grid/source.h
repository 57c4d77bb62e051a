/* Finds a grid's file and the files beside it, and settles from them and the recipe how it is read
 * and where it lies. Errors and warnings read on from the file's name. */
#pragma once

#include "base/hash.h"
#include "terrain/grid/heightmap.h"

#include <limits.h>

typedef enum { UNSTATED = -1, STATED_FALSE, STATED_TRUE } Stated;

typedef struct {
    /* What the recipe says. source_open adds what a sidecar says. */
    const char *folder;
    HeightmapFormat format;
    Stated vertices, sidecar;
    bool has_extent, has_crs;
    double extent[4]; /* west, south, east, north */
    Projection projection;
    Digest *digest; /* takes the content of each file that has an effect */

    /* Set by source_open. */
    char path[PATH_MAX];
    Buffer file;
    HeightmapKind kind;
} GridSource;

/* Free the source's file even after a failure. */
bool source_open(GridSource *source, Warnings *warnings, Error *error);

/* Decodes the file, and leaves map->place complete. */
bool source_decode(GridSource *source, Heightmap *map, Error *error);

/* Whether a .prj lies beside the file. */
bool source_find_prj(const char *path, char prj_path[PATH_MAX]);

/* Whether a sidecar lies beside the file, and says that it is an export of heights. */
bool source_is_export(const char *path);
