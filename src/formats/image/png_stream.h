#pragma once

#include "formats/writer.h"

/* A PNG of any size, with the pixels that png_encode would give it. */
extern const RasterStream PNG_STREAM;
