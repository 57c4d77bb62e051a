/* The web page, from the files that src/viewer/bundle.sh compiles in. */
#include "base/embedded.h"
#include "base/hash.h"
#include "http/routes/plain_page.h"
#include "http/routes/routes.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>

/* Each file is followed by its gzip stream, and one in a folder is named FOLDER:FILE. Empty in a
 * build without npm. */
extern const EmbeddedFile viewer_files[];

/* Longer than any of their names, so a name that is cut short matches none. */
enum { MAX_NAME_SIZE = 128 };

/* MapLibre's style sheet has its icons as data, and it decodes images through blobs. */
#define VIEWER_POLICY                                                                              \
    "default-src 'self'; img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; "         \
    "form-action 'none'"

static pthread_once_t bundle_hashed = PTHREAD_ONCE_INIT;
static uint64_t bundle_hash;

static void hash_bundle(void) {
    for (const EmbeddedFile *file = viewer_files; file->name; file++)
        bundle_hash = hash_combine(bundle_hash, hash_bytes(file->data, file->size));
}

static const char *content_type_of(const char *name) {
    static const struct {
        const char *extension, *type;
    } TYPES[] = {
        {".html", "text/html; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".mjs", "text/javascript; charset=utf-8"},
        {".svg", "image/svg+xml"},
    };
    const char *extension = strrchr(name, '.');
    for (size_t i = 0; extension && i < COUNT_OF(TYPES); i++)
        if (strcmp(extension, TYPES[i].extension) == 0)
            return TYPES[i].type;
    return "text/plain; charset=utf-8";
}

static bool reply_with_file(Request *request, Reply *reply, const char *name) {
    const EmbeddedFile *file = viewer_files;
    while (file->name && strcmp(file->name, name) != 0)
        file += 2;
    if (!file->name)
        return FAIL(&request->error, ERROR_NOT_FOUND, "the viewer has no file \"%.64s\"", name);
    if (request_accepts_gzip(request)) {
        file++;
        reply_header(reply, "Content-Encoding", "gzip");
    }
    pthread_once(&bundle_hashed, hash_bundle);
    reply->etag = hash_combine(bundle_hash, (uint64_t)(file - viewer_files));
    reply->content_type = content_type_of(name);
    reply->shared.bytes = file->data;
    reply->shared.size = file->size;
    reply_header(reply, "Vary", "Accept-Encoding");
    reply_header(reply, "Content-Security-Policy", VIEWER_POLICY);
    return true;
}

bool route_viewer(Request *request, Reply *reply) {
    return viewer_files[0].name ? reply_with_file(request, reply, "index.html")
                                : reply_with_plain_page(request, reply);
}

bool route_viewer_file(Request *request, Reply *reply) {
    const char *folder = captures_get(&request->captures, "folder");
    char name[MAX_NAME_SIZE];
    snprintf(name, sizeof name, "%s%s%s", folder ? folder : "", folder ? ":" : "",
             captures_get(&request->captures, "file"));
    return reply_with_file(request, reply, name);
}
