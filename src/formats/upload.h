/* Takes a user's file out of what it was sent in: a multipart form, as `curl -F` and browsers send,
 * and gzip. Both are known by the body's first bytes. */
#pragma once

#include "base/buffer.h"
#include "base/warnings.h"

typedef struct {
    const uint8_t *bytes; /* in the body, or in `unpacked` */
    size_t size;
    Buffer unpacked;
} Upload;

/* A file that unpacks to more than `most_bytes` is ERROR_TOO_LARGE. A form's other fields are
 * doubted, as warn_or_refuse does. Free `unpacked` even after a failure. */
bool upload_open(Upload *upload, const void *body, size_t size, size_t most_bytes, bool strict,
                 Warnings *warnings, Error *error);
