/* libdeflate's compressors are large, so each thread keeps its own until it ends. */
#pragma once

#include "formats/image/raster.h"

#include <libdeflate.h>

/* NULL if there is no memory for it. */
struct libdeflate_compressor *thread_compressor(Compression compression, Error *error);
