/* Traces a picture of a map into a recipe with a `sketch`. */
#pragma once

#include "base/buffer.h"
#include "base/params.h"

enum { MAX_IMPORT_PIXELS = 50000000, MAX_IMPORT_BYTES = 64 << 20 };

/* In base64url this leaves 600 bytes of an 8,000-byte URL for the rest. */
enum { MAX_IMPORTED_RECIPE_BYTES = 5550 };

typedef enum { MAP_ANY, MAP_OUTLINE, MAP_COLOUR, MAP_HEIGHTMAP } MapKind;

typedef struct {
    MapKind kind;
    double center[2]; /* of the land: longitude and latitude */
    double width;     /* of the land's longer side, in ground metres */
} ImportOptions;

/* Reads `kind`, `center` and `width`. */
ImportOptions import_options(Params *params);

/* Appends compact JSON. */
bool import_picture(const void *bytes, size_t size, const ImportOptions *options, Buffer *recipe,
                    Warnings *warnings, Error *error);
