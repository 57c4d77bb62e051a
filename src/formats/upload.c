/* A multipart body (RFC 7578) is parts between lines that start with "--" and a boundary, and the
 * last such line ends in "--" too. The body's first line gives the boundary, so the request's
 * Content-Type is not needed. */
#include "formats/upload.h"

#include "base/budget.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#define ZLIB_CONST
#include <zlib.h>

enum { LONGEST_BOUNDARY = 70, LONGEST_HEADERS = 2048, INFLATE_STEP = 1 << 16 };

typedef struct {
    const uint8_t *from, *to;
    bool is_file;
    char name[41];
} Part;

/* The length of the first line if it is a boundary that a part's header follows; or else 0. */
static size_t boundary_length(const uint8_t *body, size_t size) {
    static const char HEADER[] = "\r\nContent-";
    if (size < 2 || memcmp(body, "--", 2) != 0)
        return 0;
    const uint8_t *end = memchr(body, '\r', MIN(size, LONGEST_BOUNDARY + sizeof "--"));
    size_t length = end ? (size_t)(end - body) : 0;
    return length > 0 && length + strlen(HEADER) <= size &&
                   strncasecmp((const char *)end, HEADER, strlen(HEADER)) == 0
               ? length
               : 0;
}

/* From the line end before a part's headers to the one after its content. */
static bool read_part(const uint8_t *from, const uint8_t *to, Part *part) {
    const uint8_t *blank = memmem(from, (size_t)(to + 2 - from), "\r\n\r\n", 4);
    if (!blank)
        return false;
    char headers[LONGEST_HEADERS];
    snprintf(headers, sizeof headers, "%.*s", (int)MIN(blank - from, LONGEST_HEADERS), from);
    *part = (Part){MIN(blank + 4, to), to, strcasestr(headers, "filename"), ""};
    const char *name = strcasestr(headers, " name=");
    if (name) {
        name += strlen(" name=");
        name += *name == '"';
        snprintf(part->name, sizeof part->name, "%.*s", (int)strcspn(name, "\";\r"), name);
    }
    return true;
}

static bool open_form(Upload *upload, size_t length, bool strict, Warnings *warnings,
                      Error *error) {
    uint8_t delimiter[LONGEST_BOUNDARY + sizeof "\r\n--"] = "\r\n";
    memcpy(delimiter + 2, upload->bytes, length);
    const uint8_t *at = upload->bytes + length, *end = upload->bytes + upload->size;
    Part chosen = {0}, other = {0};
    while (end - at < 2 || memcmp(at, "--", 2) != 0) {
        const uint8_t *next = memmem(at, (size_t)(end - at), delimiter, length + 2);
        Part part;
        if (!next || !read_part(at, next, &part))
            return FAIL(error, ERROR_INVALID, "the multipart form is cut short or damaged");
        if (part.is_file && chosen.is_file)
            return FAIL(error, ERROR_INVALID, "the form holds several files; send one at a time");
        /* Where no part is marked as a file, the longest is. */
        bool better = !chosen.from || part.is_file ||
                      (!chosen.is_file && part.to - part.from > chosen.to - chosen.from);
        other = better ? chosen : part;
        chosen = better ? part : chosen;
        at = next + length + 2;
    }
    upload->bytes = chosen.from;
    upload->size = (size_t)(chosen.to - chosen.from);
    return !other.from || warn_or_refuse(warnings, strict, error,
                                         "the form's field \"%s\" has no effect; parameters go in "
                                         "the URL",
                                         other.name);
}

/* zlib's own wrapper is what "Content-Encoding: deflate" means. */
static bool is_compressed(const uint8_t *bytes, size_t size) {
    return size >= 2 &&
           ((bytes[0] == 0x1f && bytes[1] == 0x8b) ||
            (bytes[0] == 0x78 && (bytes[1] == 0x01 || bytes[1] == 0x9c || bytes[1] == 0xda)));
}

static bool inflate_all(z_stream *stream, size_t most_bytes, Buffer *out, Error *error) {
    for (;;) {
        stream->next_out = buffer_reserve(out, INFLATE_STEP);
        stream->avail_out = INFLATE_STEP;
        if (!buffer_ok(out, error) || !budget_check(error))
            return false;
        int status = inflate(stream, Z_NO_FLUSH);
        out->size += INFLATE_STEP - stream->avail_out;
        if (out->size > most_bytes)
            return FAIL(error, ERROR_TOO_LARGE,
                        "the body unpacks to more than the limit of %zu MB; send it in parts",
                        most_bytes / MEGABYTE);
        if (status == Z_MEM_ERROR)
            return FAIL_NO_MEMORY(error);
        if (status == Z_STREAM_END && stream->avail_in == 0)
            return true;
        /* Several gzip files in a row are one. */
        if ((status == Z_STREAM_END ? inflateReset(stream) : status) != Z_OK)
            return FAIL(error, ERROR_INVALID,
                        "the gzip body is cut short or damaged; curl needs --data-binary, not -d");
    }
}

static bool unpack(Upload *upload, size_t most_bytes, Error *error) {
    enum { EITHER_WRAPPER = 32 };
    z_stream stream = {.next_in = upload->bytes, .avail_in = (uInt)MIN(upload->size, UINT_MAX)};
    if (inflateInit2(&stream, MAX_WBITS + EITHER_WRAPPER) != Z_OK)
        return FAIL_NO_MEMORY(error);
    bool ok = inflate_all(&stream, most_bytes, &upload->unpacked, error);
    inflateEnd(&stream);
    upload->bytes = upload->unpacked.data;
    upload->size = upload->unpacked.size;
    return ok;
}

bool upload_open(Upload *upload, const void *body, size_t size, size_t most_bytes, bool strict,
                 Warnings *warnings, Error *error) {
    *upload = (Upload){.bytes = body, .size = size};
    /* Either the whole form or the file in it may be compressed. */
    bool whole = is_compressed(body, size);
    if (whole && !unpack(upload, most_bytes, error))
        return false;
    size_t length = boundary_length(upload->bytes, upload->size);
    if (length && !open_form(upload, length, strict, warnings, error))
        return false;
    return whole || !is_compressed(upload->bytes, upload->size) ||
           unpack(upload, most_bytes, error);
}
