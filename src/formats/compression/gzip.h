/* The gzip wrapping of a reply or of a tile in an archive. */
#pragma once

#include "formats/image/raster.h"

/* Replaces a buffer's bytes with their gzip stream. */
bool gzip_compress(Buffer *bytes, Compression compression, Error *error);
