/* Zlib streams of a picture's residuals. */
#pragma once

#include "base/error.h"

typedef struct {
    uint8_t *bytes; /* in scratch memory; the slack after them is overwritten */
    size_t size;
    size_t row_size; /* a row's first byte, which in a PNG names its filter, is coded alone */
} Residuals;

/* In scratch memory. */
typedef struct {
    const uint8_t *bytes;
    size_t size;
} Deflated;

/* Our own encoder, which gives the same bytes on every kernel. */
bool deflate_fast(const Residuals *residuals, Deflated *out, Error *error);

/* The same as bare blocks that end on a byte boundary, so that another part can follow. */
bool deflate_fast_part(const Residuals *residuals, Deflated *out, Error *error);

/* libdeflate's, which searches much harder. */
bool deflate_small(const Residuals *residuals, Deflated *out, Error *error);
