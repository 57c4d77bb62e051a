#include "formats/image/raw.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "raw formats are written from memory");

bool raw_encode(const Raster *raster, Compression compression, Buffer *out, Error *error) {
    (void)compression;
    buffer_append(out, raster->pixels, raster_row_bytes(raster) * (size_t)raster->height);
    return buffer_ok(out, error);
}
