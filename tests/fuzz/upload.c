/* A request's body as a multipart form or gzip. */
#include "formats/upload.h"
#include "fuzz/support/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Upload upload;
    Error error;
    if (upload_open(&upload, data, size, MEGABYTE, false, &(Warnings){0}, &error)) {
        const uint8_t *start = upload.unpacked.data ? upload.unpacked.data : data;
        size_t room = upload.unpacked.data ? upload.unpacked.size : size;
        REQUIRE(upload.bytes >= start && upload.bytes + upload.size <= start + room &&
                    room <= MAX(size, MEGABYTE),
                "%zu bytes of %zu", upload.size, room);
    } else {
        require_clear_refusal(&error);
    }
    buffer_free(&upload.unpacked);
    return 0;
}
