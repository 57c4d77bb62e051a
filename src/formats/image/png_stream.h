#pragma once

#include "formats/writer.h"

/* A PNG of any size, with the pixels that png_encode would give it. */
extern const RasterStream PNG_STREAM;

/* The same through our own deflate encoder: several times as fast, and a few percent larger. */
extern const RasterStream QUICK_PNG_STREAM;
