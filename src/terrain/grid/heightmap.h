/* Decodes a user's elevation file or heightmap, of any kind that `grid` reads. Errors and warnings
 * read on from the file's name. */
#pragma once

#include "base/buffer.h"
#include "base/warnings.h"
#include "terrain/grid/drape.h"

#define FOOT_METRES 0.3048
#define US_FOOT_METRES (1200.0 / 3937)

/* The first three are a picture's, and the others are raw samples. */
typedef enum {
    ENCODING_GREY,
    ENCODING_TERRARIUM,
    ENCODING_TERRAIN_RGB,
    ENCODING_R16,
    ENCODING_R16_BIG,
    ENCODING_I16,
    ENCODING_I16_BIG,
    ENCODING_F32,
    ENCODING_F32_BIG,
} HeightEncoding;
extern const char *const HEIGHT_ENCODING_NAMES[];

static inline bool encoding_is_raw(HeightEncoding encoding) {
    return encoding >= ENCODING_R16;
}

/* Its samples are shares of a range, and not lengths. */
static inline bool encoding_has_range(HeightEncoding encoding) {
    return encoding == ENCODING_GREY || encoding == ENCODING_R16 || encoding == ENCODING_R16_BIG;
}

typedef enum {
    HEIGHTMAP_UNKNOWN,
    HEIGHTMAP_PICTURE,
    HEIGHTMAP_RAW,
    HEIGHTMAP_TIFF,
    HEIGHTMAP_ASCII,
} HeightmapKind;

/* What a recipe says about a file. */
typedef struct {
    const char *name, *path; /* as the recipe gives it, and as it was opened */
    HeightEncoding encoding;
    bool encoding_stated, range_stated;
    int columns, rows; /* of a raw file; 0 to work one or both out from its size */
    double range[2];   /* the heights of black and white, or of the least and greatest sample */
    double unit;       /* metres in a sample's unit; 0 for what the file says, or else 1 */
    double nodata;     /* a sample that stands for no height; NaN if there is none */
    double outside;    /* the height of transparent pixels */
    size_t most_bytes; /* of the result, checked before decoding */
    bool strict;       /* refuse a default that looks wrong, and do not just warn */
} HeightmapFormat;

typedef struct {
    Pyramid pyramid; /* its first level is filled, with NaN in holes */
    double step;     /* metres between the heights that the format can hold; 0 for floats */
    bool points;     /* the file says that its samples are points, and not areas */
    bool has_corners, has_crs;
    Georeference place;
    char crs_name[80]; /* for messages */
    Warnings warnings;
} Heightmap;

/* The encoding of a file that states none. */
HeightEncoding heightmap_default_encoding(const char *name, const Buffer *file);

/* Raw if the encoding is, and otherwise by the first bytes. */
HeightmapKind heightmap_kind(const Buffer *file, HeightEncoding encoding);

/* `map` starts as {0}. Free its pyramid even if this fails. */
bool heightmap_decode(const Buffer *file, const HeightmapFormat *format, Heightmap *map,
                      Error *error);
