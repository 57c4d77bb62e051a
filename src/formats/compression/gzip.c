#include "formats/compression/gzip.h"

#include "base/scratch.h"
#include "formats/compression/compressor.h"

bool gzip_compress(Buffer *bytes, Compression compression, Error *error) {
    struct libdeflate_compressor *compressor = thread_compressor(compression, error);
    if (!compressor)
        return false;
    size_t bound = libdeflate_gzip_compress_bound(compressor, bytes->size);
    ScratchMark mark = scratch_mark();
    uint8_t *packed = scratch_take(bound, 1, error);
    if (!packed)
        return false;
    const void *source = bytes->size ? (const void *)bytes->data : "";
    size_t size = libdeflate_gzip_compress(compressor, source, bytes->size, packed, bound);
    bytes->size = 0;
    buffer_append(bytes, packed, size);
    scratch_release(mark);
    return buffer_ok(bytes, error);
}
